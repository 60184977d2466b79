using MathNet.Numerics.LinearAlgebra;
using Twlas.Bench.Survey;

namespace Twlas.Bench.Calibrate;

/// <summary>Explains each link's error as the sum of a bias at either end, by weighted least squares.</summary>
internal sealed class DelayFit : ILinkFit
{
    private readonly Func<Link, double> _errorMetres;
    private readonly Matrix<double> _design;
    private readonly Matrix<double> _covariance;
    private readonly Vector<double> _residuals;

    /// <param name="errorMetres">A link's measured minus true length.</param>
    /// <param name="systematicMetres">The error of a link that averaging does not remove.</param>
    public DelayFit(int nodes, IReadOnlyList<Link> links, Func<Link, double> errorMetres, double systematicMetres)
    {
        Links = links;
        _errorMetres = errorMetres;
        _design = Matrix<double>.Build.Dense(links.Count, nodes, (row, node) => links[row].Touches(node) ? 1 / links[row].SigmaMetres(systematicMetres) : 0);
        Vector<double> errors = Vector<double>.Build.DenseOfEnumerable(links.Select(link => errorMetres(link) / link.SigmaMetres(systematicMetres)));

        // Only a loop of odd length tells one end of a link from the other; without one, this term leaves a sigma of many metres.
        _covariance = (_design.TransposeThisAndMultiply(_design) + (1e-4 * Matrix<double>.Build.DenseIdentity(nodes))).Inverse();
        BiasesMetres = _covariance * _design.TransposeThisAndMultiply(errors);
        _residuals = errors - (_design * BiasesMetres);
    }

    public IReadOnlyList<Link> Links { get; }

    public Vector<double> BiasesMetres { get; }

    public double Cost => _residuals * _residuals;

    public int Redundancy => Links.Count - BiasesMetres.Count;

    public double SigmaMetres(int node) => Math.Sqrt(_covariance[node, node] * this.VarianceFactor());

    public double ResidualMetres(Link link) => _errorMetres(link) - BiasesMetres[link.First] - BiasesMetres[link.Second];

    public double[] StandardisedResiduals() => [.. _design.EnumerateRows().Select((row, i) =>
        1 - (row * _covariance * row) is > 0.01 and double checkedShare ? _residuals[i] / Math.Sqrt(checkedShare) : 0)];
}
