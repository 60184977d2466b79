using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Twlas.Bench.Reporting;

namespace Twlas.Bench.Plan;

/// <summary>The heat maps of a site, and the page that holds them.</summary>
internal static class PlanPage
{
    public static string Of(Coverage coverage, CoveragePoint[,] grid, PlanResult result, string summary)
    {
        List<(string, string)> figures = [("Horizontal, median", ErrorSpread.Format(result.Horizontal.MedianM)), ("Horizontal, worst", ErrorSpread.Format(result.Horizontal.WorstM))];
        if (result.Vertical is ErrorSpread spread)
        {
            figures.AddRange(("Vertical, median", ErrorSpread.Format(spread.MedianM)), ("Vertical, worst", ErrorSpread.Format(spread.WorstM)));
        }

        HtmlPage page = new HtmlPage("Site plan", summary).Figures(figures);
        result.Warnings.ToList().ForEach(warning => page.Warning(warning));
        page.Plot(HeatMap("Horizontal error", coverage, grid, point => point.HorizontalMetres), "RMS over x and y. The brightest colour includes everything worse.", height: 620);
        if (result.Vertical is not null)
        {
            page.Plot(HeatMap("Vertical error", coverage, grid, point => point.VerticalMetres), "RMS in z.", height: 620);
        }

        return page.Paragraph("This is the Cramér-Rao bound of one round with clear paths and calibrated boards. Walls and bodies make it worse; tracking over many rounds makes it better.").ToString();
    }

    private static PlotModel HeatMap(string title, Coverage coverage, CoveragePoint[,] grid, Func<CoveragePoint, double> metres)
    {
        // The bound soars near a degenerate spot, which would leave the rest of the map in one colour.
        double[] finite = [.. grid.Cast<CoveragePoint>().Select(metres).Where(double.IsFinite).Order().DefaultIfEmpty(1)];
        (double best, double cap) = (finite[0], Math.Max(1.2 * finite[0], Math.Min(finite[(int)(0.98 * finite.Length)], 20 * finite[0])));
        double[,] data = new double[grid.GetLength(0), grid.GetLength(1)];
        for (int column = 0; column < grid.GetLength(0); column++)
        {
            for (int row = 0; row < grid.GetLength(1); row++)
            {
                data[column, row] = Math.Min(metres(grid[column, row]), cap);
            }
        }

        PlotModel map = Plots.CreateMap($"{title} at z = {coverage.ZMetres:0.##} m");
        map.IsLegendVisible = false;
        map.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = "error (m)",
            Palette = OxyPalettes.Viridis(64),
            Minimum = best,
            Maximum = cap,
            MajorTickSize = 16,
            MinorTickSize = 0,
            AxisTitleDistance = 16,
            AxisDistance = 12,
        });
        CoveragePoint last = grid[grid.GetLength(0) - 1, grid.GetLength(1) - 1];
        map.Series.Add(new HeatMapSeries { X0 = grid[0, 0].XMetres, Y0 = grid[0, 0].YMetres, X1 = last.XMetres, Y1 = last.YMetres, Data = data, Interpolate = true });
        map.AddAnchors(coverage.Site.Anchors.Select(anchor => (anchor.Name, anchor.XMetres, anchor.YMetres)));
        return map;
    }
}
