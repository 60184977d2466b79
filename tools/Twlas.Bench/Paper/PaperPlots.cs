using OxyPlot;
using Twlas.Bench.Reporting;

namespace Twlas.Bench.Paper;

/// <summary>A plot, the name of its file, and what it shows.</summary>
internal sealed record Figure(string FileName, string Caption, PlotModel Plot);

/// <summary>The paper's figures, drawn from our runs. Markers are measured and lines are the theory.</summary>
internal static class PaperPlots
{
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public static IEnumerable<Figure> Noise(PaperResults results) =>
        Pair("noise", "noise", "noise (m)", results.Noise, point => point.NoiseM, point => Title(point.Estimator), logarithmic: true);

    public static IEnumerable<Figure> Speed(PaperResults results) =>
        Pair("speed", "speed", "speed (m/s)", results.Speed, point => point.SpeedMps!.Value, point => Title(point.Estimator));

    /// <summary>Mode 1's three curves coincide, so one is drawn.</summary>
    public static IEnumerable<Figure> Slots(PaperResults results) => Pair(
        "slots",
        "speed and slot length",
        "speed (m/s)",
        [.. results.Slots.Where(point => point.Estimator == "stationary" || point.SlotMs == 20)],
        point => point.SpeedMps!.Value,
        point => point.Estimator == "mode1" ? "Mode 1" : $"stationary, {point.SlotMs} ms");

    public static IEnumerable<Figure> VelocityError(PaperResults results) =>
        Pair("velocity-error", "a wrong velocity", "velocity error (m/s)", results.VelocityError, point => point.VelocityErrorMps, point => Title(point.Estimator));

    /// <summary>The one figure for which the paper prints numbers.</summary>
    public static IEnumerable<Figure> Success(PaperResults results)
    {
        PlotModel plot = Plots.Create("Failures against the guess's error", "error of the guess (m); 0 is no guess", "failures (%)");
        foreach ((int index, IGrouping<string, SuccessPoint> mode) in results.Success.GroupBy(point => point.Estimator).Index())
        {
            plot.AddLine(
                $"{Title(mode.Key)}, paper",
                mode.Where(point => point.PaperPercent is not null).Select(point => new DataPoint(point.StartErrorM!.Value, 100 - point.PaperPercent!.Value)),
                Plots.Palette[index],
                LineStyle.Dash);
            plot.AddPoints($"{Title(mode.Key)}, ours", mode.Select(point => new DataPoint(point.StartErrorM ?? 0, 100 - point.SuccessPercent)), Plots.Palette[index], Markers[index], 4);
        }

        return [new Figure("success.svg", "Runs that were refused, or ended more than six times the bound from the truth.", Padded(plot))];
    }

    public static IEnumerable<Figure> Iterations(PaperResults results)
    {
        Figure step = Curve("step", "Step against iterations", "RMS step (m)", "The dashed line is the paper's threshold.", point => point.StepM, logarithmic: true);
        step.Plot.AddLine("threshold", [new(1, IterationExperiment.ThresholdMetres), new(IterationExperiment.MostIterations, IterationExperiment.ThresholdMetres)], Plots.Grey, LineStyle.Dash);
        return
        [
            Curve("error", "Position error against iterations", "position RMSE (m)", "From a guess 50 m off.", point => point.PositionRmseM, logarithmic: true),
            step,
            Curve("time", "Time on this computer", "median time (µs)", "Both modes run the same kernel. Includes the instruction counting that twlas adds.", point => point.DesktopUs),
            Curve("device-time", "Modelled time on an ESP32", "mean time (ms)", "Counted instructions, priced by the simulator's model; not measured on a board.", point => point.DeviceMs),
        ];

        Figure Curve(string name, string title, string yTitle, string caption, Func<IterationPoint, double> y, bool logarithmic = false)
        {
            PlotModel plot = Plots.Create(title, "iterations", yTitle, logY: logarithmic);
            plot.Axes[0].MajorStep = 1;
            foreach ((int index, IGrouping<string, IterationPoint> mode) in results.Iterations.GroupBy(point => point.Estimator).Index())
            {
                OxyPlot.Series.LineSeries line = plot.AddLine(Title(mode.Key), mode.Select(point => new DataPoint(point.Iterations, y(point))), Plots.Palette[index]);
                (line.MarkerType, line.MarkerFill) = (Markers[index], Plots.Palette[index]);
            }

            return new Figure($"iterations-{name}.svg", caption, Padded(plot));
        }
    }

    public static string Title(string estimator) => estimator switch
    {
        "mode1" => "Mode 1",
        "mode2" => "Mode 2",
        _ => estimator,
    };

    private static PlotModel Padded(PlotModel plot)
    {
        foreach (OxyPlot.Axes.Axis axis in plot.Axes)
        {
            axis.MinimumPadding = axis.MaximumPadding = 0.04;
        }

        // Room for a fallback font, which may be wider than the one that the layout measures.
        (plot.Axes[1].IntervalLength, plot.Axes[1].AxisTitleDistance) = (40, 14);
        (plot.Legends[0].LegendItemSpacing, plot.Legends[0].LegendPadding, plot.Legends[0].LegendLineSpacing) = (36, 14, 6);

        return plot;
    }

    private static IEnumerable<Figure> Pair(
        string name, string against, string xTitle, IReadOnlyList<AccuracyPoint> points, Func<AccuracyPoint, double> x, Func<AccuracyPoint, string> series, bool logarithmic = false)
    {
        return
        [
            Draw("position", "Position", point => point.PositionRmseM, point => point.PositionTheoryM),
            Draw("offset", "Clock offset", point => point.OffsetRmseM, point => point.OffsetTheoryM),
        ];

        // Over three decades of noise the curves would lie on top of one another, so those are drawn per metre of it.
        Figure Draw(string quantity, string title, Func<AccuracyPoint, double> measured, Func<AccuracyPoint, double> theory)
        {
            PlotModel plot = Plots.Create($"{title} error against {against}", xTitle, logarithmic ? "RMSE / noise" : "RMSE (m)", logX: logarithmic);
            plot.Axes[1].Minimum = 0;
            foreach ((int index, IGrouping<string, AccuracyPoint> curve) in points.GroupBy(series).Index())
            {
                plot.AddLine(null, curve.Select(point => At(point, theory)), Plots.Palette[index]);
                plot.AddPoints(curve.Key, curve.Select(point => At(point, measured)), Plots.Palette[index], Markers[index], 4);
            }

            plot.AddLine("theory", [], Plots.Grey);
            plot.Axes[1].Maximum = 1.1 * points.Max(point => Math.Max(At(point, theory).Y, At(point, measured).Y));
            return new Figure($"{name}-{quantity}.svg", quantity == "offset" ? "The offset is in metres of light travel; 0.3 m is 1 ns." : "Both axes of the position together.", Padded(plot));
        }

        DataPoint At(AccuracyPoint point, Func<AccuracyPoint, double> y) => new(x(point), y(point) / (logarithmic ? point.NoiseM : 1));
    }
}
