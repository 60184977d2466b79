namespace Twlas.Analysis;

/// <summary>The error to expect of an estimator: a bias (estimate less truth) and the scatter about it.</summary>
public sealed record Prediction
{
    internal Prediction()
    {
    }

    /// <summary>The position's variance along each axis; zero for a known height.</summary>
    public Vector3D PositionVarianceM2 { get; internal init; }

    /// <summary>The clock offset's variance, as light travel.</summary>
    public double OffsetVarianceM2 { get; internal init; }

    /// <summary>The velocity's variance along each axis; zero where it is not estimated.</summary>
    public Vector3D VelocityVarianceM2PerS2 { get; internal init; }

    /// <summary>The position's mean error.</summary>
    public Vector3D PositionBiasMetres { get; internal init; }

    /// <summary>The clock offset's mean error, as light travel.</summary>
    public double OffsetBiasMetres { get; internal init; }

    /// <summary>Bias and scatter together, over all axes.</summary>
    public double PositionRmseMetres => double.Hypot(HorizontalRmseMetres, VerticalRmseMetres);

    /// <summary>Bias and scatter together, over x and y.</summary>
    public double HorizontalRmseMetres => Math.Sqrt(
        PositionVarianceM2.X + PositionVarianceM2.Y + (PositionBiasMetres.X * PositionBiasMetres.X) + (PositionBiasMetres.Y * PositionBiasMetres.Y));

    /// <summary>Bias and scatter together, in z.</summary>
    public double VerticalRmseMetres => Math.Sqrt(PositionVarianceM2.Z + (PositionBiasMetres.Z * PositionBiasMetres.Z));

    /// <summary>Bias and scatter together, as light travel.</summary>
    public double OffsetRmseMetres => Math.Sqrt(OffsetVarianceM2 + (OffsetBiasMetres * OffsetBiasMetres));

    /// <summary>The velocity's scatter over all axes; zero where it is not estimated.</summary>
    public double VelocityRmseMps => Math.Sqrt(VelocityVarianceM2PerS2.X + VelocityVarianceM2PerS2.Y + VelocityVarianceM2PerS2.Z);
}
