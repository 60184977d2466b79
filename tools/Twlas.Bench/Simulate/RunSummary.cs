using System.Text.Json;
using System.Text.Json.Serialization;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;

namespace Twlas.Bench.Simulate;

internal sealed record MemoryUse(long EarlyBytes, long EndBytes);

/// <summary>Mean currents once settled, from data-sheet figures and the time in each state.</summary>
internal sealed record EstimatedCurrent(double RadioMa, double Esp32Ma, double TotalMa);

/// <summary>The figures of one tag or listener, or of all of a kind together.</summary>
internal sealed record AccuracySummary(
    long Rounds, long Fixes, double FixRateHz, double PositionRmseM, double HorizontalRmseM, double WorstErrorM, double VelocityRmseMps, double ClockRmseNs,
    [property: JsonPropertyName("share_inside_95")] double ShareInside95, long ConfidentWrongFixes, double FirstFixS, double LongestGapS, double LatencyMs,
    IReadOnlyDictionary<string, long> Statuses)
{
    /// <summary>Rates and times are the worst node's; null with no node.</summary>
    public static AccuracySummary? Of(Accuracy all, NodeScore[] nodes) => nodes.Length == 0 ? null : new(
        all.Rounds, all.Fixes, nodes.Min(node => node.FixRateHz), all.PositionRmseMetres, all.HorizontalRmseMetres, all.WorstErrorMetres, all.VelocityRmseMps, all.ClockRmseNs,
        all.ShareInside95, all.ConfidentlyWrong, nodes.Select(node => node.FirstFixSeconds).Aggregate(Math.Max), nodes.Select(node => node.LongestGapSeconds).Aggregate(Math.Max),
        all.MeanLatencySeconds * 1e3, Enum.GetValues<FixStatus>().Where(status => all.CountOf(status) > 0).ToDictionary(RunSummary.NameOf, all.CountOf));
}

/// <summary>One node's figures. <paramref name="CpuMsPerS"/> is how each second of its processor's time is spent once settled.</summary>
internal sealed record NodeSummary(
    int Id, NodeRole Role, AccuracySummary? Accuracy, long LateTransmissions, long FramesSent, long FramesReceived, int Restarts,
    IReadOnlyDictionary<string, long> Counters, IReadOnlyDictionary<string, double> CpuMsPerS, EstimatedCurrent EstimatedCurrent, IReadOnlyList<string> ChipViolations)
{
    public static NodeSummary Of(NodeScore score)
    {
        SimulatedNode node = score.Node;
        Usage usage = score.Usage;
        return new NodeSummary(
            node.Id, node.Plan.Role, AccuracySummary.Of(score.Accuracy, node.Plan.IsLocated ? [score] : []), score.LateTransmissions,
            node.Chip.Transceiver.SentFrames, node.Chip.Receiver.GoodFrames, Math.Max(node.PowerUps - 1, 0) + node.Hardware.Reboots,
            Enum.GetValues<Counter>().ToDictionary(counter => Twlas.Counters.Names()[(int)counter], score.CountOf),
            Enum.GetValues<Activity>().ToDictionary(RunSummary.NameOf, activity => 1e3 * usage[activity] / usage.Seconds),
            new EstimatedCurrent(usage.RadioMilliamps, usage.ProcessorMilliamps, usage.RadioMilliamps + usage.ProcessorMilliamps),
            [.. node.Chip.Violations.All.Select(violation => violation.ToString())]);
    }
}

/// <summary>The result of a run, as <c>--json</c> prints it. The figures at the top are the tags'.</summary>
internal sealed record RunSummary(
    string Scenario, double Seconds, double SettledFromS, int Seed, double CpuScale,
    long Rounds, long Fixes, double FixRateHz, double PositionRmseM, double VelocityRmseMps, double ClockRmseNs,
    long LateTransmissions, long LateTransmissionsOnceSettled, long Frames, long CollidedFrames, long ScheduledCollisionsOnceSettled, int CausalityBreaches,
    RoundBound? Bound, AccuracySummary? Tags, AccuracySummary? Listeners, IReadOnlyList<NodeSummary> Nodes, IReadOnlyList<string> Warnings)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public MemoryUse? Memory { get; init; }

    public static RunSummary Of(Scoreboard scores, RoundBound? bound)
    {
        Scenario scenario = scores.Simulator.Scenario;
        Accuracy tags = scores.Tags;
        return new RunSummary(
            scenario.Name, scenario.Seconds, scenario.SettledFromSeconds, scenario.Seed, scenario.CpuScale,
            tags.Rounds, tags.Fixes, scores.FixRateHz, tags.PositionRmseMetres, tags.VelocityRmseMps, tags.ClockRmseNs,
            scores.LateTransmissions, scores.LateOnceSettled, scores.Frames, scores.CollidedFrames, scores.ScheduledCollisions, scores.Simulator.Air.CausalityBreaches,
            bound, AccuracySummary.Of(tags, With(NodeRole.Tag)), AccuracySummary.Of(scores.Listeners, With(NodeRole.Listener)),
            [.. scores.Nodes.Select(NodeSummary.Of)], [.. scores.Nodes.SelectMany(WarningsOf)]);

        NodeScore[] With(NodeRole role) => [.. scores.Nodes.Where(score => score.Node.Plan.Role == role)];
    }

    public static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    private static IEnumerable<string> WarningsOf(NodeScore score)
    {
        SimulatedNode node = score.Node;
        if (node.LastFailure is { } failure)
        {
            yield return $"node {node.Id} restarted after {failure.GetType().Name}: {failure.Message}";
        }

        if (node.Chip.Violations.All is [var first, ..] all)
        {
            yield return $"node {node.Id} broke {(all.Count == 1 ? "a rule" : $"{all.Count} rules")} of its radio: {first}";
        }

        if (node.Plan.IsLocated && score.Accuracy.Fixes == 0)
        {
            FixStatus commonest = Enum.GetValues<FixStatus>().MaxBy(score.Accuracy.CountOf);
            yield return $"node {node.Id} got no fix{(score.Accuracy.Rounds > 0 ? $", mostly for {NameOf(commonest)}" : "")}. Read its console with --console.";
        }
    }
}
