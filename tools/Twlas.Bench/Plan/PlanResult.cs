using System.Text.Json.Serialization;
using Twlas.Bench.Tables;
using Twlas.Protocol;

namespace Twlas.Bench.Plan;

/// <summary>The median, 95th percentile and worst of a bound among the anchors.</summary>
internal sealed record ErrorSpread(double MedianM, double P95M, double WorstM)
{
    public static ErrorSpread Of(IEnumerable<double> metres)
    {
        double[] sorted = [.. metres.Order()];
        return new ErrorSpread(sorted[sorted.Length / 2], sorted[(int)(0.95 * sorted.Length)], sorted[^1]);
    }

    public static string Format(double metres) => double.IsFinite(metres) ? $"{metres:F3} m" : "no fix";

    public override string ToString() => $"median {Format(MedianM)}, 95 % within {Format(P95M)}, worst {Format(WorstM)}";
}

/// <summary>What a site can achieve, and what is weak about it. The names are the JSON keys.</summary>
/// <param name="Vertical">Null when the height is given.</param>
internal sealed record PlanResult(int Anchors, [property: JsonPropertyName("z_m")] double ZM, double SigmaM, ErrorSpread Horizontal, ErrorSpread? Vertical, IReadOnlyList<string> Warnings)
{
    // In units of one stamp's noise.
    private const double WeakHorizontal = 3;
    private const double WeakVertical = 5;

    private const double NarrowShare = 0.15;
    private const double SamePlaceMetres = 0.3;

    public static PlanResult Of(Coverage coverage, CoveragePoint[,] grid)
    {
        // A sliver of a site may pass between the grid's points; its centre is always inside.
        IReadOnlyList<AnchorRow> anchors = coverage.Site.Anchors;
        CoveragePoint[] inside = [.. grid.Cast<CoveragePoint>().Where(point => point.Inside), coverage.At(anchors.Average(anchor => anchor.XMetres), anchors.Average(anchor => anchor.YMetres))];
        return new PlanResult(
            anchors.Count,
            coverage.ZMetres,
            coverage.NoiseMetres,
            ErrorSpread.Of(inside.Select(point => point.HorizontalMetres)),
            coverage.HeightKnown ? null : ErrorSpread.Of(inside.Select(point => point.VerticalMetres)),
            [.. LayoutWarnings(coverage), .. CoverageWarnings(coverage, inside)]);
    }

    private static IEnumerable<string> LayoutWarnings(Coverage coverage)
    {
        IReadOnlyList<AnchorRow> anchors = coverage.Site.Anchors;
        SiteShape shape = new(coverage.Site);
        if (!coverage.HeightKnown && shape.IsFlat)
        {
            yield return "The anchors lie in one plane, so every position has a mirror image. Give the tag height_m or side, or move two opposite anchors a metre or more up or down.";
        }
        else if (!coverage.HeightKnown && shape.IsNearlyFlat)
        {
            yield return $"The anchors are within {shape.ThicknessMetres:F2} m of one plane, so a height may be mistaken for its mirror image. Give the tag height_m or side, or mount anchors high and low in turn.";
        }

        if (shape.WidthMetres < NarrowShare * shape.LengthMetres)
        {
            yield return $"The site is {shape.LengthMetres:F1} m long and only {shape.WidthMetres:F1} m wide, so positions across it are weak. Put anchors on both sides, closer together.";
        }

        if (anchors.Count <= (coverage.HeightKnown ? 3 : 4))
        {
            yield return $"With {anchors.Count} anchors there is none to spare when one is blocked. Another would make the site much sturdier.";
        }

        if (anchors.Count > Site.Capacity)
        {
            yield return $"A primary holds at most {Site.Capacity} anchors. Split these {anchors.Count} into sites, each with its own primary and pan.";
        }

        if (anchors.SelectMany((one, i) => anchors.Skip(i + 1).Where(other => one.DistanceTo(other) < SamePlaceMetres).Select(other => new[] { one.Name, other.Name })).FirstOrDefault() is [string first, string second])
        {
            yield return $"Anchors {Cells.Quote(first)} and {Cells.Quote(second)} are in almost the same place. Check their rows, or move one.";
        }

        AnchorRow central = anchors.MinBy(anchor => anchors.Max(anchor.DistanceTo))!;
        if (SiteShape.DoubtAboutReach(coverage.Site, central) is string doubt)
        {
            yield return $"Every board must hear the primary. Anchor {Cells.Quote(central.Name)} is best placed, and {doubt}";
        }
    }

    private static IEnumerable<string> CoverageWarnings(Coverage coverage, CoveragePoint[] inside)
    {
        return new[]
        {
            Weak("horizontal", point => point.HorizontalMetres, WeakHorizontal, "Add an anchor near there."),
            coverage.HeightKnown ? null : Weak("vertical", point => point.VerticalMetres, WeakVertical, "Spread the anchors in height, or give the tag height_m."),
        }.OfType<string>();

        string? Weak(string direction, Func<CoveragePoint, double> metres, double factor, string remedy)
        {
            double limit = factor * coverage.NoiseMetres;
            double share = inside.Average(point => metres(point) > limit ? 1.0 : 0);
            CoveragePoint worst = inside.MaxBy(metres)!;
            return share < 0.02 ? null : $"The {direction} error is over {limit:0.0##} m on {100 * share:F0} % of the area, and worst near x = {worst.XMetres:F1}, y = {worst.YMetres:F1}. {remedy}";
        }
    }
}
