using Twlas.Settings;
using Twlas.Simulation.Faults;

namespace Twlas.Simulation.Scenarios;

/// <summary>The truth about one run. Nodes are told nothing but their settings files.</summary>
internal sealed record Scenario
{
    public string Name { get; init; } = "custom";

    public double Seconds { get; init; } = 20;

    /// <summary>Rates, currents, late transmissions and collisions "once settled" count from here, or from half-way in a shorter run.</summary>
    public double SettleSeconds { get; init; } = 5;

    public int Seed { get; init; } = 1;

    /// <summary>2 makes every processor twice as slow.</summary>
    public double CpuScale { get; init; } = 1;

    /// <summary>Standard deviation of every receive stamp.</summary>
    public double NoiseMetres { get; init; } = 0.1;

    /// <summary>Beyond this a frame is neither heard nor in the way.</summary>
    public double RangeMetres { get; init; } = 60;

    /// <summary>The RMS of a fixed error, drawn for each anchor, in the length of its path to the primary.</summary>
    public double SyncErrorMetres { get; init; }

    public IReadOnlyList<NodePlan> Nodes { get; init; } = [];

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public double SettledFromSeconds => Math.Min(SettleSeconds, Seconds / 2);

    public Scenario With(params IEnumerable<Fault> faults) => this with { Faults = [.. Faults, .. faults] };

    public Scenario With(params IEnumerable<NodePlan> nodes) => this with { Nodes = [.. Nodes, .. nodes] };

    public Scenario WithEach(Func<NodePlan, NodePlan> change) => this with { Nodes = [.. Nodes.Select(change)] };

    public Scenario WithNode(int id, Func<NodePlan, NodePlan> change) => WithEach(node => node.Id == id ? change(node) : node);

    /// <summary>Adds <c>key=value</c> lines for every node of a role, replacing earlier lines with those keys.</summary>
    public Scenario WithSettings(NodeRole role, params string[] lines) => WithEach(node => node.Role == role ? node.WithSettings(lines) : node);

    /// <summary>The text on a node's flash.</summary>
    public string SettingsFileOf(NodePlan node)
    {
        if (node.SettingsFile is not null && node.Settings.Count == 0)
        {
            return node.SettingsFile;
        }

        List<string> lines = [.. node.SettingsFile?.ReplaceLineEndings("\n").TrimEnd('\n').Split('\n') ?? GeneratedSettings(node)];
        foreach (string line in node.Settings)
        {
            // A key with no value only removes the earlier line.
            lines.RemoveAll(earlier => KeyOf(earlier) == KeyOf(line));
            if (!line.TrimEnd().EndsWith('='))
            {
                lines.Add(line);
            }
        }

        return string.Join('\n', lines) + "\n";
    }

    /// <summary>Why the firmware will refuse a node's settings, or null.</summary>
    public string? SettingsErrorOf(NodePlan node) => SettingsParser.Parse(SettingsFileOf(node), out string error) is null ? error : null;

    private static string KeyOf(string line) => line.Split('=')[0].Trim().ToLowerInvariant();

    private IEnumerable<string> GeneratedSettings(NodePlan node)
    {
        yield return $"role={node.Role.ToString().ToLowerInvariant()}";
        yield return $"id={node.Id}";
        if (node.Role == NodeRole.Primary && !node.Settings.Any(line => KeyOf(line) == "survey"))
        {
            foreach (NodePlan anchor in Nodes.Where(other => other.IsAnchor && other.Site == node.Site).DistinctBy(anchor => anchor.Id))
            {
                (double x, double y, double z) = anchor.Path.PositionAt(0);
                yield return FormattableString.Invariant($"anchor.{anchor.Id}={x:0.###},{y:0.###},{z:0.###}");
            }
        }
    }
}
