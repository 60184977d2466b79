using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Twlas.Bench.Survey;

/// <summary>Looks for every shape that fits a network's links. A single descent can end with an anchor folded to the wrong side of its neighbours.</summary>
internal static class ShapeSearch
{
    private const int RandomStarts = 12;
    private const int MaxFoldingPasses = 3;

    /// <summary>The minima that were reached, best first. The links must connect all nodes.</summary>
    public static List<NetworkFit> Minima(Network network, IReadOnlyList<Link> links, Matrix<double>? known = null)
    {
        Matrix<double> scaled = ScalingStart(network, links);
        List<NetworkFit> minima = [.. new[] { scaled, UpsideDown(scaled), known }.OfType<Matrix<double>>().Select(start => new NetworkFit(network, links, start))];

        // Seeded, so that one log always gives one answer.
        Random random = new(1);
        double sizeMetres = links.Average(link => link.RangeMetres);
        for (int start = 0; start < RandomStarts; start++)
        {
            minima.Add(new NetworkFit(network, links, scaled.Map(value => value + (sizeMetres * (random.NextDouble() - 0.5)), Zeros.Include)));
        }

        for (int pass = 0; pass < MaxFoldingPasses; pass++)
        {
            NetworkFit best = minima.MinBy(fit => fit.Cost)!;
            minima.AddRange(Enumerable.Range(0, network.Count).Select(node => new NetworkFit(network, links, Folded(best, node))));
            if (minima.Min(fit => fit.Cost) > best.Cost - 1)
            {
                break;
            }
        }

        return [.. minima.OrderBy(fit => fit.Cost)];
    }

    /// <summary>A quick fit to fewer links, from the last answer and afresh.</summary>
    public static NetworkFit Refit(NetworkFit previous, IReadOnlyList<Link> links) =>
        new[] { previous.Positions, ScalingStart(previous.Network, links) }.Select(start => new NetworkFit(previous.Network, links, start)).MinBy(fit => fit.Cost)!;

    /// <summary>The shortest way between each pair along the links; infinite where there is none.</summary>
    public static Matrix<double> PathLengths(int count, IReadOnlyList<Link> links)
    {
        Matrix<double> lengths = Matrix<double>.Build.Dense(count, count, (i, j) => i == j ? 0 : double.PositiveInfinity);
        foreach (Link link in links)
        {
            lengths[link.First, link.Second] = lengths[link.Second, link.First] = Math.Max(link.RangeMetres, 0);
        }

        for (int via = 0; via < count; via++)
        {
            lengths.MapIndexedInplace((i, j, direct) => Math.Min(direct, lengths[i, via] + lengths[via, j]), Zeros.Include);
        }

        return lengths;
    }

    /// <summary>Classical multidimensional scaling, with path lengths standing in for missing links. The thinnest direction becomes z.</summary>
    private static Matrix<double> ScalingStart(Network network, IReadOnlyList<Link> links)
    {
        int count = network.Count;
        Matrix<double> centring = Matrix<double>.Build.DenseIdentity(count) - (1.0 / count);
        Evd<double> gram = (-0.5 * centring * PathLengths(count, links).PointwisePower(2) * centring).Evd(Symmetricity.Symmetric);
        double meanHeight = network.HeightsMetres.Average() ?? 0;

        // A start that is exactly flat has no slope to leave its plane by, hence the least extent.
        return Matrix<double>.Build.Dense(count, 3, (node, axis) =>
            (gram.EigenVectors[node, count - 1 - axis] * Math.Sqrt(Math.Max(gram.EigenValues[count - 1 - axis].Real, 0.1))) + (axis == 2 ? meanHeight : 0));
    }

    private static Matrix<double> UpsideDown(Matrix<double> positions)
    {
        double middle = positions.Column(2).Average();
        return positions.MapIndexed((_, axis, value) => axis == 2 ? (2 * middle) - value : value, Zeros.Include);
    }

    /// <summary>One node mirrored in the plane of its neighbours or, when its height is given, in their line on the floor plan.</summary>
    private static Matrix<double> Folded(NetworkFit fit, int node)
    {
        int axes = fit.Network.HeightsMetres[node] is null ? 3 : 2;
        Matrix<double> neighbours = Matrix<double>.Build.DenseOfRowVectors(
            fit.Links.Where(link => link.Touches(node)).Select(link => fit.Positions.Row(link.First + link.Second - node, 0, axes)));
        PointCloud cloud = new(neighbours);
        Vector<double> normal = cloud.Axes.Column(axes - 1);
        Vector<double> position = fit.Positions.Row(node, 0, axes);
        Matrix<double> folded = fit.Positions.Clone();
        folded.SetRow(node, 0, axes, position - (2 * ((position - cloud.Centre) * normal) * normal));
        return folded;
    }
}
