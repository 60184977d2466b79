using OxyPlot;
using Twlas.Bench.Reporting;

namespace Twlas.Bench.Survey;

/// <summary>The page on which a user checks a survey against the room.</summary>
internal static class SurveyPage
{
    public static string Of(string logPath, SurveyResult result)
    {
        HtmlPage page = new HtmlPage("Anchor survey", $"From {Path.GetFileName(logPath)}.").Figures(
            ("Anchors", $"{result.Anchors.Count}"),
            ("Links used", $"{result.Links.Count(link => link.Used)} of {result.Links.Count}"),
            ("Residual, RMS", $"{result.ResidualRmsM:F3} m"),
            ("Largest horizontal sigma", $"{result.Anchors.Max(anchor => double.Hypot(anchor.SigmaXM, anchor.SigmaYM)):F3} m"));
        result.Frame.ToList().ForEach(sentence => page.Paragraph(sentence));
        result.Warnings.ToList().ForEach(warning => page.Warning(char.ToUpperInvariant(warning[0]) + warning[1..]));
        return page.Plot(Map(result), "Seen from above. If the room looks like its mirror image, so will every fix.", height: 600)
            .Heading("Anchors")
            .Table(
                ["anchor", "x (m)", "y (m)", "z (m)", "sigma x (m)", "sigma y (m)", "sigma z (m)"],
                result.Anchors.Select(anchor => new[] { anchor.XM, anchor.YM, anchor.ZM, anchor.SigmaXM, anchor.SigmaYM, anchor.SigmaZM }.Select(Metres).Prepend($"{anchor.Anchor}")))
            .Heading("Links")
            .Table(
                ["link", "range (m)", "noise (m)", "ranges", "residual (m)", "used"],
                result.Links.Select(link => new[] { $"{link.From} to {link.To}", Metres(link.RangeM), Metres(link.NoiseM), $"{link.Ranges}", Metres(link.ResidualM), link.Used ? "yes" : "no" }))
            .ToString();
    }

    private static string Metres(double value) => $"{Math.Round(value, 3) + 0.0:F3}";

    private static PlotModel Map(SurveyResult result)
    {
        Dictionary<int, DataPoint> pointOfId = result.Anchors.ToDictionary(anchor => anchor.Anchor, anchor => new DataPoint(anchor.XM, anchor.YM));
        PlotModel map = Plots.CreateMap("Anchors and links");
        foreach (IGrouping<bool, SurveyedLink> links in result.Links.GroupBy(link => link.Used))
        {
            IEnumerable<DataPoint> segments = links.SelectMany(link => new[] { pointOfId[link.From], pointOfId[link.To], DataPoint.Undefined });
            map.AddLine(links.Key ? "links" : "left out", segments, links.Key ? Plots.Sky : Plots.Vermilion, links.Key ? LineStyle.Solid : LineStyle.Dash);
        }

        map.AddAnchors(result.Anchors.Select(anchor => ($"{anchor.Anchor}", anchor.XM, anchor.YM)));
        return map;
    }
}
