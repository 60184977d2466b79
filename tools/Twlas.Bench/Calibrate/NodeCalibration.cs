using Twlas.Bench.Tables;

namespace Twlas.Bench.Calibrate;

/// <summary>One row of the result. The names are the file's columns and the JSON keys.</summary>
/// <param name="SigmaM">The uncertainty of the bias.</param>
/// <param name="NoiseM">The scatter of one range.</param>
internal sealed record NodeCalibration(string Anchor, double BiasM, double SigmaM, double NoiseM, int? AntennaDelayTicks, int Ranges)
{
    public static void WriteCsv(TextWriter output, IEnumerable<NodeCalibration> rows)
    {
        using TableWriter table = new(output, "anchor", "bias_m", "sigma_m", "noise_m", "antenna_delay_ticks", "ranges");
        foreach (NodeCalibration row in rows)
        {
            table.Text(row.Anchor).Number(row.BiasM, 4).Number(row.SigmaM, 4).Number(row.NoiseM, 4).Number(row.AntennaDelayTicks, 0).WholeNumber(row.Ranges).EndRow();
        }
    }
}
