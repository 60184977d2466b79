using System.Buffers;
using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Twlas.Bench.Tables;

/// <summary>Writes CSV with commas, decimal points and line feeds. Text stays text when a spreadsheet opens it.</summary>
internal sealed class TableWriter : IDisposable
{
    // A spreadsheet in another locale splits at semicolons or tabs, which could start a formula in mid-cell.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly CsvWriter _csv;

    /// <summary>Writes the header. Disposing leaves <paramref name="output"/> open.</summary>
    public TableWriter(TextWriter output, params IEnumerable<string> columns)
    {
        _csv = new CsvWriter(output, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" }, leaveOpen: true);
        foreach (string column in columns)
        {
            Text(column);
        }

        EndRow();
    }

    public TableWriter Text(string text) => Cell(Cells.Protect(text), text.AsSpan().ContainsAny(NeedQuotes));

    /// <summary>A number to a fixed count of decimals; a missing or non-finite one is an empty cell.</summary>
    public TableWriter Number(double? value, int decimals)
    {
        if (value is not double number || !double.IsFinite(number))
        {
            return Empty();
        }

        string text = number.ToString(Formats.Fixed[decimals], CultureInfo.InvariantCulture);
        bool isNegativeZero = text[0] == '-' && !text.AsSpan(1).ContainsAnyExcept('0', '.');
        return Cell(isNegativeZero ? text[1..] : text);
    }

    /// <summary>A number with every digit it has.</summary>
    public TableWriter Number(double value) => double.IsFinite(value) ? Cell(value.ToString(CultureInfo.InvariantCulture)) : Empty();

    public TableWriter ExactNumber(decimal value) => Cell(value.ToString(CultureInfo.InvariantCulture));

    public TableWriter WholeNumber(long value) => Cell(value.ToString(CultureInfo.InvariantCulture));

    public TableWriter Empty() => Cell("");

    public void EndRow() => _csv.NextRecord();

    public void Dispose() => _csv.Dispose();

    private TableWriter Cell(string text, bool quoted = false)
    {
        _csv.WriteField(text, quoted);
        return this;
    }

    private static class Formats
    {
        public static readonly string[] Fixed = [.. Enumerable.Range(0, 18).Select(decimals => $"F{decimals}")];
    }
}
