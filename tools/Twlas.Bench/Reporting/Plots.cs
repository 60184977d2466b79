using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Twlas.Bench.Reporting;

/// <summary>The house style for plots, in Okabe and Ito's colour-blind-safe palette, and their export as SVG.</summary>
internal static partial class Plots
{
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Vermilion = OxyColor.Parse("#D55E00");
    public static readonly OxyColor Green = OxyColor.Parse("#009E73");
    public static readonly OxyColor Purple = OxyColor.Parse("#CC79A7");
    public static readonly OxyColor Orange = OxyColor.Parse("#E69F00");
    public static readonly OxyColor Sky = OxyColor.Parse("#56B4E9");
    public static readonly OxyColor Ink = OxyColor.Parse("#1F2933");
    public static readonly OxyColor Grey = OxyColor.Parse("#7B8794");

    private static readonly OxyColor Grid = OxyColor.Parse("#E4E7EB");

    public static IReadOnlyList<OxyColor> Palette { get; } = [Blue, Vermilion, Green, Purple, Orange, Sky, Ink, Grey];

    /// <summary>An empty plot with two axes, x first, and a legend below for series that have a title.</summary>
    public static PlotModel Create(string title, string xTitle, string yTitle, bool logX = false, bool logY = false)
    {
        PlotModel plot = new()
        {
            Title = title,
            TitleFontSize = 15,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 12,
            DefaultColors = [.. Palette],
            Background = OxyColors.White,
            TextColor = Ink,
            PlotAreaBorderColor = Grey,
            Padding = new OxyThickness(8, 8, 20, 8),
        };
        plot.Axes.Add(CreateAxis(AxisPosition.Bottom, xTitle, logX));
        plot.Axes.Add(CreateAxis(AxisPosition.Left, yTitle, logY));
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
        });
        return plot;
    }

    /// <summary>A plan view, with a metre as long on x as on y.</summary>
    public static PlotModel CreateMap(string title)
    {
        PlotModel plot = Create(title, "x (m)", "y (m)");
        plot.PlotType = PlotType.Cartesian;
        foreach (Axis axis in plot.Axes)
        {
            axis.MinimumPadding = axis.MaximumPadding = 0.08;
        }

        return plot;
    }

    /// <summary>Adds a line; <see cref="DataPoint.Undefined"/> breaks it.</summary>
    public static LineSeries AddLine(this PlotModel plot, string? title, IEnumerable<DataPoint> points, OxyColor? colour = null, LineStyle style = LineStyle.Solid)
    {
        LineSeries line = new() { Title = title, Color = colour ?? OxyColors.Automatic, LineStyle = style, StrokeThickness = 1.6 };
        line.Points.AddRange(points);
        plot.Series.Add(line);
        return line;
    }

    public static ScatterSeries AddPoints(this PlotModel plot, string? title, IEnumerable<DataPoint> points, OxyColor? colour = null, MarkerType marker = MarkerType.Circle, double size = 3)
    {
        ScatterSeries scatter = new()
        {
            Title = title,
            MarkerType = marker,
            MarkerSize = size,
            MarkerFill = colour ?? OxyColors.Automatic,
            MarkerStroke = colour ?? Ink,
            MarkerStrokeThickness = marker is MarkerType.Cross or MarkerType.Plus or MarkerType.Star ? 1.5 : 0,
        };
        scatter.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        plot.Series.Add(scatter);
        return scatter;
    }

    /// <summary>Marks anchors on a map, each with its name. Anchors above one another share a label.</summary>
    public static void AddAnchors(this PlotModel plot, IEnumerable<(string Name, double XMetres, double YMetres)> anchors)
    {
        (string Name, double XMetres, double YMetres)[] all = [.. anchors];

        // A scatter series would take its colours from a heat map's axis and draw nothing.
        LineSeries marks = plot.AddLine("anchors", all.Select(anchor => new DataPoint(anchor.XMetres, anchor.YMetres)), Ink, LineStyle.None);
        (marks.MarkerType, marks.MarkerSize, marks.MarkerFill, marks.MarkerStroke) = (MarkerType.Triangle, 6, Ink, OxyColors.White);
        marks.StrokeThickness = 0;
        foreach (var stack in all.GroupBy(anchor => (Math.Round(anchor.XMetres * 4), Math.Round(anchor.YMetres * 4))))
        {
            plot.Annotations.Add(new OxyPlot.Annotations.TextAnnotation
            {
                Text = Warnings.Printable(string.Join(", ", stack.Select(anchor => anchor.Name))),
                TextPosition = new DataPoint(stack.First().XMetres, stack.First().YMetres),
                Offset = new ScreenVector(0, -11),
                Padding = new OxyThickness(4, 1, 4, 2),
                Background = OxyColor.FromAColor(220, OxyColors.White),
                StrokeThickness = 0,
                ClipByXAxis = false,
                ClipByYAxis = false,
            });
        }
    }

    /// <summary>An SVG element that scales with its container; it serves both as a file and inside a page.</summary>
    public static string ToSvg(this PlotModel plot, int width = 720, int height = 440)
    {
        string svg = SvgExporter.ExportToString(plot, width, height, isDocument: false, new RoomyTextMeasurer());
        const string Namespaces = "xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\"";
        return RootElement().Replace(svg, $"<svg {Namespaces} width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\">", 1);
    }

    private static Axis CreateAxis(AxisPosition position, string title, bool logarithmic)
    {
        Axis axis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
        axis.Position = position;
        axis.Title = title;
        axis.AxisTitleDistance = 8;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Grid;
        axis.TicklineColor = Grey;
        axis.MinorTickSize = 0;
        return axis;
    }

    [GeneratedRegex(@"\A.*?<svg\b[^>]*>", RegexOptions.Singleline)]
    private static partial Regex RootElement();

    /// <summary>OxyPlot measures text as Helvetica, and clips the legend to that; a viewer may substitute a wider font.</summary>
    private sealed class RoomyTextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            // The PDF context answers in points, and the SVG is laid out in pixels.
            const double PixelsPerPoint = 96.0 / 72;
            OxySize size = base.MeasureText(text, fontFamily, fontSize, fontWeight);
            return new OxySize(1.2 * PixelsPerPoint * size.Width, size.Height);
        }
    }
}
