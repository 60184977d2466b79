using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Twlas.Bench.Reporting;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Bench.Simulate;

/// <summary>One round on a time axis, with a row for each node that takes part.</summary>
internal sealed record TimelinePlot(PlotModel Plot, int Height)
{
    private static readonly long MarginTicks = TrueTime.FromSeconds(0.002);

    /// <summary>The fullest round of the stretch; null if no tag made a request in it.</summary>
    public static TimelinePlot? Of(Simulator simulator, Stretch stretch)
    {
        Transmission[] frames = [.. stretch.Frames.SkipWhile(frame => frame.Kind() != FrameKind.Beacon)];
        IEnumerable<Transmission> requests = frames.Where(frame => frame.Kind() == FrameKind.Request && simulator.Nodes[frame.Sender.Index].Plan.IsLocated);
        if (requests.MaxBy(frame => ResponsesTo(frame, frames).Length) is not { } request)
        {
            return null;
        }

        Transmission beacon = frames.Last(frame => frame.Kind() == FrameKind.Beacon && frame.StartTicks < request.StartTicks);
        Transmission[] responses = ResponsesTo(request, frames);
        long lastFrameTicks = (responses.LastOrDefault() ?? request).EndTicks;
        Spell? solving = stretch.Spells.Where(spell => spell.Node == request.Sender && spell.Phase == Phase.Solving && spell.EndTicks > lastFrameTicks)
            .TakeWhile(spell => spell.StartTicks < lastFrameTicks + (5 * MarginTicks * simulator.Scenario.CpuScale)).LastOrDefault();
        long fromTicks = beacon.StartTicks - MarginTicks;
        long toTicks = Math.Max(lastFrameTicks, solving?.EndTicks ?? 0) + (long)(5 * MarginTicks * simulator.Scenario.CpuScale);
        List<Antenna> rows = [.. responses.Select(frame => frame.Sender).Prepend(beacon.Sender).Prepend(request.Sender).Distinct().Reverse()];

        PlotModel plot = Plots.Create("One round", "time since the request (ms)", "");
        (plot.Axes[0].Minimum, plot.Axes[0].Maximum) = (Ms(fromTicks), Ms(toTicks));
        plot.Axes[1] = Categories(rows.Select(row => $"{RunSummary.NameOf(simulator.Nodes[row.Index].Plan.Role)} {row.Id}"));
        foreach (IGrouping<Phase, Spell> group in stretch.Spells.Where(spell => spell.EndTicks > fromTicks && spell.StartTicks < toTicks && rows.Contains(spell.Node)).GroupBy(spell => spell.Phase))
        {
            AddBars(StyleOf(group.Key), 0.2, group.Select(spell => (spell.Node, spell.StartTicks, spell.EndTicks)));
        }

        foreach (IGrouping<FrameKind, Transmission> group in frames.Where(frame => frame.EndTicks > fromTicks && frame.StartTicks < toTicks && rows.Contains(frame.Sender)).GroupBy(FrameView.Kind))
        {
            OxyColor colour = group.Key switch { FrameKind.Beacon => Plots.Ink, FrameKind.Request => Plots.Vermilion, FrameKind.Response => Plots.Blue, _ => Plots.Purple };
            AddBars((RunSummary.NameOf(group.Key), colour), 0.42, group.Select(frame => (frame.Sender, frame.StartTicks, frame.EndTicks)));
        }

        return new TimelinePlot(plot, 170 + (28 * rows.Count));

        double Ms(long trueTicks) => 1e3 * TrueTime.ToSeconds(trueTicks - request.MarkerTicks);

        void AddBars((string Title, OxyColor Colour) style, double halfHeight, IEnumerable<(Antenna Row, long StartTicks, long EndTicks)> spans)
        {
            RectangleBarSeries bars = new() { Title = style.Title, FillColor = style.Colour, StrokeThickness = 0, LabelFormatString = null };
            foreach ((Antenna row, long startTicks, long endTicks) in spans)
            {
                bars.Items.Add(new RectangleBarItem(Ms(startTicks), rows.IndexOf(row) - halfHeight, Ms(endTicks), rows.IndexOf(row) + halfHeight));
            }

            plot.Series.Add(bars);
        }
    }

    /// <summary>Labelled bars, the longest on top.</summary>
    public static PlotModel Bars(string title, string unit, IEnumerable<(string Label, double Value)> values)
    {
        (string Label, double Value)[] sorted = [.. values.OrderBy(bar => bar.Value)];
        PlotModel plot = Plots.Create(title, unit, "");
        (plot.Axes[0].Minimum, plot.Axes[0].MaximumPadding) = (0, 0.08);
        plot.Axes[1] = Categories(sorted.Select(bar => bar.Label));
        BarSeries bars = new() { FillColor = Plots.Blue, LabelFormatString = "{0:0.0}", LabelMargin = 4 };
        bars.Items.AddRange(sorted.Select(bar => new BarItem(bar.Value)));
        plot.Series.Add(bars);
        return plot;
    }

    private static Transmission[] ResponsesTo(Transmission request, Transmission[] frames) =>
    [
        .. frames.SkipWhile(frame => frame != request).Skip(1)
            .TakeWhile(frame => frame.Kind() is not (FrameKind.Beacon or FrameKind.Request)).Where(frame => frame.Kind() == FrameKind.Response),
    ];

    private static CategoryAxis Categories(IEnumerable<string> labels)
    {
        CategoryAxis axis = new() { Position = AxisPosition.Left, TickStyle = TickStyle.None };
        axis.Labels.AddRange(labels);
        (axis.Minimum, axis.Maximum) = (-0.5, axis.Labels.Count - 0.5);
        return axis;
    }

    private static (string Title, OxyColor Colour) StyleOf(Phase phase) => phase switch
    {
        Phase.Solving => ("solving", Plots.Orange),
        Phase.Output => ("output", Plots.Green),
        Phase.Waiting => ("waiting", Plots.Grey),
        _ => ("radio and protocol", Plots.Sky),
    };
}
