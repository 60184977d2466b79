using MathNet.Numerics.LinearAlgebra;

namespace Twlas.Analysis;

/// <summary>
/// The error analysis of Zhao, Zhang, Cui and Lu, "Optimal Two-way TOA Localization and Synchronization for Moving
/// User Devices with Clock Drift". Every member returns null for a scene that does not determine the unknowns.
/// </summary>
public static class ErrorAnalysis
{
    /// <summary>Correlation with the other unknowns may inflate a variance this much before it counts as infinite.</summary>
    private const double LargestInflation = 1e11;

    /// <summary>The Cramér-Rao bound: the least scatter of any unbiased estimator of the method's unknowns.</summary>
    /// <exception cref="ArgumentException">A noise is not positive, or a number is not finite.</exception>
    public static Prediction? Bound(Scene scene, Method method) =>
        Predict(scene, method) is { } prediction ? prediction with { PositionBiasMetres = default, OffsetBiasMetres = 0 } : null;

    /// <summary>The bound, with the bias that the method suffers if it ignores the tag's motion.</summary>
    /// <exception cref="ArgumentException">A noise is not positive, or a number is not finite.</exception>
    public static Prediction? Predict(Scene scene, Method method)
    {
        ArgumentNullException.ThrowIfNull(scene);
        return Analyse(scene, method, method is Method.Mode1 or Method.Mode2 ? scene.VelocityMps : default);
    }

    /// <summary>The bias and scatter of Mode 1 when it is given a velocity other than the scene's.</summary>
    /// <exception cref="ArgumentException">A noise is not positive, or a number is not finite.</exception>
    public static Prediction? PredictWithVelocity(Scene scene, Vector3D givenVelocityMps)
    {
        ArgumentNullException.ThrowIfNull(scene);
        return Analyse(scene, Method.Mode1, givenVelocityMps);
    }

    private static Prediction? Analyse(Scene scene, Method method, Vector3D assumedVelocityMps)
    {
        Validate(scene, assumedVelocityMps);
        if (scene.Exchanges.Count == 0)
        {
            return null;
        }

        LinearModel model = new(scene, method, assumedVelocityMps);
        Matrix<double> information = model.Design.TransposeThisAndMultiply(model.Design);
        Matrix<double> covariance = information.Inverse();
        for (int i = 0; i < covariance.RowCount; i++)
        {
            // At least 1 in exact arithmetic; a singular matrix gives NaN, or rounding noise of either sign.
            if (covariance[i, i] * information[i, i] is not (> 0.5 and < LargestInflation))
            {
                return null;
            }
        }

        Vector<double> variance = covariance.Diagonal();
        Vector<double> bias = covariance * model.Design.TransposeThisAndMultiply(model.Residual);
        int offset = model.Dimensions;
        return new Prediction
        {
            PositionVarianceM2 = Axes(variance, 0),
            OffsetVarianceM2 = variance[offset],
            VelocityVarianceM2PerS2 = method == Method.Mode2 ? Axes(variance, offset + 2) : default,
            PositionBiasMetres = Axes(bias, 0),
            OffsetBiasMetres = bias[offset],
        };

        Vector3D Axes(Vector<double> values, int first) => new(values[first], values[first + 1], scene.HeightKnown ? 0 : values[first + 2]);
    }

    private static void Validate(Scene scene, Vector3D assumedVelocityMps)
    {
        double sum = scene.PositionMetres.Length + scene.VelocityMps.Length + assumedVelocityMps.Length;
        foreach (Exchange exchange in scene.Exchanges)
        {
            if (exchange.NoiseMetres <= 0 || exchange.RhoNoiseMetres <= 0 || exchange.SyncNoiseMetres < 0)
            {
                throw new ArgumentException("A stamp's noise must be positive, and sync noise must not be negative.", nameof(scene));
            }

            sum += exchange.AnchorMetres.Length + exchange.TauDelaySeconds + exchange.RhoDelaySeconds
                + exchange.NoiseMetres + (exchange.RhoNoiseMetres ?? 0) + exchange.SyncNoiseMetres;
        }

        if (!double.IsFinite(sum))
        {
            throw new ArgumentException("Every position, velocity, delay and noise must be finite.", nameof(scene));
        }
    }
}
