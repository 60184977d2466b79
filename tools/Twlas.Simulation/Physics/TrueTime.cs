namespace Twlas.Simulation.Physics;

/// <summary>
/// The time no node can read: whole ticks of a perfect 128 x 499.2 MHz clock since the run began.
/// A long keeps single ticks for years, where seconds in a double would blur them within a day.
/// </summary>
internal static class TrueTime
{
    public const double TicksPerSecond = 128 * 499.2e6;
    public const double TicksPerMicrosecond = TicksPerSecond / 1e6;
    public const double TicksPerMetre = TicksPerSecond / 299_792_458.0;

    /// <summary>Later than any run, with room left to add an interval.</summary>
    public const long Never = long.MaxValue / 2;

    public static long FromSeconds(double seconds) => (long)Math.Min(Math.Round(seconds * TicksPerSecond), Never);

    public static long FromMicroseconds(double microseconds) => (long)(microseconds * TicksPerMicrosecond);

    public static double ToSeconds(long ticks) => ticks / TicksPerSecond;

    public static double ToMicroseconds(long ticks) => ticks / TicksPerMicrosecond;
}
