using MathNet.Numerics.LinearAlgebra;

namespace Twlas.Bench.Survey;

/// <summary>What ranges cannot tell and the user may choose: nodes are indices, and null takes the default.</summary>
internal sealed record FrameChoice(int Origin = 0, int? XAxis = null, bool Mirror = false, bool MirrorZ = false);

/// <summary>A fitted shape placed in the site's frame, with the uncertainty of each coordinate in that frame.</summary>
internal sealed class SiteFrame
{
    // Far above any link's weight, and far below where a double would lose the links beside it.
    private const double HeldWeight = 1e10;

    // An anchor that defines a direction must be well clear of the others that do.
    private const double ClearShare = 0.3;

    public SiteFrame(NetworkFit shape, FrameChoice choice)
    {
        int[] nodes = [.. Enumerable.Range(0, shape.Network.Count)];
        Origin = choice.Origin;
        Matrix<double> points = shape.Network.GivenHeights == 0 ? Levelled(shape.Positions, choice) : shape.Positions;
        Vector<double> x = points.Column(0) - points[Origin, 0];
        Vector<double> y = points.Column(1) - points[Origin, 1];
        double[] reach = [.. nodes.Select(node => double.Hypot(x[node], y[node]))];
        XAxis = choice.XAxis ?? nodes.First(node => node != Origin && reach[node] >= ClearShare * reach.Max());
        (double sin, double cos) = Math.SinCos(Math.Atan2(y[XAxis], x[XAxis]));
        (x, y) = ((cos * x) + (sin * y), (cos * y) - (sin * x));
        SideAnchor = nodes.First(node => Math.Abs(y[node]) >= ClearShare * y.AbsoluteMaximum());
        y *= y[SideAnchor] < 0 != choice.Mirror ? -1 : 1;
        Fit = new NetworkFit(shape.Network, shape.Links, Matrix<double>.Build.DenseOfColumnVectors(x, y, points.Column(2)), settle: false);
        Sigmas = Uncertainties();
    }

    public NetworkFit Fit { get; }

    /// <summary>The node at x = y = 0.</summary>
    public int Origin { get; }

    /// <summary>The node at y = 0 with x positive.</summary>
    public int XAxis { get; }

    /// <summary>The node whose side of the x axis was assumed.</summary>
    public int SideAnchor { get; }

    /// <summary>Standard deviations in metres, laid out like the positions.</summary>
    public Matrix<double> Sigmas { get; }

    /// <summary>With no heights, up is taken as the direction in which the site is thinnest, and the origin as being in its lower half.</summary>
    private static Matrix<double> Levelled(Matrix<double> positions, FrameChoice choice)
    {
        Matrix<double> points = new PointCloud(positions).ToAxes(positions);
        double originZ = points[choice.Origin, 2];
        points.SetColumn(2, (points.Column(2) - originZ) * (originZ > 0 != choice.MirrorZ ? -1 : 1));
        return points;
    }

    private Matrix<double> Uncertainties()
    {
        Network network = Fit.Network;
        Matrix<double> information = Fit.Information();
        int[] all = [.. Enumerable.Range(0, 3 * network.Count)];
        List<int> held = [3 * Origin, (3 * Origin) + 1, (3 * XAxis) + 1, .. all.Where(network.IsGiven)];
        if (network.GivenHeights == 0)
        {
            held.Add((3 * Origin) + 2);
            for (int axis = 0; axis < 2; axis++)
            {
                Vector<double> lever = Fit.Positions.Column(axis) - Fit.Positions.Column(axis).Average();
                Vector<double> tilt = Vector<double>.Build.Dense(all.Length, i => i % 3 == 2 ? lever[i / 3] : 0).Normalize(2);
                information += HeldWeight * tilt.OuterProduct(tilt);
            }
        }

        // The small weight on every coordinate turns an undetermined one into a sigma of tens of metres.
        information.SetDiagonal([.. all.Select(i => information[i, i] + (held.Contains(i) ? HeldWeight : 1e-4))]);
        Vector<double> variances = information.Inverse().Diagonal() * Fit.VarianceFactor();
        return Matrix<double>.Build.Dense(network.Count, 3, (node, axis) => held.Contains((3 * node) + axis) ? 0 : Math.Sqrt(Math.Abs(variances[(3 * node) + axis])));
    }
}
