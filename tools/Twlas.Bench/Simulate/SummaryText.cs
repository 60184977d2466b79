using Twlas.Bench.Reporting;
using Twlas.Settings;
using Twlas.Simulation.Scoring;

namespace Twlas.Bench.Simulate;

/// <summary>A run's result for the terminal. The report shows the same rows.</summary>
internal static class SummaryText
{
    public static string Figure(double value, string format, string unit = "") => double.IsFinite(value) ? $"{value.ToString(format, null)} {unit}".TrimEnd() : "-";

    public static string Headline(RunSummary run)
    {
        IEnumerable<string> counts = run.Nodes.CountBy(node => node.Role == NodeRole.Primary ? NodeRole.Anchor : node.Role)
            .Select(count => $"{count.Value} {RunSummary.NameOf(count.Key)}{(count.Value == 1 ? "" : "s")}");
        return $"{string.Join(", ", counts)}; {run.Seconds:0.###} s, seed {run.Seed}, CPU scale {run.CpuScale:0.###}";
    }

    /// <summary>The header first, then a row per figure, with a column for the tags, the listeners and the bound where there are any.</summary>
    public static IEnumerable<string[]> AccuracyRows(RunSummary run)
    {
        AccuracySummary[] groups = [.. new[] { run.Tags, run.Listeners }.OfType<AccuracySummary>()];
        string?[] titles = [run.Tags is null ? null : "tags", run.Listeners is null ? null : "listeners", run.Bound is null ? null : $"Cramer-Rao bound, one {run.Bound.Estimator} round"];
        return groups.Length == 0 ? [] :
        [
            ["", .. titles.OfType<string>()],
            Row("Position RMSE", group => Figure(group.PositionRmseM, "0.000", "m"), Figure(run.Bound?.PositionRmseM ?? 0, "0.000", "m")),
            Row("Velocity RMSE", group => Figure(group.VelocityRmseMps, "0.00", "m/s"), Figure(run.Bound?.VelocityRmseMps ?? 0, "0.00", "m/s")),
            Row("Clock RMSE", group => Figure(group.ClockRmseNs, "0.00", "ns"), Figure(run.Bound?.ClockRmseNs ?? 0, "0.00", "ns")),
            Row("Horizontal RMSE", group => Figure(group.HorizontalRmseM, "0.000", "m")),
            Row("Worst error", group => Figure(group.WorstErrorM, "0.00", "m")),
            Row("Inside the 95 % region", group => Figure(100 * group.ShareInside95, "0.0", "%")),
            Row("Confident but 1 m wrong", group => $"{group.ConfidentWrongFixes}"),
            Row("Fixes / rounds", group => $"{group.Fixes} / {group.Rounds}"),
            Row("Slowest fix rate", group => Figure(group.FixRateHz, "0.00", "Hz")),
            Row("Latency", group => Figure(group.LatencyMs, "0.0", "ms")),
            Row("First fix", group => Figure(group.FirstFixS, "0.00", "s")),
            Row("Longest gap", group => Figure(group.LongestGapS, "0.00", "s")),
        ];

        string[] Row(string label, Func<AccuracySummary, string> cell, string bound = "") => [label, .. groups.Select(cell), .. run.Bound is null ? [] : new[] { bound }];
    }

    public static IEnumerable<string> Notes(RunSummary run)
    {
        yield return $"Late transmissions: {run.LateTransmissions}, {run.LateTransmissionsOnceSettled} once settled (from {run.SettledFromS:0.###} s).";
        yield return $"Frames: {run.Frames}, {run.CollidedFrames} collided, {run.ScheduledCollisionsOnceSettled} between scheduled rounds once settled.";
        EstimatedCurrent[] currents = [.. run.Nodes.Where(node => node.Role == NodeRole.Tag).Select(node => node.EstimatedCurrent)];
        if (currents.Length > 0)
        {
            yield return $"Mean tag current, an estimate from data sheets: {Mean(current => current.TotalMa)} (radio {Mean(current => current.RadioMa)}, ESP32 {Mean(current => current.Esp32Ma)}).";
        }

        if (run.Memory is { } memory)
        {
            yield return $"Managed memory: {memory.EarlyBytes / 1e6:0.00} MB a tenth of the way in, {memory.EndBytes / 1e6:0.00} MB at the end.";
        }

        string Mean(Func<EstimatedCurrent, double> part) => Figure(currents.Average(part), "0.0", "mA");
    }

    public static void Write(TextWriter output, RunSummary run, IReadOnlyList<ScoredFix> fixes)
    {
        output.WriteLine($"{Warnings.Printable(run.Scenario)}: {Headline(run)}");
        if (fixes.Count > 0)
        {
            output.WriteLine("\n    time_s   node       x_m       y_m       z_m   sigma_m   error_m  clock_error_ns");
        }

        foreach (ScoredFix fix in fixes)
        {
            output.WriteLine($"{fix.Seconds,10:0.000}{fix.Node.Id,7}{fix.Position.X,10:0.000}{fix.Position.Y,10:0.000}{fix.Position.Z,10:0.000}"
                + $"{fix.SigmaMetres,10:0.000}{fix.ErrorMetres,10:0.000}{Figure(fix.ClockErrorNs, "0.00"),16}");
        }

        output.WriteLine();
        foreach (string[] row in AccuracyRows(run))
        {
            output.WriteLine((row[0].PadRight(26) + string.Concat(row.Skip(1).Select(cell => (cell + " ").PadRight(16)))).TrimEnd());
        }

        output.WriteLine();
        foreach (string note in Notes(run))
        {
            output.WriteLine(note);
        }
    }
}
