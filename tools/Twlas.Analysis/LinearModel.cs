using MathNet.Numerics.LinearAlgebra;

namespace Twlas.Analysis;

/// <summary>
/// A scene linearised about the true position and an assumed velocity. The unknowns are position, offset, then drift
/// and velocity where the method has them. Rows are whitened, so the Fisher information is G'G.
/// </summary>
internal sealed class LinearModel
{
    public LinearModel(Scene scene, Method method, Vector3D assumedVelocityMps)
    {
        Dimensions = scene.HeightKnown ? 2 : 3;
        bool hasDrift = method != Method.OneWay || scene.Exchanges.Any(exchange => exchange.RhoDelaySeconds != 0);
        int unknowns = Dimensions + 1 + (hasDrift ? 1 : 0) + (method == Method.Mode2 ? Dimensions : 0);
        int anchors = scene.Exchanges.Count;
        Design = Matrix<double>.Build.Dense(2 * anchors, unknowns);
        Residual = Vector<double>.Build.Dense(2 * anchors);
        for (int i = 0; i < anchors; i++)
        {
            Exchange exchange = scene.Exchanges[i];
            double[] rho = Row(scene, assumedVelocityMps, exchange.AnchorMetres, exchange.RhoDelaySeconds, clockSign: -1);
            double[] tau = Row(scene, assumedVelocityMps, exchange.AnchorMetres, exchange.TauDelaySeconds, clockSign: 1);

            // The Cholesky factor of the pair's covariance, [[a, 0], [b, c]].
            double a = double.Hypot(exchange.RhoNoiseMetres ?? exchange.NoiseMetres, exchange.SyncNoiseMetres);
            double b = -exchange.SyncNoiseMetres * exchange.SyncNoiseMetres / a;
            double c = Math.Sqrt((exchange.NoiseMetres * exchange.NoiseMetres) + (exchange.SyncNoiseMetres * exchange.SyncNoiseMetres) - (b * b));
            for (int j = 0; j < rho.Length; j++)
            {
                rho[j] /= a;
                tau[j] = method == Method.OneWay ? 0 : (tau[j] - (b * rho[j])) / c;
            }

            for (int j = 0; j < unknowns; j++)
            {
                Design[i, j] = rho[j];
                Design[anchors + i, j] = tau[j];
            }

            Residual[i] = rho[^1];
            Residual[anchors + i] = tau[^1];
        }
    }

    public int Dimensions { get; }

    /// <summary>The paper's G: every rho, then every tau.</summary>
    public Matrix<double> Design { get; }

    /// <summary>What a noiseless round measures less what the assumed velocity predicts.</summary>
    public Vector<double> Residual { get; }

    /// <summary>One stamp's derivatives by every unknown of Mode 2, then its residual.</summary>
    private static double[] Row(Scene scene, Vector3D assumedVelocityMps, Vector3D anchorMetres, double delaySeconds, double clockSign)
    {
        Vector3D assumed = scene.PositionMetres + (assumedVelocityMps * delaySeconds) - anchorMetres;
        double residual = (scene.PositionMetres + (scene.VelocityMps * delaySeconds) - anchorMetres).Length - assumed.Length;

        // On top of an anchor there is no line of sight, and the stamp tells only of the clock.
        Vector3D sight = assumed.Length > 0 ? assumed * (1 / assumed.Length) : default;
        Vector3D rate = sight * delaySeconds;
        return scene.HeightKnown
            ? [sight.X, sight.Y, clockSign, clockSign * delaySeconds, rate.X, rate.Y, residual]
            : [sight.X, sight.Y, sight.Z, clockSign, clockSign * delaySeconds, rate.X, rate.Y, rate.Z, residual];
    }
}
