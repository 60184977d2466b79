using System.Globalization;
using CsvHelper;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;

namespace Twlas.Bench.Tables;

/// <summary>Streams the rows of a table as people save it. Look columns up once, then call <see cref="Read"/> and take cells by index.</summary>
internal sealed class TableReader : IDisposable
{
    private const int MaxWarnings = 3;

    private readonly CsvParser _parser;
    private readonly TextWriter _warnings;
    private int _warningCount;
    private long _linesConsumed;
    private bool _afterSummary;
    private bool _firstCellsAreNumbers;
    private long _decimalPointLine;
    private long _decimalCommaLine;

    private TableReader(string path, TableHeader header, TextReader rows, TextWriter warnings)
    {
        Path = path;
        Header = header;
        Line = _linesConsumed = header.Line;
        _warnings = warnings;
        _parser = new CsvParser(rows, TableHeader.Dialect(header.Separator));
    }

    public string Path { get; }

    public TableHeader Header { get; }

    /// <summary>The line of the file on which the current row starts, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>How many data rows have been read.</summary>
    public long RowCount { get; private set; }

    /// <param name="required">The columns by which the header is recognised; at least one.</param>
    /// <param name="warnings">Told about skipped rows that could have been data.</param>
    /// <param name="renamed">From our name for a column to the file's.</param>
    public static TableReader Open(string path, IReadOnlyList<string> required, TextWriter warnings, IReadOnlyDictionary<string, string>? renamed = null)
    {
        BoundedLineReader reader = new(TextFile.Open(path), path);
        try
        {
            return new TableReader(path, TableHeader.Read(reader, path, required, renamed), reader, warnings);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>The index of a column that must be there.</summary>
    public int Column(string name) => Header.Find(name) is >= 0 and int index ? index : throw Header.Lacks([name]);

    /// <summary>The index of a column, or -1; the cells of column -1 are empty.</summary>
    public int OptionalColumn(string name) => Header.Find(name);

    /// <summary>Moves to the next data row. A table with none is refused.</summary>
    public bool Read()
    {
        while (ReadRecord())
        {
            if (IsData())
            {
                RefuseExtraCells();
                RowCount++;
                return true;
            }
        }

        return RowCount > 0 ? false : throw new BadInputException($"{Path}:{Header.Line}: there are no rows below the header. Check that the file was saved in full.");
    }

    public bool IsEmpty(int column) => Cell(column).Length == 0;

    public string Text(int column) => Cells.Unprotect(Cell(column));

    /// <summary>A name or number that identifies something, never empty. Compare it ignoring case.</summary>
    public string Identifier(int column) => Cell(column) is { Length: > 0 } text ? Cells.Identifier(text) : throw Empty(column);

    /// <summary>A finite number.</summary>
    public double Number(int column) => OptionalNumber(column) ?? throw Empty(column);

    /// <summary>A finite number within limits.</summary>
    public double Number(int column, double min, double max) => Number(column) is double value && value >= min && value <= max
        ? value
        : throw Error($"{Header.Names[column]} is {Cells.Quote(Cell(column))}, outside {min} to {max}. Check the value and its unit.");

    /// <summary>A finite number, or null for an empty cell.</summary>
    public double? OptionalNumber(int column)
    {
        string text = Cell(column);
        if (text.Length == 0)
        {
            return null;
        }

        return double.TryParse(WithDecimalPoint(text, column), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw NotANumber(column);
    }

    /// <summary>A number to 28 digits, for times that a double would round.</summary>
    public decimal ExactNumber(int column) =>
        decimal.TryParse(WithDecimalPoint(Cell(column), column), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            ? value
            : throw (IsEmpty(column) ? Empty(column) : NotANumber(column));

    /// <summary>A whole number, also when written as 12.0.</summary>
    public long WholeNumber(int column) => ExactNumber(column) is >= long.MinValue and <= long.MaxValue and decimal value && decimal.IsInteger(value)
        ? (long)value
        : throw Error($"{Header.Names[column]} is {Cells.Quote(Cell(column))}, not a whole number. Correct the cell.");

    /// <summary>An error at the current row; give the cause and the remedy.</summary>
    public BadInputException Error(string message) => new($"{Path}:{Line}: {message}");

    /// <summary>A warning at the current row. Only the first few of a file are printed.</summary>
    public void Warn(string message)
    {
        if (++_warningCount <= MaxWarnings)
        {
            _warnings.Warn($"{Path}:{Line}: {message}");
        }
        else if (_warningCount == MaxWarnings + 1)
        {
            _warnings.Warn($"{Path}:{Line}: further warnings about this file are not shown.");
        }
    }

    public void Dispose() => _parser.Dispose();

    private string Cell(int column) => (uint)column < (uint)_parser.Count ? _parser[column].Trim() : "";

    private bool ReadRecord()
    {
        Line = _linesConsumed + 1;
        try
        {
            if (!_parser.Read())
            {
                return false;
            }
        }
        catch (MaxFieldSizeException)
        {
            throw UnclosedQuote();
        }

        _linesConsumed = (long)Header.Line + _parser.RawRow;

        // An open quote would swallow the rows below it without a trace.
        if (_linesConsumed > Line && _parser.RawRecord.AsSpan().Count('"') % 2 == 1)
        {
            throw UnclosedQuote();
        }

        return true;
    }

    private bool IsData()
    {
        int firstColumn = 0;
        while (firstColumn < _parser.Count && IsEmpty(firstColumn))
        {
            firstColumn++;
        }

        string first = Cell(firstColumn);
        if (first is [>= '0' and <= '9' or '-', ..])
        {
            _firstCellsAreNumbers = true;
            return true;
        }

        // Besides blank rows: a code fence, the padding of a log that was cut off, and the header of a second file joined on.
        if (first.AsSpan().Trim("\0\u001A").IsEmpty || first.StartsWith("```", StringComparison.Ordinal) || RepeatsHeader())
        {
            return false;
        }

        if (firstColumn == 0 && Cells.StartsComment(first))
        {
            if (_parser.Count >= Header.Names.Count)
            {
                Warn("skipped a row that starts with #.");
            }

            return false;
        }

        // Max could be an anchor's name, unless the rows above say otherwise.
        _afterSummary = Cells.IsSummaryLabel(first) || ((_afterSummary || _firstCellsAreNumbers) && Cells.IsExtremeLabel(first));
        if (_afterSummary)
        {
            Warn($"skipped the summary row {Cells.Quote(first)}.");
        }

        return !_afterSummary;
    }

    private bool RepeatsHeader()
    {
        for (int column = 0; column < Header.Names.Count; column++)
        {
            if (!Cell(column).AsSpan().TrimStart('\uFEFF').Equals(Header.Names[column], StringComparison.OrdinalIgnoreCase))
            {
                return false;
            }
        }

        return true;
    }

    private void RefuseExtraCells()
    {
        for (int column = Header.Names.Count; column < _parser.Count; column++)
        {
            if (!IsEmpty(column))
            {
                throw Error($"the row has {_parser.Count} cells but the header has {Header.Names.Count}. With decimal commas, separate cells with semicolons.");
            }
        }
    }

    /// <summary>A file keeps to one decimal mark; where it has both, one of them may group thousands, and guessing could be wrong a thousandfold.</summary>
    private string WithDecimalPoint(string text, int column)
    {
        bool hasComma = text.Contains(',');
        if (hasComma && _decimalCommaLine == 0)
        {
            if (Header.Separator == "," && Cells.CouldBeThousands(text))
            {
                throw Error($"{Header.Names[column]} is {Cells.Quote(text)}, where the comma may mark decimals or thousands. Save numbers with a decimal point and no grouping.");
            }

            _decimalCommaLine = Line;
        }

        if (_decimalPointLine == 0 && text.Contains('.'))
        {
            _decimalPointLine = Line;
        }

        if (_decimalCommaLine != 0 && _decimalPointLine != 0)
        {
            throw Error($"{Header.Names[column]} is {Cells.Quote(text)}, and the file has numbers with a point (line {_decimalPointLine}) and with a comma (line {_decimalCommaLine}). Use one decimal mark and no thousands separator.");
        }

        return (hasComma ? text.Replace(',', '.') : text).Replace('\u2212', '-');
    }

    private BadInputException Empty(int column) => Error($"{Header.Names[column]} is empty. Fill it in or remove the row.");

    private BadInputException NotANumber(int column) => Error($"{Header.Names[column]} is {Cells.Quote(Cell(column))}, not a finite number. Write digits only, like -1.25, or remove the row.");

    private BadInputException UnclosedQuote() => Error("a quotation mark opens a cell and is not closed. Close or remove it.");
}
