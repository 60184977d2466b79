using MathNet.Numerics.LinearAlgebra;
using Twlas.Bench.Survey;
using Twlas.Bench.Tables;
using Twlas.Estimation;

namespace Twlas.Bench.Plan;

/// <summary>The weaknesses of a site that its anchors' positions alone reveal.</summary>
internal sealed class SiteShape
{
    private const double LineMetres = 0.2;
    private const double NearlyFlatMetres = 0.75;
    private const double NearlyFlatShare = 0.03;

    // Beyond this, a link between two modules with chip antennas should be tried before it is relied on.
    private const double DoubtfulReachMetres = 40;

    // A room in centimetres or millimetres is likelier than a link this long.
    private const double UnlikelyReachMetres = 300;

    public SiteShape(AnchorFile site)
    {
        Matrix<double> points = Matrix<double>.Build.DenseOfRowArrays(site.Anchors.Select(anchor => new[] { anchor.XMetres, anchor.YMetres, anchor.ZMetres }));
        PointCloud cloud = new(points);
        IReadOnlyList<double> floor = new PointCloud(points.SubMatrix(0, points.RowCount, 0, 2)).Extents;
        (LengthMetres, WidthMetres, ThicknessMetres) = (floor[0], floor[1], cloud.Extents[2]);
        Fault = site.Anchors.Count < 3 ? $"has {site.Anchors.Count} anchor(s), and a position takes three. Add anchors."
            : WidthMetres < LineMetres ? "seen from above the anchors are in one line, so a tag cannot tell which side it is on. Move one across the room."
            : null;

        // The firmware's own test: the root sum of squares out of the plane is within twice a stamp's noise.
        IsFlat = site.HasHeights && cloud.Above(points).L2Norm() <= 2 * new EstimatorOptions().NoiseMetres;
        IsNearlyFlat = site.HasHeights && !IsFlat && ThicknessMetres < Math.Max(NearlyFlatMetres, NearlyFlatShare * LengthMetres);
    }

    /// <summary>Why the site can give no position at all, with the remedy; or null.</summary>
    public string? Fault { get; }

    /// <summary>Whether a tag needs its height or its side of the anchors' plane.</summary>
    public bool IsFlat { get; }

    public bool IsNearlyFlat { get; }

    public double LengthMetres { get; }

    public double WidthMetres { get; }

    /// <summary>Across the plane that fits the anchors best.</summary>
    public double ThicknessMetres { get; }

    /// <summary>Why this anchor may not be heard by all the others, with the remedy; or null.</summary>
    public static string? DoubtAboutReach(AnchorFile site, AnchorRow primary) => site.Anchors.Max(primary.DistanceTo) switch
    {
        > UnlikelyReachMetres and double metres => $"its longest link is {metres:F0} m: check that the coordinates are in metres.",
        > DoubtfulReachMetres and double metres => $"its longest link is {metres:F0} m: try that link before mounting the rest.",
        _ => null,
    };
}
