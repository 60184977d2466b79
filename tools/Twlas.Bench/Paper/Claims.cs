namespace Twlas.Bench.Paper;

/// <summary>Something the paper states, where it states it, and what these runs found.</summary>
internal sealed record Claim(string Source, string Paper, string Ours);

/// <summary>The paper's findings in our words, each beside the figure that tests it.</summary>
internal sealed class Claims(PaperResults results)
{
    public IEnumerable<Claim> All => [.. Noise, .. Speed, .. Slots, .. VelocityError, .. Success, .. Iterations];

    public IEnumerable<Claim> Noise
    {
        get
        {
            AccuracyPoint[] usual = [.. results.Noise.Where(point => point.NoiseM == PaperScene.UsualNoiseMetres)];
            return
            [
                new("V-B", "Both modes reach the bound, for noise from 0.01 to 10 m.", $"{Agreement(results.Noise)}, one-way included."),
                new("V-B", "Mode 1 beats Mode 2, which beats one-way.",
                    $"At 0.1 m: position {Join(usual.Select(point => $"{point.PositionRmseM:F4}"))} m; offset {Join(usual.Select(point => $"{point.OffsetRmseM:F4}"))} m."),
            ];
        }
    }

    public IEnumerable<Claim> Speed =>
    [
        new("V-B", "Neither mode's error depends on the speed.", $"From 0 to 50 m/s, Mode 1 is {Span(results.Speed, "mode1")} and Mode 2 {Span(results.Speed, "mode2")}."),
    ];

    public IEnumerable<Claim> Slots
    {
        get
        {
            AccuracyPoint[] stationary = [.. results.Slots.Where(point => point.Estimator == "stationary")];
            string fastest = Join(stationary.Where(point => point.SpeedMps == 50).Select(point => $"{point.PositionRmseM:F3}"));
            return
            [
                new("V-C", "Ignoring motion costs more with speed and slot length, as predicted.", $"At 50 m/s, {fastest} m for 5, 10, 20 ms. {Agreement(stationary)}."),
                new("V-C", "Mode 1 stays the same throughout.", $"It is {Span(results.Slots, "mode1")}."),
            ];
        }
    }

    public IEnumerable<Claim> VelocityError =>
    [
        new("V-D", "A wrong velocity harms Mode 1 as predicted.", $"{results.VelocityError[^1].PositionRmseM:F3} m when 20 m/s wrong. {Agreement(results.VelocityError)}."),
    ];

    public IEnumerable<Claim> Success
    {
        get
        {
            SuccessPoint[] far = [.. results.Success.Where(point => point.StartErrorM == 200)];
            return
            [
                new("Table II", $"From a guess 200 m off, Modes 1 and 2 succeed in {Percents(far.Select(point => point.PaperPercent))}.",
                    $"{Percents(far.Select(point => (double?)point.SuccessPercent))}. With no guess: {Percents(results.Success.Where(point => point.StartErrorM is null).Select(point => (double?)point.SuccessPercent))}."),
            ];
        }
    }

    public IEnumerable<Claim> Iterations
    {
        get
        {
            IterationPoint[] mode2 = [.. results.Iterations.Where(point => point.Estimator == "mode2")];
            IterationPoint? belowThreshold = mode2.FirstOrDefault(point => point.StepM < IterationExperiment.ThresholdMetres);
            return
            [
                new("V-F", "From 50 m off, the error is stable after 2 iterations.", $"Mode 2 after 1, 2, 3 and 10: {Join(mode2[..3].Append(mode2[^1]).Select(point => $"{point.PositionRmseM:F3}"))} m."),
                new("V-F", "After the 2nd iteration the step is below a tenth of the noise.",
                    $"Mode 2's RMS step is first below it in iteration {(belowThreshold is null ? "none" : belowThreshold.Iterations)}; in the 3rd it is {mode2[2].StepM:F3} m."),
                new("V-F", "Ten iterations of Mode 2 take about 420 us on a Core i5-10600K.", $"{mode2[^1].DesktopUs:F1} us on this computer; {mode2[^1].DeviceMs:F0} ms modelled on an ESP32."),
            ];
        }
    }

    /// <summary>The furthest that position or offset lies from the theory, as a share of it.</summary>
    public static double WorstDeparture(IEnumerable<AccuracyPoint> points) =>
        points.Max(point => Math.Max(Math.Abs((point.PositionRmseM / point.PositionTheoryM) - 1), Math.Abs((point.OffsetRmseM / point.OffsetTheoryM) - 1)));

    private static string Agreement(IReadOnlyList<AccuracyPoint> points)
    {
        int refused = points.Sum(point => point.Refused);
        return $"Position and offset are within {100 * WorstDeparture(points):F1} % of the theory" + (refused > 0 ? $" ({refused} runs refused)" : "");
    }

    private static string Span(IEnumerable<AccuracyPoint> points, string estimator)
    {
        double[] metres = [.. points.Where(point => point.Estimator == estimator).Select(point => point.PositionRmseM)];
        return $"{metres.Min():F4} to {metres.Max():F4} m";
    }

    private static string Percents(IEnumerable<double?> percents) => string.Join(" and ", percents.Select(percent => $"{percent:0.###} %"));

    private static string Join(IEnumerable<string> values) => string.Join(", ", values);
}
