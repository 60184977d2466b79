namespace Twlas.Bench.Survey;

/// <summary>Everything measured between two nodes, in both directions.</summary>
/// <param name="First">The index of one node, lower than <paramref name="Second"/>.</param>
/// <param name="ScatterMetres">The standard deviation of a single range.</param>
/// <param name="Count">The ranges that were kept.</param>
internal sealed record Link(int First, int Second, double RangeMetres, double ScatterMetres, int Count)
{
    /// <summary>The uncertainty of the mean, with the part that repeating the measurement does not reduce.</summary>
    public double SigmaMetres(double systematicMetres) => Math.Sqrt((ScatterMetres * ScatterMetres / Count) + (systematicMetres * systematicMetres));

    public bool Touches(int node) => First == node || Second == node;
}
