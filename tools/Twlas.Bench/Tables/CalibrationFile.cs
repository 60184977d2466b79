using Twlas.Bench.Cli;

namespace Twlas.Bench.Tables;

/// <summary>One node's calibration.</summary>
/// <param name="BiasMetres">How much too long its ranges read: measured minus true.</param>
/// <param name="NoiseMetres">The scatter of one range, if it was measured.</param>
/// <param name="AntennaDelayTicks">The setting that removes the bias, if the calibration came from our own boards.</param>
internal sealed record CalibrationRow(string Name, double BiasMetres, double? NoiseMetres = null, int? AntennaDelayTicks = null, long Line = 0);

/// <summary>A calibration file: <c>anchor,bias_m[,noise_m][,antenna_delay_ticks]</c>.</summary>
internal sealed class CalibrationFile
{
    public const double MaxBiasMetres = 100;

    private readonly List<CalibrationRow> _rows = [];
    private readonly Dictionary<string, CalibrationRow> _rowOfName = new(StringComparer.OrdinalIgnoreCase);

    private CalibrationFile(string path) => Path = path;

    public string Path { get; }

    public IReadOnlyList<CalibrationRow> Rows => _rows;

    public static CalibrationFile Read(string path, TextWriter warnings)
    {
        using TableReader table = TableReader.Open(path, ["anchor", "bias_m"], warnings);
        (int name, int bias) = (table.Column("anchor"), table.Column("bias_m"));
        (int noise, int delay) = (table.OptionalColumn("noise_m"), table.OptionalColumn("antenna_delay_ticks"));
        CalibrationFile file = new(path);
        while (table.Read())
        {
            CalibrationRow row = new(
                table.Identifier(name),
                table.Number(bias, -MaxBiasMetres, MaxBiasMetres),
                table.IsEmpty(noise) ? null : table.Number(noise, 0, MaxBiasMetres),
                table.IsEmpty(delay) ? null : Ticks(table, delay),
                table.Line);
            if (file._rows.Count == AnchorFile.MaxAnchors)
            {
                throw table.Error($"more than the limit of {AnchorFile.MaxAnchors} rows. Check that this is the calibration file.");
            }

            if (!file._rowOfName.TryAdd(row.Name, row))
            {
                throw table.Error($"anchor {Cells.Quote(row.Name)} is already on line {file._rowOfName[row.Name].Line}. Give each anchor one row.");
            }

            file._rows.Add(row);
        }

        return file;
    }

    public CalibrationRow? Find(string name) => _rowOfName.GetValueOrDefault(Cells.Identifier(name));

    /// <summary>What to subtract from each anchor's ranges, in the anchor file's order; zero for an anchor with no row.</summary>
    /// <remarks>A calibration of our own boards lists the tags and spare boards too, so only other rows must name an anchor.</remarks>
    public double[] BiasesMetres(AnchorFile anchors)
    {
        if (_rows.Find(row => row.AntennaDelayTicks is null && anchors.IndexOf(row.Name) < 0) is CalibrationRow unknown)
        {
            throw new BadInputException($"{Path}:{unknown.Line}: anchor {Cells.Quote(unknown.Name)} is not in {anchors.Path}. Add it there or remove this row.");
        }

        return [.. anchors.Anchors.Select(anchor => Find(anchor.Name)?.BiasMetres ?? 0)];
    }

    private static int Ticks(TableReader table, int column) => table.WholeNumber(column) is >= 0 and <= ushort.MaxValue and long ticks
        ? (int)ticks
        : throw table.Error($"antenna_delay_ticks is {Cells.Quote(table.Text(column))}, outside 0 to {ushort.MaxValue}. Correct the cell.");
}
