using Twlas.Simulation.Engine;
using Twlas.Simulation.Scoring;

namespace Twlas.Bench.Simulate;

/// <summary>Keeps enough of each tag's and listener's fixes to print and to plot.</summary>
internal sealed class FixSampler
{
    private const int MostFixes = 3000;
    private const int PrintedFixes = 12;

    private readonly Dictionary<SimulatedNode, Thinned<ScoredFix>> _fixes;

    public FixSampler(Scoreboard scores)
    {
        Nodes = [.. scores.Simulator.Nodes.Where(node => node.Plan.IsLocated)];
        _fixes = Nodes.ToDictionary(node => node, _ => new Thinned<ScoredFix>(MostFixes / Nodes.Count));
        scores.RoundConcluded += fix =>
        {
            if (fix.IsValid)
            {
                _fixes[fix.Node].Add(fix);
            }
        };
    }

    public IReadOnlyList<SimulatedNode> Nodes { get; }

    public IReadOnlyList<ScoredFix> Of(SimulatedNode node) => _fixes[node].Items;

    /// <summary>A screenful, spread over the run.</summary>
    public IReadOnlyList<ScoredFix> Few()
    {
        ScoredFix[] all = [.. Nodes.SelectMany(Of).OrderBy(fix => fix.Seconds)];
        int count = Math.Min(PrintedFixes, all.Length);
        return [.. Enumerable.Range(0, count).Select(index => all[index * all.Length / count])];
    }
}
