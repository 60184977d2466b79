using System.Text.Json.Nodes;
using Twlas.Tests.Support;

namespace Twlas.Tests.Calibrate;

public sealed class RangeCalibrationTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _anchors;
    private readonly string _ranges;

    public RangeCalibrationTests()
    {
        // The tag stands at (3, 0, 1): 5 m from the door and 13 m from the desk. One range in ten is wild.
        _anchors = _folder.Write("a.csv", "anchor,x_m,y_m,z_m\ndoor,0,0,5\ndesk,3,12,6\nspare,9,9,0\n");
        _ranges = _folder.Write("r.csv", "host_s,anchor,range_m\n" + string.Concat(Enumerable.Range(0, 20).Select(i => $"{i * 0.1m},door,{(i % 10 == 3 ? 9 : 5.25)}\n{i * 0.1m},desk,12.9\n")));
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("host_s,x_m,y_m,z_m\n0,3,0,1\n2,3,0,1\n")]
    [InlineData("host_s,x_m,y_m\n0,3,0\n2,3,0\n", "--height", "1")]
    public void A_bias_is_measured_minus_true_and_ignores_wild_ranges(string truth, params string[] options)
    {
        CommandRun run = CommandRun.Succeeding(["calibrate", _ranges, "--anchors", _anchors, "--truth", _folder.Write("t.csv", truth), .. options]);
        Assert.Matches(@"\Aanchor,bias_m,sigma_m,noise_m,antenna_delay_ticks,ranges\ndoor,0.2500,[0-9.]+,0.0000,,18\ndesk,-0.1000,0.0000,0.0000,,20\n\z", run.Out);
        Assert.Contains("anchor 'spare' has fewer than 10 ranges", run.Error);
    }

    [Theory]
    [InlineData("host_s,x_m,y_m\n0,3,0\n2,3,0\n", "Give the tag's with --height")]
    [InlineData("host_s,x_m,y_m,z_m\n100,3,0,1\n102,3,0,1\n", "on the ranges' clock")]
    [InlineData("host_s,x_m,y_m,z_m\n0,3000,0,1000\n2,3000,0,1000\n", "Check the units")]
    public void Truth_that_does_not_belong_to_the_ranges_is_refused(string truth, string expected) =>
        Assert.Contains(expected, CommandRun.Refusal("calibrate", _ranges, "--anchors", _anchors, "--truth", _folder.Write("t.csv", truth)));

    [Fact]
    public void Ranges_without_truth_ask_for_it() => Assert.Contains("Give --truth FILE", CommandRun.Refusal("calibrate", _ranges, "--anchors", _anchors));

    [SkippableFact]
    public void The_trolleys_biases_are_its_median_errors_and_improve_its_replay()
    {
        (string ranges, string anchors) = (Repository.Recording("cuhk-trolley/fast.csv"), Repository.Recording("cuhk-trolley/anchors.csv"));
        JsonNode result = JsonNode.Parse(CommandRun.Succeeding("calibrate", ranges, "--anchors", anchors, "--truth", ranges, "--out", _folder.Root, "--json").Out)!;
        Assert.Equal([0.19, 0.14, 0.16, 0.15, 0.23, 0.23, 0.28, 0.31], result["anchors"]!.AsArray().Select(row => (double)row!["bias_m"]!), (a, b) => Math.Abs(a - b) < 0.02);

        CommandRun replay = CommandRun.Succeeding("replay", ranges, "--anchors", anchors, "--height", "1", "--truth", ranges, "--calibration", _folder.PathOf("calibration.csv"), "--json");
        Assert.InRange((double)JsonNode.Parse(replay.Out)!["errors"]!["horizontal_rmse_m"]!, 0, 0.065);
    }
}
