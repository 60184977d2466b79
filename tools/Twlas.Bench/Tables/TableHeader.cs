using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Tables;

/// <summary>A table's column names, the line they are on and the separator between them.</summary>
internal sealed class TableHeader
{
    public const int MaxLinesAbove = 100;

    private static readonly string[] Separators = [",", ";", "\t", "|"];

    private readonly string _path;
    private readonly string[] _keys;
    private readonly IReadOnlyDictionary<string, string>? _renamed;

    private TableHeader(string path, int line, string text, string separator, IReadOnlyDictionary<string, string>? renamed)
    {
        using CsvParser parser = new(new StringReader(text), Dialect(separator));
        Names = parser.Read() ? [.. parser.Record!.Select(name => name.Trim())] : [];
        Line = line;
        Separator = separator;
        _path = path;
        _keys = [.. Names.Select(Key)];
        _renamed = renamed;
    }

    /// <summary>The names as the file spells them.</summary>
    public IReadOnlyList<string> Names { get; }

    public int Line { get; }

    public string Separator { get; }

    /// <summary>What is compared of a name: its letters and digits in lower case, so <c>X (m)</c> is <c>x_m</c>.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static CsvConfiguration Dialect(string separator) => new(CultureInfo.InvariantCulture)
    {
        Delimiter = separator,
        BadDataFound = null,
        IgnoreBlankLines = false,
        TrimOptions = TrimOptions.Trim,
        MaxFieldSize = BoundedLineReader.MaxLineCharacters,
        BufferSize = 1 << 14,
    };

    /// <summary>Consumes lines up to the first that holds every required name under one of the separators.</summary>
    public static TableHeader Read(TextReader reader, string path, IReadOnlyList<string> required, IReadOnlyDictionary<string, string>? renamed)
    {
        TableHeader? closest = null;
        for (int line = 1; line <= MaxLinesAbove + 1 && reader.ReadLine() is string text; line++)
        {
            if (text.Contains('\0'))
            {
                throw new BadInputException($"{path}:{line}: holds binary data. Give a CSV file.");
            }

            if (string.IsNullOrWhiteSpace(text))
            {
                continue;
            }

            TableHeader candidate = Separators.Select(separator => new TableHeader(path, line, text, separator, renamed)).MaxBy(header => header.Fit(required))!;
            if (required.All(candidate.Has))
            {
                return candidate;
            }

            if (closest is null || candidate.Fit(required).CompareTo(closest.Fit(required)) > 0)
            {
                closest = candidate;
            }
        }

        throw closest?.Lacks([.. required.Where(name => !closest.Has(name))])
            ?? new BadInputException($"{path}: is empty. It needs a header with {string.Join(", ", required)} and rows below it.");
    }

    public bool Has(string name) => _keys.Contains(Key(InFile(name)));

    /// <summary>The column's index, or -1.</summary>
    public int Find(string name)
    {
        string wanted = InFile(name);
        string key = Key(wanted);
        int[] matches = [.. Enumerable.Range(0, _keys.Length).Where(i => _keys[i] == key)];
        int[] exact = [.. matches.Where(i => Names[i] == wanted)];
        return matches.Length switch
        {
            0 => wanted == name ? -1 : throw Lacks([name]),
            1 => matches[0],
            _ when exact.Length == 1 => exact[0],
            _ => throw new BadInputException($"{_path}:{Line}: columns {matches[0] + 1} and {matches[1] + 1} are both called '{wanted}'. Rename or remove one."),
        };
    }

    public BadInputException Lacks(IReadOnlyList<string> missing) => new(
        $"{_path}:{Line}: no column {string.Join(" or ", missing.Select(name => $"'{InFile(name)}'"))} among {Cells.Quote(string.Join(", ", Names), 160)}. "
        + "Name the columns in a header, separated by commas, semicolons or tabs.");

    private string InFile(string name) => _renamed?.GetValueOrDefault(name) ?? name;

    private (int Found, int Columns) Fit(IReadOnlyList<string> required) => (required.Count(Has), Names.Count);
}
