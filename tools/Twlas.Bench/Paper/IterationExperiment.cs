using System.Diagnostics;
using Twlas.Analysis;
using Twlas.Bench.Solve;
using Twlas.Estimation;
using Twlas.Metering;

namespace Twlas.Bench.Paper;

/// <summary>Where the solve stands after so many iterations.</summary>
/// <param name="StepM">The RMS length of that iteration's step in position.</param>
/// <param name="DesktopUs">The median time of the iterations so far on this computer, with the instruction counting that twlas adds.</param>
/// <param name="DeviceMs">Their mean time on an ESP32, by the simulator's model.</param>
internal sealed record IterationPoint(string Estimator, int Iterations, double PositionRmseM, double StepM, double DesktopUs, double DeviceMs);

/// <summary>Iterates a fixed number of times from a guess 50 m off, with no test of convergence, as in the paper's section V-F.</summary>
internal static class IterationExperiment
{
    public const int MostIterations = 10;
    public const double StartErrorMetres = 50;

    /// <summary>The step below which the paper stops.</summary>
    public const double ThresholdMetres = PaperScene.UsualNoiseMetres / 10;

    private const int MostTimedRuns = 10_000;

    public static IReadOnlyList<IterationPoint> Run(Method method, int runs, int seed)
    {
        PaperScene scene = new(seed, PaperScene.UsualNoiseMetres);
        StampSolver solver = scene.CreateSolver(method);
        RoundProblem problem = solver.Estimator.Problem;
        Progress[] after = [.. Enumerable.Range(0, MostIterations).Select(_ => new Progress(Math.Min(runs, MostTimedRuns)))];
        for (int run = 0; run < runs; run++)
        {
            scene.Next();
            Vector3D truth = scene.PositionMetres - scene.Stamps[0].AnchorMetres;
            Vector3D guess = truth + scene.AnyDirection(StartErrorMetres);
            problem.Load(solver.Reduce(scene.Stamps, scene.VelocityMps));
            problem.Start((float)guess.X, (float)guess.Y, 0, 0, 0);
            double desktopUs = 0, startDeviceUs = Meter.Microseconds;
            foreach (Progress progress in after)
            {
                long start = Stopwatch.GetTimestamp();
                problem.Iterate();
                desktopUs += (Stopwatch.GetTimestamp() - start) * 1e6 / Stopwatch.Frequency;

                // The last runs are kept, by when the JIT has optimised the kernel.
                progress.DesktopUs[run % progress.DesktopUs.Length] = desktopUs;
                progress.DeviceUs += Meter.Microseconds - startDeviceUs;
                progress.Error.Add((new Vector3D(problem.XMetres, problem.YMetres) - truth).Length);
                progress.Step.Add(Math.Sqrt(problem.PositionStepM2));
            }
        }

        return [.. after.Select((progress, i) => new IterationPoint(
            Reporting.Options.NameOf(method), i + 1, progress.Error.Value, progress.Step.Value,
            MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace(progress.DesktopUs), progress.DeviceUs / runs / 1000))];
    }

    private sealed class Progress(int timedRuns)
    {
        public RootMeanSquare Error { get; } = new();

        public RootMeanSquare Step { get; } = new();

        public double[] DesktopUs { get; } = new double[timedRuns];

        public double DeviceUs { get; set; }
    }
}
