namespace Twlas.Generator;

/// <summary>Writes straight-line firmware code. Every implementation in this assembly is run.</summary>
internal interface IKernelSource
{
    IEnumerable<GeneratedFile> Generate();
}

/// <summary>A file's text, and its path from the repository's root: forward slashes, ending in <c>.g.cs</c>.</summary>
internal sealed record GeneratedFile(string Path, string Text);
