using System.Globalization;
using System.Text.RegularExpressions;

namespace Twlas.Bench.Tables;

/// <summary>Conventions for the text of one cell, shared by reading and writing.</summary>
internal static partial class Cells
{
    /// <summary>A user's text for a message: quoted, and cut short if it is long.</summary>
    public static string Quote(string text, int maxLength = 40) => text.Length <= maxLength ? $"'{text}'" : $"'{text[..maxLength]}...'";

    /// <summary>Puts an apostrophe before text that a spreadsheet would run as a formula.</summary>
    public static string Protect(string text) => IsFormula(text) ? "'" + text : text;

    public static string Unprotect(string text) => text.StartsWith('\'') && IsFormula(text[1..]) ? text[1..] : text;

    /// <summary>An id as it is compared: 7, 07 and 7.0 are the same, since spreadsheets and data frames turn one into another.</summary>
    public static string Identifier(string text)
    {
        if (text.Length == 0 || !char.IsAsciiDigit(text[0]) || (text[0] != '0' && !text.AsSpan().ContainsAny('.', ',')))
        {
            return Unprotect(text);
        }

        return decimal.TryParse(text.Replace(',', '.'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal number) && decimal.IsInteger(number)
            ? number.ToString("0", CultureInfo.InvariantCulture)
            : text;
    }

    /// <summary>Whether a row's first cell is a label such as "Total" or "Distance Mean".</summary>
    public static bool IsSummaryLabel(string text) => SummaryLabel().IsMatch(text);

    public static bool IsExtremeLabel(string text) => ExtremeLabel().IsMatch(text);

    /// <summary>Whether a row's first cell starts a comment. A spreadsheet's #DIV/0! or #N/A does not: it is a faulty cell.</summary>
    public static bool StartsComment(string text) => text.StartsWith('#') && !SpreadsheetError().IsMatch(text);

    /// <summary>Whether a number could be a whole number with a thousands comma, like 1,234.</summary>
    public static bool CouldBeThousands(string text) => Thousands().IsMatch(text);

    private static bool IsFormula(string text) =>
        text.AsSpan().TrimStart(" '") is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..]
        && !double.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out _);

    [GeneratedRegex(@"^(totals?|sum|mean|average|count)\s*:|(^|\s)((sub)?totals?|sum|summe|gesamt|mean|mittelwert|average|avg|median|std|stdev|stddev|count):?$", RegexOptions.IgnoreCase)]
    private static partial Regex SummaryLabel();

    [GeneratedRegex(@"(^|\s)(min|max)(imum)?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex ExtremeLabel();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^#([A-Z/0]+[!?]|N/A)$")]
    private static partial Regex SpreadsheetError();
}
