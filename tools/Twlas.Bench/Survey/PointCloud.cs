using MathNet.Numerics.LinearAlgebra;

namespace Twlas.Bench.Survey;

/// <summary>The centre and principal axes of points given as rows.</summary>
internal sealed class PointCloud
{
    public PointCloud(Matrix<double> points)
    {
        Centre = points.ColumnSums() / points.RowCount;
        Matrix<double> centred = Centred(points);

        // The eigenvalues come in ascending order.
        Matrix<double> vectors = centred.TransposeThisAndMultiply(centred).Evd(Symmetricity.Symmetric).EigenVectors;
        Axes = Matrix<double>.Build.DenseOfColumnVectors(vectors.EnumerateColumns().Reverse());
        Extents = [.. ToAxes(points).EnumerateColumns().Select(along => along.Maximum() - along.Minimum())];
    }

    public Vector<double> Centre { get; }

    /// <summary>Unit vectors as columns, from the longest direction to the thinnest.</summary>
    public Matrix<double> Axes { get; }

    /// <summary>From end to end along each axis.</summary>
    public IReadOnlyList<double> Extents { get; }

    /// <summary>The normal of the plane that fits best, pointing up.</summary>
    public Vector<double> Normal => Axes.Column(2) * (Axes[2, 2] < 0 ? -1 : 1);

    public Matrix<double> ToAxes(Matrix<double> points) => Centred(points) * Axes;

    /// <summary>Each point's signed distance above the plane that fits best.</summary>
    public Vector<double> Above(Matrix<double> points) => Centred(points) * Normal;

    /// <summary>The points' mirror images in that plane.</summary>
    public Matrix<double> Reflect(Matrix<double> points) => points - (2 * Above(points).OuterProduct(Normal));

    private Matrix<double> Centred(Matrix<double> points) => points.MapIndexed((_, axis, value) => value - Centre[axis], Zeros.Include);
}
