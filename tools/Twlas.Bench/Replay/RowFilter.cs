using Twlas.Bench.Cli;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Replay;

/// <summary>The conditions of <c>--only</c>. Each applies to the files that have its column.</summary>
internal sealed class RowFilter(IReadOnlyDictionary<string, string> valueOfColumn)
{
    private readonly HashSet<string> _applied = [];

    /// <summary>Returns what moves the table to its next wanted row. It refuses a table that has none.</summary>
    public Func<bool> ReaderOf(TableReader table)
    {
        (int Column, string Value)[] conditions = [.. valueOfColumn.Keys.Where(table.Header.Has).Select(name => (table.Column(name), ValueFor(name)!))];
        bool found = false;
        return () =>
        {
            while (table.Read())
            {
                if (Array.TrueForAll(conditions, c => !table.IsEmpty(c.Column) && table.Identifier(c.Column).Equals(c.Value, StringComparison.OrdinalIgnoreCase)))
                {
                    return found = true;
                }
            }

            return found ? false : throw new BadInputException($"{table.Path}: no row passes --only. Check its value.");
        };
    }

    /// <summary>The value that a column must have, if any.</summary>
    public string? ValueFor(string column)
    {
        _applied.Add(TableHeader.Key(column));
        return valueOfColumn.TryGetValue(column, out string? value) ? Cells.Identifier(value) : null;
    }

    /// <summary>Call once every file is open: a condition that fits none of them is a slip.</summary>
    public void RefuseUnused()
    {
        if (valueOfColumn.Keys.FirstOrDefault(name => !_applied.Contains(TableHeader.Key(name))) is string unused)
        {
            throw new BadInputException($"--only: no file has a column {Cells.Quote(unused)}. Check its name.");
        }
    }
}
