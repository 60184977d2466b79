using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Provision;

/// <summary>Boards' ids on the command line.</summary>
internal static class NodeIds
{
    public const int Max = 65_533;

    private const int MaxInOneOption = 1000;

    public static int? Parse(string text) => int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int id) && id is >= 1 and <= Max ? id : null;

    /// <summary>An option that takes <c>1,2,7</c> or <c>1-4</c> and may be repeated.</summary>
    public static Option<int[]> ListOption(string name, string description) => new(name) { Description = description, HelpName = "IDS", CustomParser = result => ParseList(result, name) };

    private static int[] ParseList(ArgumentResult result, string name)
    {
        List<int> ids = [];
        foreach (string item in result.Tokens.SelectMany(token => token.Value.Split(',')))
        {
            string[] ends = item.Split('-', 2);
            if (Parse(ends[0]) is not int first || Parse(ends[^1]) is not int last || last < first || ids.Count + last - first >= MaxInOneOption)
            {
                result.AddError($"{name} has {Cells.Quote(item)}; give up to {MaxInOneOption} ids from 1 to {Max}, like 1,2,7 or 1-4.");
                break;
            }

            ids.AddRange(Enumerable.Range(first, last - first + 1));
        }

        return [.. ids];
    }
}
