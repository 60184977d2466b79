namespace Twlas.Bench.Simulate;

/// <summary>What <c>twlas simulate</c> accepts, on the command line and in a scenario file.</summary>
internal static class Limits
{
    public const double ShortestSeconds = 0.1;
    public const double LongestSeconds = 30 * 86_400;
    public const double LeastCpuScale = 0.05;
    public const double GreatestCpuScale = 20;
    public const int MostNodes = 256;
    public const int MostFaults = 256;
    public const int MostRecordedRows = 1_000_000;
}
