using Twlas.Bench.Tables;

namespace Twlas.Bench.Paper;

/// <summary>An experiment's numbers, for its CSV file and for the page. The first column names the estimator.</summary>
internal sealed record ResultTable(IReadOnlyList<string> Columns, IReadOnlyList<(string Estimator, double?[] Values)> Rows)
{
    public static ResultTable Of(IEnumerable<AccuracyPoint> points) => new(
        [
            "estimator", "noise_m", "slot_ms", "speed_mps", "velocity_error_mps", "position_rmse_m", "position_theory_m",
            "offset_rmse_m", "offset_theory_m", "velocity_rmse_mps", "velocity_theory_mps", "refused",
        ],
        [.. points.Select(p => (p.Estimator, new[]
        {
            p.NoiseM, p.SlotMs, p.SpeedMps, p.VelocityErrorMps, p.PositionRmseM, p.PositionTheoryM,
            p.OffsetRmseM, p.OffsetTheoryM, p.VelocityRmseMps, p.VelocityTheoryMps, p.Refused,
        }))]);

    public static ResultTable Of(IEnumerable<SuccessPoint> points) => new(
        ["estimator", "start_error_m", "runs", "refused", "wrong", "success_percent", "paper_percent"],
        [.. points.Select(p => (p.Estimator, new[] { p.StartErrorM, p.Runs, p.Refused, p.Wrong, p.SuccessPercent, p.PaperPercent }))]);

    public static ResultTable Of(IEnumerable<IterationPoint> points) => new(
        ["estimator", "iterations", "position_rmse_m", "step_m", "desktop_us", "device_ms"],
        [.. points.Select(p => (p.Estimator, new double?[] { p.Iterations, p.PositionRmseM, p.StepM, p.DesktopUs, p.DeviceMs }))]);

    /// <summary>The table for reading: rounded, and without the columns that hold no information.</summary>
    public (IEnumerable<string> Columns, IEnumerable<IEnumerable<string>> Rows) ForPage()
    {
        int[] shown = [.. Enumerable.Range(0, Columns.Count - 1).Where(i => Rows.Select(row => row.Values[i]).Distinct().Count() > 1)];
        return (
            shown.Select(i => Columns[i + 1]).Prepend(Columns[0]),
            Rows.Select(row => shown.Select(i => row.Values[i] is double value ? $"{value:0.#####}" : "-").Prepend(row.Estimator)));
    }

    public string ToCsv()
    {
        using StringWriter text = new();
        using (TableWriter csv = new(text, Columns))
        {
            foreach ((string estimator, double?[] values) in Rows)
            {
                csv.Text(estimator);
                foreach (double? value in values)
                {
                    csv.Number(value is double number ? Math.Round(number, 7) : double.NaN);
                }

                csv.EndRow();
            }
        }

        return text.ToString();
    }
}
