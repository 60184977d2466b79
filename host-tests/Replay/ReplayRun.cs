using System.Globalization;
using System.Text.Json;
using Twlas.Tests.Support;

namespace Twlas.Tests.Replay;

/// <summary>Runs <c>twlas replay</c> and reads what it prints.</summary>
internal static class ReplayRun
{
    public static CommandRun Of(params string[] arguments) => CommandRun.Succeeding(["replay", .. arguments]);

    public static string Refusal(params string[] arguments) => CommandRun.Refusal(["replay", .. arguments]);

    public static JsonElement Summary(params string[] arguments) => JsonSerializer.Deserialize<JsonElement>(Of([.. arguments, "--json"]).Out);

    public static double Error(this JsonElement summary, string name) => summary.GetProperty("errors").GetProperty(name).GetDouble();

    /// <summary>The cells below the header.</summary>
    public static string[][] Rows(string csv) => [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.TrimEnd('\r').Split(','))];

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
