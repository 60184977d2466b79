using System.Text.Json;
using System.Text.Json.Nodes;
using Twlas.Tests.Support;
using Xunit.Abstractions;

namespace Twlas.Tests.Survey;

/// <summary>From a box of uncalibrated boards to fixes, through the real commands. Only the simulator is told where the anchors are.</summary>
public sealed class WholePathTests(ITestOutputHelper output) : IDisposable
{
    private const int TagId = 101;

    private static readonly int[] Ids = [1, 2, 3, 4, 5, 6, 7, 8, TagId];
    private static readonly double[] DelayErrorsMetres = [0.3, -0.25, 0.1, -0.3, 0.2, 0.05, -0.15, 0.28, 0.3];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1)]
    public void Calibrate_survey_provision_and_run_end_within_15_cm(int seed)
    {
        CommandRun.Succeeding("provision", "--survey", $"1-8,{TagId}", "--out", _folder.PathOf("ranging"));
        double[][] ring = [.. Ids.Select((_, i) => new[] { Math.Round(3 * Math.Cos(i * Math.Tau / 9), 2), Math.Round(3 * Math.Sin(i * Math.Tau / 9), 2), 1 })];
        string layout = _folder.Write("layout.csv", "anchor,x_m,y_m,z_m\n" + string.Concat(Ids.Zip(ring, (id, at) => $"{id},{string.Join(',', at)}\n")));
        string calibration = _folder.Write("calibration.csv", CommandRun.Succeeding("calibrate", RecordRanges("laid-out", ring, seed), "--anchors", layout).Out);

        CommandRun survey = CommandRun.Succeeding("survey", RecordRanges("mounted", MadeUpSurvey.Room, seed + 100), "--calibration", calibration);
        double[][] errors = [.. survey.Out.Split('\n')[1..9].Zip(MadeUpSurvey.Room, (row, truth) => row.Split(',')[1..4].Zip(truth, (cell, metres) => double.Parse(cell, null) - metres).ToArray())];
        (double horizontal, double vertical) = (errors.Max(error => double.Hypot(error[0], error[1])), errors.Max(error => Math.Abs(error[2])));

        string anchors = _folder.Write("anchors.csv", survey.Out);
        double calibrated = Fly(seed, "--anchors", anchors, "--calibration", calibration);
        double uncalibrated = Fly(seed, "--anchors", anchors);

        output.WriteLine($"Worst anchor: {horizontal:F3} m horizontally, {vertical:F3} m vertically. Position RMSE: {calibrated:F3} m; with default delays {uncalibrated:F3} m.");
        Assert.InRange(horizontal, 0, 0.05);
        Assert.InRange(vertical, 0, 0.10);
        Assert.InRange(calibrated, 0, 0.15);
        Assert.True(uncalibrated > 0.15, "The delay errors must matter, or this test would pass without calibrate.");
    }

    private string RecordRanges(string name, double[][] places, int seed)
    {
        var nodes = places.Select((place, i) => new { settings_file = $"ranging/node-{Ids[i]}.cfg", position_m = place, antenna_delay_error_m = DelayErrorsMetres[i] });
        CommandRun.Succeeding("simulate", _folder.Write($"{name}.json", JsonSerializer.Serialize(new { version = 1, seed, seconds = 60, nodes })), "--out", _folder.PathOf(name));
        return _folder.PathOf($"{name}/node1.log");
    }

    private double Fly(int seed, params string[] provisionOptions)
    {
        CommandRun.Succeeding(["provision", "--tags", $"{TagId}", "--out", _folder.PathOf("settings"), .. provisionOptions]);
        var nodes = Ids.Select((id, i) => new { settings_file = $"settings/node-{id}.cfg", antenna_delay_error_m = DelayErrorsMetres[i] });
        string scenario = _folder.Write("flight.json", JsonSerializer.Serialize(new { version = 1, @base = "room", seed, seconds = 12, nodes }));
        JsonNode summary = JsonNode.Parse(CommandRun.Succeeding("simulate", scenario, "--json").Out)!;
        Assert.InRange((int)summary["fixes"]!, 90, 120);
        return (double)summary["position_rmse_m"]!;
    }
}
