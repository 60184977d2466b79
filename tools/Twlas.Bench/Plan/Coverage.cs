using Twlas.Analysis;
using Twlas.Bench.Tables;
using Twlas.Estimation;

namespace Twlas.Bench.Plan;

/// <summary>The bound at one place. It is infinite where the anchors do not determine a position.</summary>
/// <param name="Inside">Whether the place is within the outline of the anchors, seen from above.</param>
internal sealed record CoveragePoint(double XMetres, double YMetres, double HorizontalMetres, double VerticalMetres, bool Inside);

/// <summary>The Cramér-Rao bound of a single round across a horizontal slice of a site.</summary>
internal sealed record Coverage(AnchorFile Site, double ZMetres, bool HeightKnown, double NoiseMetres, Method Method)
{
    // Only the order of the responses matters to a position's bound, so a typical slot stands for all.
    private const double SlotSeconds = 0.002;

    /// <summary>The bound on a grid over the anchors and a margin round them, indexed by x and then y.</summary>
    public CoveragePoint[,] Grid(int stepsAlongLongerSide, double marginMetres)
    {
        (double left, double bottom) = (Site.Anchors.Min(anchor => anchor.XMetres) - marginMetres, Site.Anchors.Min(anchor => anchor.YMetres) - marginMetres);
        (double width, double depth) = (Site.Anchors.Max(anchor => anchor.XMetres) + marginMetres - left, Site.Anchors.Max(anchor => anchor.YMetres) + marginMetres - bottom);
        (int columns, int rows) = (Cells(width), Cells(depth));
        CoveragePoint[,] grid = new CoveragePoint[columns, rows];
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                grid[column, row] = At(left + (width * (column + 0.5) / columns), bottom + (depth * (row + 0.5) / rows));
            }
        }

        return grid;

        int Cells(double metres) => Math.Max((stepsAlongLongerSide / 4) + 1, (int)Math.Round(stepsAlongLongerSide * metres / Math.Max(width, depth)));
    }

    public CoveragePoint At(double xMetres, double yMetres)
    {
        Vector3D tag = new(xMetres, yMetres, ZMetres);
        Vector3D[] anchors = [.. Site.Anchors.Select(anchor => new Vector3D(anchor.XMetres, anchor.YMetres, anchor.ZMetres))];
        IEnumerable<Vector3D> asked = anchors.Length <= Round.Capacity ? anchors : anchors.OrderBy(anchor => (anchor - tag).Length).Take(Round.Capacity);
        Scene scene = new([.. asked.Select((anchor, slot) => new Exchange(anchor, (slot + 1) * SlotSeconds, NoiseMetres))], tag) { HeightKnown = HeightKnown };
        Prediction? bound = ErrorAnalysis.Bound(scene, Method);
        return new CoveragePoint(xMetres, yMetres, bound?.HorizontalRmseMetres ?? double.PositiveInfinity, bound?.VerticalRmseMetres ?? double.PositiveInfinity, Surround(anchors, tag));
    }

    /// <summary>A point is inside the convex hull when no half turn of its horizon is free of anchors.</summary>
    private static bool Surround(Vector3D[] anchors, Vector3D tag)
    {
        double[] bearings = [.. anchors.Select(anchor => Math.Atan2(anchor.Y - tag.Y, anchor.X - tag.X)).Order()];
        return bearings.Zip([.. bearings[1..], bearings[0] + Math.Tau], (from, to) => to - from).Max() <= Math.PI;
    }
}
