using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Survey;

internal sealed record SurveyedAnchor(
    int Anchor,
    [property: JsonPropertyName("x_m")] double XM,
    [property: JsonPropertyName("y_m")] double YM,
    [property: JsonPropertyName("z_m")] double ZM,
    [property: JsonPropertyName("sigma_x_m")] double SigmaXM,
    [property: JsonPropertyName("sigma_y_m")] double SigmaYM,
    [property: JsonPropertyName("sigma_z_m")] double SigmaZM);

/// <param name="ResidualM">Measured minus the distance between the surveyed positions.</param>
internal sealed record SurveyedLink(int From, int To, double RangeM, double NoiseM, int Ranges, double ResidualM, bool Used);

/// <summary>A survey as the user sees it. The names are the JSON keys.</summary>
/// <param name="Frame">Sentences that say how the axes were chosen.</param>
internal sealed record SurveyResult(
    IReadOnlyList<SurveyedAnchor> Anchors,
    IReadOnlyList<SurveyedLink> Links,
    double ResidualRmsM,
    int SpareLinks,
    IReadOnlyList<string> Frame,
    IReadOnlyList<string> Warnings)
{
    private const double PoorSigmaMetres = 0.15;

    public static SurveyResult Of(IReadOnlyList<int> ids, SiteSurvey survey)
    {
        NetworkFit fit = survey.Frame.Fit;
        (Matrix<double> at, Matrix<double> sigma) = (fit.Positions, survey.Frame.Sigmas);
        SurveyedAnchor[] anchors = [.. ids.Select((id, i) => new SurveyedAnchor(id, at[i, 0], at[i, 1], at[i, 2], sigma[i, 0], sigma[i, 1], sigma[i, 2]))];
        SurveyedLink[] links = [.. fit.Links.Concat(survey.Rejected).Select(link =>
            new SurveyedLink(ids[link.First], ids[link.Second], link.RangeMetres, link.ScatterMetres, link.Count, fit.ResidualMetres(link), !survey.Rejected.Contains(link)))];
        double rms = Math.Sqrt(links.Where(link => link.Used).Average(link => link.ResidualM * link.ResidualM));
        return new SurveyResult(anchors, links, rms, fit.Redundancy, [.. Describe(anchors, survey)], [.. Doubts(anchors, links, fit, rms)]);
    }

    public string ToCsv()
    {
        using StringWriter text = new();
        using (TableWriter table = new(text, "anchor", "x_m", "y_m", "z_m", "sigma_x_m", "sigma_y_m", "sigma_z_m"))
        {
            foreach (SurveyedAnchor anchor in Anchors)
            {
                table.WholeNumber(anchor.Anchor).Number(anchor.XM, 3).Number(anchor.YM, 3).Number(anchor.ZM, 3)
                    .Number(anchor.SigmaXM, 3).Number(anchor.SigmaYM, 3).Number(anchor.SigmaZM, 3).EndRow();
            }
        }

        return text.ToString();
    }

    private static IEnumerable<string> Describe(SurveyedAnchor[] anchors, SiteSurvey survey)
    {
        SiteFrame frame = survey.Frame;
        (SurveyedAnchor origin, SurveyedAnchor ahead, SurveyedAnchor aside) = (anchors[frame.Origin], anchors[frame.XAxis], anchors[frame.SideAnchor]);
        yield return $"The origin is at anchor {origin.Anchor} and x points to anchor {ahead.Anchor}.";
        yield return $"Ranges cannot tell left from right. Stand at anchor {origin.Anchor} and face anchor {ahead.Anchor}: anchor {aside.Anchor} must be "
            + (aside.YM > 0 ? "to your left. If it is not, run again with --mirror." : "to your right. If it is not, run again without --mirror.");
        if (survey.UpWasAssumed)
        {
            SurveyedAnchor witness = anchors.Where(anchor => anchor.SigmaZM > 0).MaxBy(anchor => Math.Abs(anchor.ZM - origin.ZM))!;
            yield return $"Ranges cannot tell up from down. Anchor {witness.Anchor} must be {Math.Abs(witness.ZM - origin.ZM):F1} m {(witness.ZM > origin.ZM ? "higher" : "lower")} "
                + $"than anchor {origin.Anchor}. If it is not, add or remove --mirror-z.";
        }
    }

    private static IEnumerable<string> Doubts(SurveyedAnchor[] anchors, SurveyedLink[] links, NetworkFit fit, double rmsMetres)
    {
        if (fit.Network.GivenHeights == 0)
        {
            yield return "with no heights given, z is 0 at the origin and up is the direction in which the site is thinnest. The frame tilts unless the anchors are in level layers; --height for three anchors or more sets it upright.";
        }

        foreach (SurveyedLink link in links.Where(link => !link.Used))
        {
            yield return $"left out the link from {link.From} to {link.To}, which is off by {link.ResidualM:F2} m. Is its path blocked?";
        }

        if (fit.VarianceFactor() > 4)
        {
            yield return $"the links disagree by {rmsMetres:F2} m RMS, and the sigmas are widened to match. Check the heights, clear the paths, and run 'twlas calibrate' if you have not.";
        }

        if (fit.Redundancy < 3)
        {
            yield return $"with {fit.Redundancy} link(s) to spare, a blocked path or an uncalibrated board can go unseen. Check one distance with a tape.";
        }

        if (anchors.Where(anchor => Math.Max(double.Hypot(anchor.SigmaXM, anchor.SigmaYM), anchor.SigmaZM) > PoorSigmaMetres).ToArray() is [_, ..] poor)
        {
            yield return $"the uncertainty is over {PoorSigmaMetres} m at anchor {string.Join(", ", poor.Select(anchor => anchor.Anchor))}.";
        }
    }
}
