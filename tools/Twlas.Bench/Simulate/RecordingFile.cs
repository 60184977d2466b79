using Twlas.Bench.Tables;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;

namespace Twlas.Bench.Simulate;

/// <summary>A tag's true path from a table, with the errors of any ranges that were measured along it.</summary>
/// <param name="TimesSeconds">Rising, from zero.</param>
/// <param name="Positions">One per time.</param>
/// <param name="ErrorsMetres">Measured less true, by anchor id; NaN for a missing range.</param>
internal sealed record RecordingFile(double[] TimesSeconds, Vector3D[] Positions, IReadOnlyDictionary<int, double[]> ErrorsMetres)
{
    /// <summary>Reads <c>host_s,true_x_m,true_y_m[,true_z_m]</c> and a column <c>range&lt;name&gt;_m</c> for any of the anchors.</summary>
    public static RecordingFile Read(string path, IEnumerable<(string Name, NodePlan Plan)> anchors, TextWriter warnings)
    {
        using TableReader table = TableReader.Open(path, ["host_s", "true_x_m", "true_y_m"], warnings);
        (int time, int x, int y, int z) = (table.Column("host_s"), table.Column("true_x_m"), table.Column("true_y_m"), table.OptionalColumn("true_z_m"));
        (NodePlan Anchor, int Column, List<double> Errors)[] ranges =
            [.. anchors.Select(anchor => (anchor.Plan, Column: table.OptionalColumn($"range{anchor.Name}_m"), new List<double>())).Where(range => range.Column >= 0)];
        if (table.Header.Names.Count(name => name.StartsWith("range", StringComparison.OrdinalIgnoreCase)) > ranges.Length)
        {
            warnings.WriteLine($"twlas: warning: {path}: some range columns name no anchor of 'anchors_file', and are ignored.");
        }

        List<double> times = [];
        List<Vector3D> positions = [];
        decimal? firstSeconds = null;
        while (table.Read())
        {
            firstSeconds ??= table.ExactNumber(time);
            double seconds = (double)(table.ExactNumber(time) - firstSeconds.Value);
            if (seconds < times.LastOrDefault() || seconds > Limits.LongestSeconds || table.RowCount > Limits.MostRecordedRows)
            {
                throw table.Error(seconds < times.LastOrDefault()
                    ? "time runs backwards. Sort the rows by host_s."
                    : $"the recording is longer than the limit of {Limits.MostRecordedRows} rows or 30 days. Cut it, and check that host_s is in seconds.");
            }

            // Loggers give a burst of rows the same time; the first stands for them all.
            if (times.Count == 0 || seconds > times[^1])
            {
                times.Add(seconds);
                positions.Add(new Vector3D(Coordinate(x), Coordinate(y), z < 0 ? 0 : Coordinate(z)));
                foreach ((NodePlan anchor, int column, List<double> errors) in ranges)
                {
                    errors.Add((table.IsEmpty(column) ? double.NaN : Coordinate(column)) - (positions[^1] - anchor.Path.PositionAt(0)).Length);
                }
            }
        }

        return new RecordingFile([.. times], [.. positions], ranges.ToDictionary(range => range.Anchor.Id, range => range.Errors.ToArray()));

        double Coordinate(int column) => table.Number(column, -1e6, 1e6);
    }
}
