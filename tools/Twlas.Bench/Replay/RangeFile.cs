using Twlas.Bench.Tables;

namespace Twlas.Bench.Replay;

/// <summary>Streams one file of ranges: a row per range (<c>host_s,anchor,range_m</c>) or per epoch (<c>host_s,range0_m,...</c>).</summary>
internal sealed class RangeFile
{
    private const double LongestRangeMetres = 1e5;

    /// <summary>More than the age of the universe, and little enough to scale and subtract.</summary>
    private const decimal LargestTime = 1e22m;

    private readonly TableReader _table;
    private readonly AnchorFile _anchors;
    private readonly RecordingFormat _format;
    private readonly Func<bool> _nextRow;
    private readonly int _time, _anchor = -1, _rxPower = -1, _firstPathPower = -1;

    /// <summary>The range columns, and in a row per epoch each one's anchor.</summary>
    private readonly (int Column, int Anchor)[] _ranges;

    public RangeFile(TableReader table, AnchorFile anchors, RecordingFormat format)
    {
        (_table, _anchors, _format, _nextRow) = (table, anchors, format, format.Rows.ReaderOf(table));
        _time = table.Column("host_s");
        _ranges = table.Header.Has("range_m") ? [] : ColumnsPerAnchor();
        if (_ranges.Length == 0)
        {
            _anchor = table.OptionalColumn("anchor");
            _ranges = [(table.OptionalColumn("range_m"), -1)];
            (_rxPower, _firstPathPower) = (table.OptionalColumn("rx_power_dbm"), table.OptionalColumn("fp_power_dbm"));
            if (_anchor < 0 || _ranges[0].Column < 0)
            {
                throw table.Error($"no columns 'anchor' and 'range_m', nor any like 'range{anchors.Anchors[0].Name}_m', among "
                    + $"{Cells.Quote(string.Join(", ", table.Header.Names), 160)}. Map the file's names with --column, as in --column range_m=distance.");
            }
        }
    }

    /// <summary>A row's time, which must not be before the previous row's.</summary>
    public static decimal TimeOf(TableReader table, int column, decimal secondsPerUnit, decimal? previousSeconds)
    {
        decimal time = table.ExactNumber(column);
        if (Math.Abs(time) > LargestTime)
        {
            throw table.Error($"{table.Header.Names[column]} is {Cells.Quote(table.Text(column))}, too large for a time. Correct the cell.");
        }

        decimal seconds = time * secondsPerUnit;
        return seconds < previousSeconds
            ? throw table.Error($"time runs backwards, from {previousSeconds} s to {seconds} s. Sort the rows by {table.Header.Names[column]}, or split the file where its clock restarts.")
            : seconds;
    }

    public IEnumerable<RecordedRange> Read()
    {
        decimal? previous = null;
        HashSet<int> heardNow = [];
        while (_nextRow())
        {
            decimal seconds = TimeOf(_table, _time, _format.SecondsPerUnit, previous);
            if (seconds != previous)
            {
                heardNow.Clear();
            }

            previous = seconds;
            int named = _anchor < 0 ? -1 : _anchors.IndexOf(_table, _anchor);
            if (named >= 0 && !heardNow.Add(named))
            {
                _table.Warn($"anchor {Cells.Quote(_table.Text(_anchor))} has a second range at {seconds} s; both are used. If the file holds several tags, pick one with --only.");
            }

            foreach ((int column, int anchor) in _ranges)
            {
                if (!_table.IsEmpty(column))
                {
                    double limit = LongestRangeMetres / _format.MetresPerUnit;
                    yield return new RecordedRange(seconds, Math.Max(anchor, named), _table.Number(column, -limit, limit) * _format.MetresPerUnit, PowerRatio());
                }
            }
        }
    }

    private double PowerRatio() =>
        _table.OptionalNumber(_rxPower) - _table.OptionalNumber(_firstPathPower) is double decibels ? Math.Pow(10, Math.Clamp(decibels, -30, 30) / 10) : 0;

    private (int Column, int Anchor)[] ColumnsPerAnchor()
    {
        (int Column, int Anchor)[] found = [.. _anchors.Anchors.Select((anchor, index) => (Column: _table.OptionalColumn($"range{anchor.Name}_m"), index)).Where(pair => pair.Column >= 0)];
        for (int column = 0; column < _table.Header.Names.Count; column++)
        {
            string name = _table.Header.Names[column];
            int claims = found.Count(pair => pair.Column == column);
            if (claims > 1)
            {
                throw _table.Error($"column {Cells.Quote(name)} fits more than one anchor of {_anchors.Path}. Give the anchors names that differ in a letter or digit.");
            }

            if (claims == 0 && TableHeader.Key(name) is ['r', 'a', 'n', 'g', 'e', .. { Length: > 0 } id, 'm'] && id.Any(char.IsDigit))
            {
                throw _table.Error($"column {Cells.Quote(name)} is for an anchor that is not in {_anchors.Path}. Add it there or remove the column.");
            }
        }

        return found;
    }
}
