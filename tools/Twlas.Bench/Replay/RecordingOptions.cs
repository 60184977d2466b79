using System.CommandLine;
using System.Text.RegularExpressions;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Replay;

/// <summary>How someone else's recording differs from our columns and units.</summary>
/// <param name="Renamed">From our name for a column to the file's.</param>
/// <param name="SecondsPerUnit">Of the time column.</param>
/// <param name="MetresPerUnit">Of the range columns.</param>
/// <param name="Rows">Which rows to read, of ranges and truth alike.</param>
internal sealed record RecordingFormat(IReadOnlyDictionary<string, string> Renamed, decimal SecondsPerUnit, double MetresPerUnit, RowFilter Rows);

/// <summary>The options of a verb that reads recorded ranges.</summary>
internal sealed partial class RecordingOptions
{
    private readonly Option<string[]> _columns = new("--column")
    {
        Description = "Read one of our columns from a column of another name, as in host_s=%time. May be repeated.",
        HelpName = "OURS=THEIRS",
    };

    private readonly Option<TimeUnit?> _timeUnit = Options.Choice<TimeUnit>("--time-unit", "The unit of the ranges' times; s if not given.");
    private readonly Option<LengthUnit?> _rangeUnit = Options.Choice<LengthUnit>("--range-unit", "The unit of the ranges; m if not given.");

    private readonly Option<string[]> _only = new("--only")
    {
        Description = "In each file that has this column, read only the rows with this value, as in tag=10. May be repeated.",
        HelpName = "COLUMN=VALUE",
    };

    private enum TimeUnit { S, Ms, Us, Ns }

    private enum LengthUnit { M, Cm, Mm }

    public void AddTo(Command command)
    {
        foreach (Option option in new Option[] { _columns, _timeUnit, _rangeUnit, _only })
        {
            command.Add(option);
        }
    }

    public RecordingFormat Read(ParseResult parsed)
    {
        Dictionary<string, string> renamed = Pairs(parsed, _columns);
        if (renamed.Keys.FirstOrDefault(name => !OurColumn().IsMatch(name)) is string unknown)
        {
            throw new BadInputException(
                $"--column: {Cells.Quote(unknown)} is not one of our columns. Before the = put host_s, anchor, range_m, range<anchor>_m, rx_power_dbm or fp_power_dbm.");
        }

        return new RecordingFormat(
            renamed,
            parsed.GetValue(_timeUnit) switch { TimeUnit.Ms => 1e-3m, TimeUnit.Us => 1e-6m, TimeUnit.Ns => 1e-9m, _ => 1m },
            parsed.GetValue(_rangeUnit) switch { LengthUnit.Cm => 0.01, LengthUnit.Mm => 0.001, _ => 1 },
            new RowFilter(Pairs(parsed, _only)));
    }

    private static Dictionary<string, string> Pairs(ParseResult parsed, Option<string[]> option)
    {
        Dictionary<string, string> pairs = new(StringComparer.OrdinalIgnoreCase);
        foreach (string text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                throw new BadInputException($"{option.Name} is {Cells.Quote(text)}; write it as {option.HelpName}.");
            }

            if (!pairs.TryAdd(name, value))
            {
                throw new BadInputException($"{option.Name} names {Cells.Quote(name)} twice. Keep one.");
            }
        }

        return pairs;
    }

    [GeneratedRegex("^(host_s|anchor|range.*_m|rx_power_dbm|fp_power_dbm)$", RegexOptions.IgnoreCase)]
    private static partial Regex OurColumn();
}
