using OxyPlot;
using Twlas.Bench.Reporting;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scoring;

namespace Twlas.Bench.Simulate;

/// <summary>The report's plots of fixes against the truth. Tags are blue and listeners green.</summary>
internal static class AccuracyPlots
{
    private const double DotSize = 1.6;

    public static PlotModel Track(Simulator simulator, FixSampler fixes)
    {
        PlotModel plot = Plots.CreateMap("Track");

        // Room for the labels of the topmost anchors.
        plot.Axes[1].MaximumPadding = 0.14;
        double seconds = Math.Min(simulator.Seconds, 300);
        int steps = Math.Max(3000 / fixes.Nodes.Count, 50);
        plot.AddLine("truth", Joined(fixes, node => Enumerable.Range(0, steps + 1).Select(step => FromAbove(node.Antenna.Path.PositionAt(seconds * step / steps)))), Plots.Grey).StrokeThickness = 1;
        AddFixes(plot, fixes, fix => FromAbove(fix.Position));
        plot.AddAnchors(simulator.Nodes.Where(node => node.Plan.IsAnchor).Select(node => ($"{node.Id}", node.Plan.Path.PositionAt(0).X, node.Plan.Path.PositionAt(0).Y)));
        return plot;
    }

    public static PlotModel Height(FixSampler fixes)
    {
        PlotModel plot = Plots.Create("Height", "time (s)", "z (m)");
        plot.Axes[1].MinimumRange = 1;
        plot.AddLine("truth", Joined(fixes, node => fixes.Of(node).Select(fix => new DataPoint(fix.Seconds, fix.TruePosition.Z))), Plots.Grey).StrokeThickness = 1;
        AddFixes(plot, fixes, fix => new DataPoint(fix.Seconds, fix.Position.Z));
        return plot;
    }

    public static PlotModel PositionError(FixSampler fixes, RoundBound? bound)
    {
        PlotModel plot = OverTime(fixes, "Position error", "m", fix => fix.ErrorMetres);
        plot.Axes[1].Minimum = 0;
        IReadOnlyList<ScoredFix> first = fixes.Of(fixes.Nodes[0]);
        plot.AddLine($"sigma reported by {fixes.Nodes[0].Id}", first.Select(fix => new DataPoint(fix.Seconds, fix.SigmaMetres)), Plots.Vermilion).StrokeThickness = 1;
        if (bound is not null && first.Count > 0)
        {
            plot.AddLine($"bound of one {bound.Estimator} round", [new(first[0].Seconds, bound.PositionRmseM), new(first[^1].Seconds, bound.PositionRmseM)], Plots.Ink, LineStyle.Dash);
        }

        return plot;
    }

    public static PlotModel OverTime(FixSampler fixes, string title, string unit, Func<ScoredFix, double> figure)
    {
        PlotModel plot = Plots.Create(title, "time (s)", $"error ({unit})");
        plot.Axes[1].MinimumPadding = plot.Axes[1].MaximumPadding = 0.05;
        AddFixes(plot, fixes, fix => new DataPoint(fix.Seconds, figure(fix)));
        return plot;
    }

    private static DataPoint FromAbove(Vector3D position) => new(position.X, position.Y);

    private static IEnumerable<DataPoint> Joined(FixSampler fixes, Func<SimulatedNode, IEnumerable<DataPoint>> line) =>
        fixes.Nodes.SelectMany(node => line(node).Append(DataPoint.Undefined));

    private static void AddFixes(PlotModel plot, FixSampler fixes, Func<ScoredFix, DataPoint> point)
    {
        foreach (IGrouping<Settings.NodeRole, SimulatedNode> role in fixes.Nodes.GroupBy(node => node.Plan.Role))
        {
            IEnumerable<DataPoint> points = role.SelectMany(fixes.Of).Select(point).Where(candidate => candidate.IsDefined());
            plot.AddPoints($"{RunSummary.NameOf(role.Key)} fixes", points, role.Key == Settings.NodeRole.Tag ? Plots.Blue : Plots.Green, size: DotSize);
        }
    }
}
