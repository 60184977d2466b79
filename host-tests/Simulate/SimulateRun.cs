using System.Text.Json;
using Twlas.Tests.Support;

namespace Twlas.Tests.Simulate;

internal static class SimulateRun
{
    /// <summary>Runs <c>twlas simulate --json</c>, and insists that the engine showed no more than a stray frame to a receiver late.</summary>
    public static JsonElement Json(params string[] arguments)
    {
        JsonElement result = JsonElement.Parse(CommandRun.Succeeding(["simulate", .. arguments, "--json"]).Out);
        Assert.InRange(result.Number("causality_breaches"), 0, 3);
        return result;
    }

    /// <summary>The number at a path such as <c>tags.fixes</c>.</summary>
    public static double Number(this JsonElement json, string path) => path.Split('.').Aggregate(json, (element, key) => element.GetProperty(key)).GetDouble();
}
