using Twlas.Analysis;
using Twlas.Bench.Solve;

namespace Twlas.Bench.Paper;

/// <summary>One point of an error curve: what was set, then the RMSE that came out beside the theory's.</summary>
/// <param name="SpeedMps">Null where it is drawn at random.</param>
/// <param name="Refused">Runs that gave no fix, and so are not in the RMSE.</param>
internal sealed record AccuracyPoint(
    string Estimator,
    double NoiseM,
    double SlotMs,
    double? SpeedMps,
    double VelocityErrorMps,
    double PositionRmseM,
    double PositionTheoryM,
    double OffsetRmseM,
    double OffsetTheoryM,
    double? VelocityRmseMps,
    double? VelocityTheoryMps,
    int Refused);

/// <summary>Runs one estimator, with no guess, at one setting of the paper's scene.</summary>
internal sealed record AccuracyExperiment(Method Method)
{
    /// <summary>The theory varies only with the scene, not the noise, so its mean settles in fewer runs.</summary>
    private const int MostTheoryRuns = 10_000;

    public double NoiseMetres { get; init; } = PaperScene.UsualNoiseMetres;

    public double SlotSeconds { get; init; } = PaperScene.UsualSlotSeconds;

    public double? SpeedMps { get; init; }

    /// <summary>How far the velocity given to Mode 1 is from the truth.</summary>
    public double VelocityErrorMps { get; init; }

    public AccuracyPoint Run(int runs, int seed)
    {
        PaperScene scene = new(seed, NoiseMetres, SlotSeconds, SpeedMps);
        StampSolver solver = scene.CreateSolver(Method);
        Errors measured = new(), theory = new();
        for (int run = 0; run < runs; run++)
        {
            scene.Next();
            Vector3D givenMps = scene.VelocityMps + scene.AnyDirection(VelocityErrorMps);
            Solution fix = solver.Solve(scene.Stamps, givenMps);
            if (fix.Status == FixStatus.Ok)
            {
                measured.Add(
                    (fix.PositionMetres - scene.PositionMetres).Length,
                    (fix.OffsetSeconds - scene.OffsetSeconds) * StampSolver.LightMps,
                    ((fix.VelocityMps ?? default) - scene.VelocityMps).Length);
            }

            if (run < MostTheoryRuns && Predict(scene.Truth, givenMps) is { } predicted)
            {
                theory.Add(predicted.PositionRmseMetres, predicted.OffsetRmseMetres, predicted.VelocityRmseMps);
            }
        }

        bool hasVelocity = Method == Method.Mode2;
        return new AccuracyPoint(
            Reporting.Options.NameOf(Method), NoiseMetres, SlotSeconds * 1000, SpeedMps, VelocityErrorMps,
            measured.Position.Value, theory.Position.Value, measured.Offset.Value, theory.Offset.Value,
            hasVelocity ? measured.Velocity.Value : null, hasVelocity ? theory.Velocity.Value : null, runs - measured.Position.Count);
    }

    private Prediction? Predict(Scene truth, Vector3D givenMps) =>
        Method == Method.Mode1 ? ErrorAnalysis.PredictWithVelocity(truth, givenMps) : ErrorAnalysis.Predict(truth, Method);

    private sealed class Errors
    {
        public RootMeanSquare Position { get; } = new();

        public RootMeanSquare Offset { get; } = new();

        public RootMeanSquare Velocity { get; } = new();

        public void Add(double positionMetres, double offsetMetres, double velocityMps)
        {
            Position.Add(positionMetres);
            Offset.Add(offsetMetres);
            Velocity.Add(velocityMps);
        }
    }
}
