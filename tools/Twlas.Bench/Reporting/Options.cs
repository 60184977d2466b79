using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using Twlas.Bench.Tables;
using Twlas.Estimation;

namespace Twlas.Bench.Reporting;

/// <summary>Options that several verbs share, so that they parse and complain alike. One with no default is null when absent.</summary>
internal static class Options
{
    public static Option<bool> Json() => new("--json") { Description = "Print one JSON object and nothing else." };

    /// <summary>Pass its value to <see cref="OutputFolder.Open"/>.</summary>
    public static Option<string?> Out(string description) => new("--out") { Description = description, HelpName = "DIR" };

    public static Option<string> Anchors() => new("--anchors") { Description = "The anchor file: anchor,x_m,y_m[,z_m].", HelpName = "FILE", Required = true };

    public static Option<string?> File(string name, string description) => new(name) { Description = description, HelpName = "FILE" };

    public static Option<double?> Height() => Number("--height", "Fix the tag's z at this many metres.", -AnchorFile.MaxCoordinateMetres, AnchorFile.MaxCoordinateMetres);

    public static Option<double?> Number(string name, string description, double min, double max) =>
        new(name) { Description = description, HelpName = "X", CustomParser = result => ParseNumber(result, name, min, max, whole: false) };

    public static Option<double> Number(string name, string description, double min, double max, double byDefault) =>
        new(name) { Description = description, HelpName = "X", DefaultValueFactory = _ => byDefault, CustomParser = result => ParseNumber(result, name, min, max, whole: false) };

    public static Option<int?> WholeNumber(string name, string description, int min, int max) =>
        new(name) { Description = description, HelpName = "N", CustomParser = result => (int)ParseNumber(result, name, min, max, whole: true) };

    public static Option<int> WholeNumber(string name, string description, int min, int max, int byDefault) =>
        new(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => byDefault, CustomParser = result => (int)ParseNumber(result, name, min, max, whole: true) };

    /// <summary><c>--estimator</c>, limited to <paramref name="allowed"/> if any are given.</summary>
    public static Option<EstimatorKind?> Estimator(string description, params EstimatorKind[] allowed) => Choice("--estimator", description, allowed);

    /// <summary>An enum's values by their <see cref="NameOf"/>, in any letter case, limited to <paramref name="allowed"/> if any are given.</summary>
    public static Option<T?> Choice<T>(string name, string description, params T[] allowed)
        where T : struct, Enum
    {
        T[] values = allowed.Length > 0 ? allowed : Enum.GetValues<T>();
        return new Option<T?>(name) { Description = description, HelpName = string.Join('|', values.Select(NameOf)), CustomParser = Parse };

        T? Parse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            int index = Array.FindIndex(values, value => TableHeader.Key(NameOf(value)) == TableHeader.Key(text));
            if (index < 0)
            {
                result.AddError($"{name} is {Cells.Quote(text)}; give one of {string.Join(", ", values.Select(NameOf))}.");
            }

            return index < 0 ? null : values[index];
        }
    }

    /// <summary>An enum value as users write it: <c>OneWay</c> is <c>one-way</c>, <c>Mode2</c> is <c>mode2</c>.</summary>
    public static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static double ParseNumber(ArgumentResult result, string name, double min, double max, bool whole)
    {
        string text = result.Tokens[0].Value;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= min && value <= max && (!whole || double.IsInteger(value)))
        {
            return value;
        }

        result.AddError($"{name} is {Cells.Quote(text)}; give a {(whole ? "whole " : "")}number from {min} to {max}{(!whole && text.Contains(',') ? ", with a decimal point" : "")}.");
        return min;
    }
}
