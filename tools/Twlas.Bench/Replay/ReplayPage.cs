using OxyPlot;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Replay;

/// <summary>The report of <c>replay --out</c>.</summary>
internal static class ReplayPage
{
    public static string Render(string source, ReplaySummary summary, IReadOnlyList<(ReplayFix Fix, TruePosition? Truth)> sample, IReadOnlyList<AnchorRow> anchors)
    {
        HtmlPage page = new HtmlPage($"Replay of {source}", "The firmware's tracker on recorded data, from a cold start and never looking ahead.").Figures(summary.Figures());
        if (sample.Count > 0)
        {
            bool hasTruth = sample.Any(point => point.Truth is not null);
            page.Plot(Map(sample, anchors, hasTruth), "Seen from above.", height: 620);
            page.Plot(Errors(sample, hasTruth), "Sigma is the horizontal RMS error that the tracker expects of each fix.");
            if (sample.Any(point => point.Fix.Spread.Zz > 0))
            {
                PlotModel heights = Plots.Create("Height", "time from the first fix (s)", "z (m)");
                heights.AddLine(hasTruth ? "truth" : null, OverTime(sample, (_, truth) => truth?.ZMetres), Plots.Grey);
                heights.AddLine("track", OverTime(sample, (fix, _) => fix.ZMetres), Plots.Blue);
                page.Plot(heights, "Height is usually the weakest axis.");
            }
        }

        if (summary.NoFix.Count > 0)
        {
            page.Heading("Epochs with no fix").Table(["Reason", "Epochs"], summary.NoFix.Select(pair => new[] { pair.Key, $"{pair.Value:N0}" }));
        }

        if (summary.Rejected.Count > 0)
        {
            page.Heading("Rejected ranges").Table(["Anchor", "Ranges"], summary.Rejected.Select(pair => new[] { pair.Key, $"{pair.Value:N0}" }));
        }

        return page.ToString();
    }

    private static PlotModel Map(IReadOnlyList<(ReplayFix Fix, TruePosition? Truth)> sample, IReadOnlyList<AnchorRow> anchors, bool hasTruth)
    {
        PlotModel map = Plots.CreateMap("Track");
        map.AddPoints("fixes", sample.Select(point => new DataPoint(point.Fix.XMetres, point.Fix.YMetres)), Plots.Blue, size: 1.4);
        if (hasTruth)
        {
            map.AddLine("truth", sample.Select(point => point.Truth is TruePosition at ? new DataPoint(at.XMetres, at.YMetres) : DataPoint.Undefined), Plots.Vermilion).StrokeThickness = 1;
        }

        map.AddAnchors(anchors.Select(anchor => (anchor.Name, anchor.XMetres, anchor.YMetres)));
        return map;
    }

    private static PlotModel Errors(IReadOnlyList<(ReplayFix Fix, TruePosition? Truth)> sample, bool hasTruth)
    {
        PlotModel plot = Plots.Create(hasTruth ? "Horizontal error" : "Horizontal uncertainty", "time from the first fix (s)", "m");
        foreach ((bool scored, string title, OxyColor colour) in new[] { (true, "error", Plots.Blue), (false, "error, not scored", Plots.Grey) })
        {
            if (sample.Any(point => point.Truth?.IsScored == scored))
            {
                plot.AddLine(title, OverTime(sample, (fix, truth) => truth is TruePosition at && at.IsScored == scored ? double.Hypot(fix.XMetres - at.XMetres, fix.YMetres - at.YMetres) : null), colour)
                    .StrokeThickness = 1;
            }
        }

        plot.AddLine("sigma", OverTime(sample, (fix, _) => Math.Sqrt(fix.Spread.Xx + fix.Spread.Yy)), Plots.Orange).StrokeThickness = 1;
        plot.Axes[1].Minimum = 0;
        return plot;
    }

    private static IEnumerable<DataPoint> OverTime(IReadOnlyList<(ReplayFix Fix, TruePosition? Truth)> sample, Func<ReplayFix, TruePosition?, double?> value) =>
        sample.GroupBy(point => point.Fix.NodeId).SelectMany(node => node
            .Select(point => value(point.Fix, point.Truth) is double y ? new DataPoint((double)(point.Fix.TimeSeconds - sample[0].Fix.TimeSeconds), y) : DataPoint.Undefined)
            .Append(DataPoint.Undefined));
}
