using Twlas.Bench.Logs;

namespace Twlas.Bench.Monitor;

/// <summary>Spaces the fixes of a saved or simulated console as they happened.</summary>
/// <param name="speed">1 is real time; 0 never waits.</param>
internal sealed class Pacer(double speed, TimeProvider clock)
{
    /// <summary>The longest silence that is played out. The slowest tag reports every 20 s.</summary>
    private const double LongestGapSeconds = 25;

    private const double SlackSeconds = 1;

    private long _startTimestamp;
    private double _startSeconds = double.NaN;

    public TimeSpan DelayBefore(LogEntry entry)
    {
        if (speed == 0 || entry is not FixEntry fix)
        {
            return TimeSpan.Zero;
        }

        // After a restart, a jump or a stall, take up the pace from here rather than wait or race.
        double aheadSeconds = fix.NetworkSeconds - _startSeconds - (clock.GetElapsedTime(_startTimestamp).TotalSeconds * speed);
        if (aheadSeconds is not (> -SlackSeconds and < LongestGapSeconds))
        {
            (_startTimestamp, _startSeconds, aheadSeconds) = (clock.GetTimestamp(), fix.NetworkSeconds, 0);
        }

        return TimeSpan.FromSeconds(Math.Clamp(aheadSeconds / speed, 0, 3600));
    }
}
