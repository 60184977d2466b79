using System.Text.Json.Serialization;

namespace Twlas.Bench.Monitor;

// What the page polls and --json prints, in snake_case.
internal sealed record Snapshot(
    string Source,
    SourceStatus Status,
    long Bytes,
    long SoundLines,
    long BrokenLines,
    long NewerLines,
    long ForeignLines,
    IReadOnlyList<NodeView> Nodes,
    IReadOnlyList<AnchorView> Anchors,
    IReadOnlyList<Message> Messages,
    SurveyView? Survey = null);

/// <summary>What a surveying primary has printed so far.</summary>
internal sealed record SurveyView(long Ranges, IReadOnlyList<int> Boards);

/// <param name="Fix">The latest there was; it is stale while there is a <paramref name="NoFixReason"/>.</param>
/// <param name="AgeS">Since the node's latest round reached this computer.</param>
/// <param name="Trail">Network seconds, x, y and z of recent fixes, oldest first.</param>
internal sealed record NodeView(
    int Id,
    string? Role,
    string? State,
    int? UptimeS,
    long Rounds,
    long Fixes,
    double? RateHz,
    double? AgeS,
    string? NoFixReason,
    FixView? Fix,
    IReadOnlyDictionary<string, int> Counters,
    IReadOnlyList<double[]> Trail);

internal sealed record FixView(
    double TimeS,
    [property: JsonPropertyName("x_m")] double XM,
    [property: JsonPropertyName("y_m")] double YM,
    [property: JsonPropertyName("z_m")] double ZM,
    double VxMps,
    double VyMps,
    double VzMps,
    double SigmaM,
    Logs.Covariance CovarianceM2,
    bool Coasting,
    int AnchorsUsed,
    IReadOnlyList<int> Rejected);

internal enum AnchorHealth
{
    Unknown,
    Good,
    Lossy,
    Rejected,
    Silent,
    Unused,
}

/// <summary>The shares cover the time between each node's last two reports.</summary>
internal sealed record AnchorView(
    string Name,
    [property: JsonPropertyName("x_m")] double XM,
    [property: JsonPropertyName("y_m")] double YM,
    [property: JsonPropertyName("z_m")] double ZM,
    AnchorHealth Health,
    double? HeardShare,
    double? RejectedShare,
    double? SyncSigmaM);

internal enum MessageKind
{
    Note,
    Foreign,
    Link,
}

internal sealed record Message(long Number, MessageKind Kind, int Node, string Text, int Repeats);
