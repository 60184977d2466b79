using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Bench.Survey;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Calibrate;

/// <summary>Antenna delays from a survey log of boards whose positions are known.</summary>
internal static class LogCalibration
{
    // A tape measure and the antennas' phase centres are good to about this.
    private const double SystematicMetres = 0.02;
    private const double UndeterminedSigmaMetres = 5;
    private const double SuspectBiasMetres = 1;

    public static NodeCalibration[] Run(string logPath, AnchorFile layout, TextWriter warnings)
    {
        SurveyLog log = SurveyLog.Read(logPath, [], warnings);
        AnchorRow[] places = [.. log.Ids.Select(id => layout.IndexOf($"{id}") is >= 0 and int index
            ? layout.Anchors[index]
            : throw new BadInputException($"{layout.Path}: has no row for board {id}, which is in {logPath}. Add its position."))];
        foreach (AnchorRow silent in layout.Anchors.Except(places))
        {
            warnings.Warn($"{logPath}: has no ranges of board {Cells.Quote(silent.Name)}, so it is not calibrated.");
        }

        DelayFit fit = Fit(log.Links);
        if (log.Ids.Where((_, node) => fit.SigmaMetres(node) > UndeterminedSigmaMetres * Math.Sqrt(fit.VarianceFactor())).ToArray() is [_, ..] undetermined)
        {
            throw new BadInputException($"{logPath}: the delays of boards {string.Join(", ", undetermined)} cannot be told apart. It takes three boards that all range to one another.");
        }

        fit = LinkScreening.WithoutBadLinks(fit, (_, links) => Fit(links));
        foreach (Link link in log.Links.Except(fit.Links))
        {
            warnings.Warn($"left out the link from {log.Ids[link.First]} to {log.Ids[link.Second]}, which is off by {fit.ResidualMetres(link):F2} m. Was its path blocked?");
        }

        if (fit.Redundancy == 0)
        {
            warnings.Warn("no link is to spare, so an error in the layout would go unseen. Calibrate four boards or more together.");
        }
        else if (fit.VarianceFactor() > 4 || log.Links.Count - fit.Links.Count > 1 || fit.BiasesMetres.AbsoluteMaximum() > SuspectBiasMetres)
        {
            warnings.Warn($"{layout.Path}: the ranges fit this layout badly: biases reach {fit.BiasesMetres.AbsoluteMaximum():F2} m and residuals {log.Links.Max(link => Math.Abs(fit.ResidualMetres(link))):F2} m. Check that each board stands where its row says, in clear sight of the others.");
        }

        return [.. log.Ids.Select(Row)];

        DelayFit Fit(IReadOnlyList<Link> links) =>
            new(log.Ids.Count, links, link => link.RangeMetres - places[link.First].DistanceTo(places[link.Second]), SystematicMetres);

        NodeCalibration Row(int id, int node)
        {
            Link[] own = [.. fit.Links.Where(link => link.Touches(node))];
            int ranges = own.Sum(link => link.Count);
            double noise = Math.Sqrt(own.Sum(link => link.Count * link.ScatterMetres * link.ScatterMetres) / ranges);
            int delayTicks = AntennaDelay.Corrected(log.DelayTicks[node], fit.BiasesMetres[node]);
            return delayTicks is >= 0 and <= ushort.MaxValue
                ? new NodeCalibration($"{id}", fit.BiasesMetres[node], fit.SigmaMetres(node), noise, delayTicks, ranges)
                : throw new BadInputException($"{layout.Path}: board {id} would be off by {fit.BiasesMetres[node]:F0} m, which no antenna delay explains. Check that the positions are in metres.");
        }
    }
}
