using Twlas.Bench.Cli;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Replay;

/// <summary>Where the tag really was. Without a z column only the horizontal is known.</summary>
internal readonly record struct TruePosition(double XMetres, double YMetres, double? ZMetres, bool IsScored);

/// <summary>Streams a reference track: <c>host_s,x_m,y_m[,z_m][,scored]</c>, also with <c>time_s</c> or <c>true_x_m</c> and so on.</summary>
internal sealed class TruthFile : IDisposable
{
    /// <summary>Across a longer gap, a straight line is a guess.</summary>
    private const decimal LongestGapSeconds = 2;

    /// <summary>Rows with one time that are further apart than this are not of one tag.</summary>
    private const double SameTagMetres = 0.1;

    private readonly TableReader _table;
    private readonly Func<bool> _nextRow;
    private readonly int _time, _x, _y, _z, _scored;
    private (decimal Seconds, TruePosition Position)? _before, _after;

    private TruthFile(TableReader table, string timeName, RowFilter rows)
    {
        string prefix = table.Header.Has("true_x_m") ? "true_" : "";
        (_table, _nextRow, _time) = (table, rows.ReaderOf(table), table.Column(timeName));
        (_x, _y, _z, _scored) = (table.Column(prefix + "x_m"), table.Column(prefix + "y_m"), table.OptionalColumn(prefix + "z_m"), table.OptionalColumn("scored"));
        Advance();
    }

    public string Path => _table.Path;

    public static TruthFile Open(string path, RowFilter rows, TextWriter warnings)
    {
        try
        {
            return Open(path, "host_s", rows, warnings);
        }
        catch (BadInputException error) when (error.Message.Contains("no column 'host_s'", StringComparison.Ordinal) && error.Message.Contains("time", StringComparison.OrdinalIgnoreCase))
        {
            return Open(path, "time_s", rows, warnings);
        }
    }

    /// <summary>The position at a time no earlier than the last asked for, or null where the file does not cover it.</summary>
    public TruePosition? At(decimal seconds)
    {
        while (_after?.Seconds < seconds)
        {
            Advance();
        }

        if (_after?.Seconds == seconds)
        {
            return _after.Value.Position;
        }

        if (_before is not (decimal from, TruePosition a) || _after is not (decimal to, TruePosition b) || seconds < from || to - from > LongestGapSeconds)
        {
            return null;
        }

        double share = (double)((seconds - from) / (to - from));
        return new TruePosition(
            double.Lerp(a.XMetres, b.XMetres, share), double.Lerp(a.YMetres, b.YMetres, share), a.ZMetres + (share * (b.ZMetres - a.ZMetres)), a.IsScored && b.IsScored);
    }

    public void Dispose() => _table.Dispose();

    private static TruthFile Open(string path, string timeName, RowFilter rows, TextWriter warnings)
    {
        TableReader table = TableReader.Open(path, [timeName], warnings);
        try
        {
            return new TruthFile(table, timeName, rows);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    private void Advance()
    {
        (_before, _after) = (_after, null);
        while (_after is null && _nextRow())
        {
            if (_table.IsEmpty(_x) && _table.IsEmpty(_y))
            {
                continue;
            }

            decimal seconds = RangeFile.TimeOf(_table, _time, 1, _before?.Seconds);
            TruePosition position = new(Coordinate(_x), Coordinate(_y), _table.IsEmpty(_z) ? null : Coordinate(_z), _scored < 0 || _table.Number(_scored) != 0);
            if (_before is (decimal earlier, TruePosition other) && earlier == seconds
                && double.Hypot(position.XMetres - other.XMetres, position.YMetres - other.YMetres) > SameTagMetres)
            {
                throw _table.Error($"a second position at {seconds} s. If the file holds several tags, pick one, as in --only tag=10.");
            }

            _after = (seconds, position);
        }
    }

    private double Coordinate(int column) => _table.Number(column, -AnchorFile.MaxCoordinateMetres, AnchorFile.MaxCoordinateMetres);
}
