using System.Globalization;
using Twlas.Bench.Cli;
using Twlas.Bench.Logs;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;
using Twlas.Estimation;
using Twlas.Nodes;

namespace Twlas.Bench.Replay;

/// <summary>Solves the rounds that nodes logged with <c>raw_stamps=on</c> again, through the firmware's own positioner.</summary>
/// <param name="paths">Logs that follow one another.</param>
/// <param name="onlyNode">The one node to solve, or null for all.</param>
/// <param name="adjust">Changes the options that a node logged.</param>
/// <param name="warnings">Told about lines and rounds that were left out.</param>
internal sealed class LogTrack(IReadOnlyList<string> paths, string? onlyNode, Action<EstimatorOptions> adjust, TextWriter warnings)
{
    /// <summary>The site of the latest round.</summary>
    public IReadOnlyList<AnchorRow> Anchors { get; private set; } = [];

    /// <summary>Every round's outcome, in network time.</summary>
    public IEnumerable<ReplayFix> Solve()
    {
        LoggedRounds rounds = new();
        Dictionary<int, Positioner> positioners = [];
        LoggedRound? last = null;
        IEnumerable<LogEntry> entries = paths.SelectMany(path => LogFile.Read(path, warnings)).Where(entry => onlyNode is null || Name(entry.NodeId) == onlyNode);
        foreach (LoggedRound logged in rounds.From(entries))
        {
            if (logged.StartsRun)
            {
                positioners[logged.NodeId] = new Positioner(Adjusted(logged.Options), logged.Site);
            }

            Positioner positioner = positioners[logged.NodeId];
            positioner.Solve(logged.Round);
            Fix fix = positioner.Fix;
            string[] rejected = [.. logged.Round.Responses.Take(logged.Round.Count)
                .Where((_, i) => (fix.Estimate.RejectedMask & (1 << i)) != 0).Select(response => Name(logged.Site.Anchors[response.SiteIndex].Id))];
            yield return ReplayFix.Of(fix.NetworkNanoseconds * 1e-9m, fix.Status, fix.Estimate, rejected) with { NodeId = logged.NodeId };
            last = logged;
        }

        if (last is null)
        {
            throw new BadInputException($"{paths[0]}: holds no rounds to solve{(onlyNode is null ? "" : $" for node {Cells.Quote(onlyNode)}")}. "
                + "Set raw_stamps=on in the tag's settings and record it from power-on.");
        }

        Anchors = [.. last.Site.Anchors.Where(a => a.Id != 0).Select(a => new AnchorRow(Name(a.Id), a.XMetres, a.YMetres, a.ZMetres))];
        if (rounds.Unsolvable > 0)
        {
            warnings.Warn($"{paths[0]}: left out {rounds.Unsolvable:N0} round(s) that came before the node had printed its options and site, so the first fixes will differ from the node's.");
        }
    }

    private static string Name(int id) => id.ToString(CultureInfo.InvariantCulture);

    /// <summary>A copy, because the log compares the options it holds with those that the node prints next.</summary>
    private EstimatorOptions Adjusted(EstimatorOptions logged)
    {
        EstimatorOptions options = new()
        {
            Kind = logged.Kind,
            Motion = logged.Motion,
            HasHeight = logged.HasHeight,
            HeightMetres = logged.HeightMetres,
            Side = logged.Side,
            NoiseMetres = logged.NoiseMetres,
            VelocityNoiseMps = logged.VelocityNoiseMps,
        };
        adjust(options);
        return options;
    }
}
