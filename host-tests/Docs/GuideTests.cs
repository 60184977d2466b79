using System.Reflection;
using System.Text.RegularExpressions;
using Twlas.Tests.Device;
using Twlas.Tests.Support;

namespace Twlas.Tests.Docs;

public sealed class GuideTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_embedding_example_compiles_against_the_device_library_and_its_mscorlib()
    {
        string compiler = typeof(GuideTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "Compiler").Value!;
        string source = _folder.Write("Example.cs", Find("embedding.md", "(?s)(?<=```csharp).*?(?=```)"));
        string[] references = [$"-reference:{Path.Combine(DeviceBuild.CoreLibraryFolder, "mscorlib.dll")}", $"-reference:{DeviceBuild.CorePath}"];

        await OutsideProgram.RunAsync("dotnet", [compiler, "-noconfig", "-nostdlib", "-langversion:9", "-warnaserror", "-target:library", $"-out:{_folder.PathOf("Example.dll")}", .. references, source], []);

        Assert.True(File.Exists(_folder.PathOf("Example.dll")));
    }

    [Theory]
    [InlineData("ardupilot")]
    [InlineData("px4")]
    public void An_autopilot_guide_sets_its_output_and_keeps_the_tags_calibration(string autopilot)
    {
        _folder.Write("anchors.csv", Find("files.md", "(?s)(?<=```csv).*?(?=```)"));
        _folder.Write("calibration.csv", "anchor,bias_m,antenna_delay_ticks\n100,0.25,16439\n");
        string[] words = Find(autopilot + ".md", @"(?<=twlas )provision [^\r\n]*").Split(' ');

        CommandRun.Succeeding([.. words.Select(word => word.EndsWith(".csv", StringComparison.Ordinal) ? _folder.PathOf(word) : word), "--out", _folder.PathOf("settings")]);

        string[] settings = File.ReadAllLines(_folder.PathOf(Find(autopilot + ".md", @"(?<=twlas flash )\S+")));
        Assert.Contains($"output={autopilot}", settings);
        Assert.Contains("antenna_delay_ticks=16439", settings);
    }

    private static string Find(string page, string pattern) => Assert.Single(Regex.Matches(File.ReadAllText(Path.Combine(Repository.Root, "docs", page)), pattern).Take(1)).Value;
}
