namespace Twlas.Bench.Cli;

/// <summary>Where a command writes: results to <paramref name="Out"/> (buffered), progress and warnings to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ErrorIsInteractive);
