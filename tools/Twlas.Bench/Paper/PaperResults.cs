using Twlas.Analysis;

namespace Twlas.Bench.Paper;

/// <summary>Every experiment of the paper. Apart from desktop times, the same runs and seed give the same results.</summary>
internal sealed record PaperResults(
    int Runs,
    int Seed,
    IReadOnlyList<AccuracyPoint> Noise,
    IReadOnlyList<AccuracyPoint> Speed,
    IReadOnlyList<AccuracyPoint> Slots,
    IReadOnlyList<AccuracyPoint> VelocityError,
    IReadOnlyList<SuccessPoint> Success,
    IReadOnlyList<IterationPoint> Iterations)
{
    public const int PaperRuns = 40_000;

    private static readonly double[] NoisesMetres = [0.01, 0.03, 0.1, 0.3, 1, 3, 10];
    private static readonly double[] SpeedsMps = [0, 10, 20, 30, 40, 50];
    private static readonly double[] SlotsSeconds = [0.005, 0.01, 0.02];
    private static readonly double[] VelocityErrorsMps = [0, 4, 8, 12, 16, 20];
    private static readonly Method[] Modes = [Method.Mode1, Method.Mode2];

    /// <param name="runs">For each point of a curve. As in the paper, the success table takes 2.5 times as many and the iterations a quarter.</param>
    /// <param name="report">Told the share done.</param>
    public static PaperResults Run(int runs, int seed, Action<double> report)
    {
        List<(int Runs, Action Work)> jobs = [];

        // Each setting has its own seed, which the estimators at that setting share, so that they see the same rounds.
        Random seeds = new(seed);
        Dictionary<AccuracyExperiment, int> seedOfSetting = [];
        AccuracyPoint[] noise = Curves(from method in Modes.Append(Method.OneWay) from metres in NoisesMetres select new AccuracyExperiment(method) { NoiseMetres = metres });
        AccuracyPoint[] speed = Curves(from method in Modes from mps in SpeedsMps select new AccuracyExperiment(method) { SpeedMps = mps });
        AccuracyPoint[] slots = Curves(
            from method in new[] { Method.Stationary, Method.Mode1 }
            from seconds in SlotsSeconds
            from mps in SpeedsMps
            select new AccuracyExperiment(method) { SlotSeconds = seconds, SpeedMps = mps });
        AccuracyPoint[] velocityError = Curves(VelocityErrorsMps.Select(mps => new AccuracyExperiment(Method.Mode1) { VelocityErrorMps = mps }));
        SuccessPoint[] success = Schedule(SuccessExperiment.Table, runs * 5 / 2, _ => seeds.Next(), (cell, count, cellSeed) => cell.Run(count, cellSeed));

        long total = jobs.Sum(job => (long)job.Runs), done = 0;
        Parallel.ForEach(jobs, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, job =>
        {
            job.Work();
            report((double)Interlocked.Add(ref done, job.Runs) / total);
        });

        // Timed, so it runs alone.
        int iterationSeed = seeds.Next();
        IterationPoint[] iterations = [.. Modes.SelectMany(method => IterationExperiment.Run(method, Math.Max(1, runs / 4), iterationSeed))];
        return new PaperResults(runs, seed, noise, speed, slots, velocityError, success, iterations);

        AccuracyPoint[] Curves(IEnumerable<AccuracyExperiment> points) => Schedule([.. points], runs, SeedOf, (point, count, pointSeed) => point.Run(count, pointSeed));

        int SeedOf(AccuracyExperiment point)
        {
            AccuracyExperiment setting = point with { Method = default };
            seedOfSetting.TryAdd(setting, seeds.Next());
            return seedOfSetting[setting];
        }

        TResult[] Schedule<T, TResult>(IReadOnlyList<T> experiments, int count, Func<T, int> seedOf, Func<T, int, int, TResult> run)
        {
            TResult[] results = new TResult[experiments.Count];
            foreach ((int index, T experiment) in experiments.Index())
            {
                int experimentSeed = seedOf(experiment);
                jobs.Add((count, () => results[index] = run(experiment, count, experimentSeed)));
            }

            return results;
        }
    }
}
