using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Twlas.Analysis;
using Twlas.Estimation;

namespace Twlas.Tests.Estimation.Support;

/// <summary>A scene and what was measured in it, in metres, with noise if there is a source of it.</summary>
internal sealed class Trial
{
    public Trial(Scene scene, Random? noise = null, double offsetMetres = 7, double driftMps = -900)
    {
        Scene = scene;
        (Vector3D p, Vector3D v) = (scene.PositionMetres, scene.VelocityMps);
        Truth = [p.X, p.Y, p.Z, offsetMetres, driftMps, v.X, v.Y, v.Z];
        Measured = TextbookSolver.Predict(scene.Exchanges, Truth);
        for (int i = 0; noise is not null && i < Count; i++)
        {
            Exchange exchange = scene.Exchanges[i];
            double sync = Normal.Sample(noise, 0, exchange.SyncNoiseMetres);
            Measured[i] += Normal.Sample(noise, 0, exchange.RhoNoiseMetres ?? exchange.NoiseMetres) + sync;
            Measured[Count + i] += Normal.Sample(noise, 0, exchange.NoiseMetres) - sync;
        }
    }

    public Scene Scene { get; }

    public int Count => Scene.Exchanges.Count;

    /// <summary>The true state, as <see cref="TextbookSolver"/> lays it out.</summary>
    public double[] Truth { get; }

    /// <summary>Every rho, then every tau.</summary>
    public Vector<double> Measured { get; }

    public static Vector3D PositionOf(Estimate estimate) => new(estimate.XMetres, estimate.YMetres, estimate.ZMetres);

    /// <summary>The truth with the velocity that the method assumes.</summary>
    public double[] StartFor(Method method) => method is Method.Mode1 or Method.Mode2 ? Truth : [.. Truth[..5], 0, 0, 0];

    public double[] SolveByTextbook(Method method) => new TextbookSolver(Scene.Exchanges, method, Scene.HeightKnown).Solve(Measured, StartFor(method));

    public double ErrorMetres(Estimate estimate) => (PositionOf(estimate) - Scene.PositionMetres).Length;

    public SingleRoundEstimator CreateEstimator(Method method, PlaneSide side = PlaneSide.Unknown) => SingleRoundEstimator.ForAnyExchange(OptionsFor(method, side));

    public EstimatorOptions OptionsFor(Method method, PlaneSide side = PlaneSide.Unknown) => new()
    {
        Kind = Enum.Parse<EstimatorKind>(method.ToString()),
        HasHeight = Scene.HeightKnown,
        HeightMetres = (float)Scene.PositionMetres.Z,
        NoiseMetres = (float)Scene.Exchanges[0].NoiseMetres,
        Side = side,
    };

    /// <summary>Solves the round with no guess.</summary>
    public (FixStatus Status, Estimate Estimate) Solve(Method method, PlaneSide side = PlaneSide.Unknown)
    {
        SingleRoundEstimator estimator = CreateEstimator(method, side);
        return (estimator.Update(ToRound()), estimator.Estimate);
    }

    public Round ToRound()
    {
        Vector3D velocity = Scene.VelocityMps;
        Round round = new() { Count = Count, HasVelocity = true, VxMps = (float)velocity.X, VyMps = (float)velocity.Y, VzMps = (float)velocity.Z };
        for (int i = 0; i < Count; i++)
        {
            Exchange exchange = Scene.Exchanges[i];
            round.Observations[i] = new Observation
            {
                SiteIndex = i,
                AnchorXMetres = (float)exchange.AnchorMetres.X,
                AnchorYMetres = (float)exchange.AnchorMetres.Y,
                AnchorZMetres = (float)exchange.AnchorMetres.Z,
                RhoMetres = (float)Measured[i],
                TauMetres = (float)Measured[Count + i],
                RhoDelaySeconds = (float)exchange.RhoDelaySeconds,
                TauDelaySeconds = (float)exchange.TauDelaySeconds,
                SyncVarianceM2 = (float)Math.Pow(exchange.SyncNoiseMetres, 2),
                RhoVarianceM2 = (float)Math.Pow(exchange.RhoNoiseMetres ?? exchange.NoiseMetres, 2),
                TauVarianceM2 = (float)Math.Pow(exchange.NoiseMetres, 2),
            };
        }

        return round;
    }
}

/// <summary>Every method, at a fixed height and in 3D, with a broadcast request and with staggered ones.</summary>
internal sealed class EveryProblem : TheoryData<Method, bool, bool>
{
    public EveryProblem()
    {
        foreach (Method method in Enum.GetValues<Method>())
        {
            Add(method, false, false);
            Add(method, false, true);
            Add(method, true, false);
            Add(method, true, true);
        }
    }
}
