using Twlas.Estimation;
using Twlas.Timing;

namespace Twlas.Bench.Logs;

/// <summary>One line of a node's console. docs/outputs.md defines them.</summary>
internal abstract record LogEntry
{
    /// <summary>The node that printed the line; 0 if unknown.</summary>
    public int NodeId { get; init; }

    /// <summary>Counted from 1.</summary>
    public long LineNumber { get; init; }
}

/// <summary>In the site frame.</summary>
internal readonly record struct Triple(double X, double Y, double Z);

/// <summary>In square metres.</summary>
internal readonly record struct Covariance(double Xx, double Yy, double Zz, double Xy, double Xz, double Yz);

internal sealed record FixEntry(
    int Epoch,
    int ResetCount,
    double NetworkSeconds,
    Triple Metres,
    Triple VelocityMps,
    Covariance Covariance,
    bool Coasting,
    int AnchorsUsed,
    IReadOnlyList<int> RejectedAnchorIds) : LogEntry;

internal sealed record NoFixEntry(string Reason, int Responses) : LogEntry;

internal sealed record NoteEntry(string Text) : LogEntry;

internal sealed record HealthEntry(string Role, string State, int UptimeSeconds) : LogEntry;

internal sealed record CounterEntry(string Name, int Value) : LogEntry;

internal sealed record AnchorEntry(int AnchorId, Triple Metres, int Asked, int Heard, int Rejected, int SyncSigmaMm) : LogEntry;

/// <summary>A survey's range between two anchors, measured with these antenna delays set; -1 for one that is unknown.</summary>
internal sealed record RangeEntry(int FromId, int ToId, int RangeMm, int FromDelayTicks, int ToDelayTicks) : LogEntry;

/// <param name="AtBoot">The node has just started, and its estimator with it.</param>
internal sealed record OptionsEntry(bool AtBoot, EstimatorOptions Options) : LogEntry;

internal sealed record SiteEntry(int Epoch, int Index, int AnchorId, int XMm, int YMm, int ZMm) : LogEntry;

internal sealed record RoundEntry(StampedRound Round) : LogEntry;

/// <summary>A line that is not ours: boot messages, another format, or noise. The text is unchecked.</summary>
internal sealed record ForeignEntry(string Text) : LogEntry;
