using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Twlas.Bench.Survey;

/// <summary>What is known of a network before its ranges are fitted.</summary>
/// <param name="HeightsMetres">Per node, its z if that was measured.</param>
/// <param name="SystematicMetres">The error of a link that averaging does not remove.</param>
internal sealed record Network(IReadOnlyList<double?> HeightsMetres, double SystematicMetres)
{
    public int Count => HeightsMetres.Count;

    public int GivenHeights { get; } = HeightsMetres.Count(height => height is not null);

    /// <summary>The coordinates that ranges can determine: all but the given heights and the motions of a rigid body.</summary>
    public int Unknowns => (3 * Count) - (GivenHeights == 0 ? 6 : GivenHeights + 3);

    /// <summary>Whether an entry of the x, y, z, x, y, z... vector is a given height.</summary>
    public bool IsGiven(int coordinate) => coordinate % 3 == 2 && HeightsMetres[coordinate / 3] is not null;
}

/// <summary>Node positions at a local minimum of the weighted range residuals, in whatever frame the start was in.</summary>
internal sealed class NetworkFit : ILinkFit
{
    private const int MaxIterations = 80;
    private const double SettledCost = 1e-5;

    /// <summary>Runs Levenberg-Marquardt, whose damping also holds the frame still, unless the start is a minimum already.</summary>
    public NetworkFit(Network network, IReadOnlyList<Link> links, Matrix<double> start, bool settle = true)
    {
        Network = network;
        Links = links;
        Positions = start.MapIndexed((node, axis, value) => axis == 2 ? network.HeightsMetres[node] ?? value : value, Zeros.Include);
        Cost = CostAt(Positions);
        double damping = 1;
        for (int iteration = 0; settle && iteration < MaxIterations; iteration++)
        {
            (Matrix<double> normal, Vector<double> gradient) = NormalEquations();
            normal.SetDiagonal(normal.Diagonal() + damping);
            Vector<double> step = normal.Cholesky().Solve(gradient);
            Matrix<double> moved = Positions.MapIndexed((node, axis, value) => value + step[(3 * node) + axis], Zeros.Include);
            double gain = Cost - CostAt(moved);
            damping = gain > 0 ? Math.Max(damping / 5, 1e-4) : damping * 10;
            if (gain > 0)
            {
                (Positions, Cost) = (moved, Cost - gain);
            }

            if (Math.Abs(gain) < SettledCost)
            {
                break;
            }
        }
    }

    public Network Network { get; }

    public IReadOnlyList<Link> Links { get; }

    /// <summary>A row of x, y and z per node, in metres.</summary>
    public Matrix<double> Positions { get; }

    public double Cost { get; }

    public int Redundancy => Links.Count - Network.Unknowns;

    public double DistanceMetres(int first, int second) => Distance(Positions, first, second);

    public double ResidualMetres(Link link) => link.RangeMetres - DistanceMetres(link.First, link.Second);

    /// <summary>The information that the links hold about the coordinates. It is singular: they say nothing of the frame.</summary>
    public Matrix<double> Information() => NormalEquations().Normal;

    public double[] StandardisedResiduals()
    {
        Matrix<double> information = Information();
        information.SetDiagonal(information.Diagonal() + 1e-4);
        Cholesky<double> factor = information.Cholesky();
        return [.. Links.Select(link =>
        {
            Vector<double> row = Vector<double>.Build.DenseOfIndexed(3 * Network.Count, Derivatives(link));
            double checkedShare = 1 - (row * factor.Solve(row));
            return checkedShare < 0.01 ? 0 : ResidualMetres(link) / link.SigmaMetres(Network.SystematicMetres) / Math.Sqrt(checkedShare);
        })];
    }

    private static double Distance(Matrix<double> positions, int first, int second)
    {
        (double x, double y, double z) = (positions[first, 0] - positions[second, 0], positions[first, 1] - positions[second, 1], positions[first, 2] - positions[second, 2]);
        return Math.Sqrt((x * x) + (y * y) + (z * z));
    }

    private double CostAt(Matrix<double> positions) =>
        Links.Sum(link => Math.Pow((link.RangeMetres - Distance(positions, link.First, link.Second)) / link.SigmaMetres(Network.SystematicMetres), 2));

    private (Matrix<double> Normal, Vector<double> Gradient) NormalEquations()
    {
        Matrix<double> normal = Matrix<double>.Build.Dense(3 * Network.Count, 3 * Network.Count);
        Vector<double> gradient = Vector<double>.Build.Dense(3 * Network.Count);
        foreach (Link link in Links)
        {
            (int Coordinate, double Slope)[] derivatives = Derivatives(link);
            double residual = ResidualMetres(link) / link.SigmaMetres(Network.SystematicMetres);
            foreach ((int row, double slope) in derivatives)
            {
                gradient[row] += slope * residual;
                foreach ((int column, double other) in derivatives)
                {
                    normal[row, column] += slope * other;
                }
            }
        }

        return (normal, gradient);
    }

    /// <summary>Of the link's length in sigmas, by the six coordinates of its ends.</summary>
    private (int Coordinate, double Slope)[] Derivatives(Link link)
    {
        double scale = 1 / (Math.Max(DistanceMetres(link.First, link.Second), 1e-9) * link.SigmaMetres(Network.SystematicMetres));
        (int, double)[] derivatives = new (int, double)[6];
        for (int axis = 0; axis < 3; axis++)
        {
            double slope = scale * (Positions[link.First, axis] - Positions[link.Second, axis]);
            (int first, int second) = ((3 * link.First) + axis, (3 * link.Second) + axis);
            derivatives[axis] = (first, Network.IsGiven(first) ? 0 : slope);
            derivatives[3 + axis] = (second, Network.IsGiven(second) ? 0 : -slope);
        }

        return derivatives;
    }
}
