using System.Text.Json;
using Twlas.Tests.Support;
using Xunit.Abstractions;
using static Twlas.Tests.Replay.ReplayRun;

namespace Twlas.Tests.Replay;

/// <summary>Real ranges, with default settings and a cold start. The limits are the owners' results and per-epoch least squares.</summary>
public sealed class RecordingTests(ITestOutputHelper output) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("los_a1", 1.038)]
    [InlineData("los_b3", 0.522)]
    [InlineData("nlos_a1", 0.938)]
    [InlineData("nlos_b3", 0.639)]
    public void Hanyang_beats_its_owners_best(string run, double ownersMetres)
    {
        string Part(string name) => Repository.Recording($"hanyang-outdoor/{run}_{name}.csv");

        Check(run, ownersMetres, Summary(Part("ranges"), "--anchors", Part("anchors"), "--height", "1", "--truth", Part("truth")));
    }

    [SkippableFact]
    public void The_trolley_is_within_10_cm_uncalibrated_and_its_bias_is_found()
    {
        JsonElement summary = Summary(Trolley());

        Check("trolley", 0.10, summary);
        Assert.Equal(0.21, summary.GetProperty("range_bias_m").GetDouble(), 0.04);
    }

    [SkippableFact]
    public void The_trolley_is_within_65_mm_with_a_bias_per_anchor()
    {
        string calibration = _folder.Write("bias.csv", "anchor,bias_m\n0,0.19\n1,0.14\n2,0.16\n3,0.15\n4,0.23\n5,0.23\n6,0.28\n7,0.31\n");

        Check("trolley, calibrated", 0.065, Summary([.. Trolley(), "--calibration", calibration]));
    }

    /// <summary>The set has no times: the k-th range of every link makes epoch k, at 10 Hz. Each point is a cold start.</summary>
    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_Ghent_points_beat_least_squares_on_clear_looking_paths_without_the_labels(bool withPowers)
    {
        string[][] ranges = Rows(File.ReadAllText(Repository.Recording("ghent-industrial/ranges.csv")));
        double squares = 0, inside = 0, fixes = 0;
        foreach (string[] point in Rows(File.ReadAllText(Repository.Recording("ghent-industrial/points.csv"))))
        {
            IEnumerable<string> rows = ranges.Where(row => row[0] == point[0]).GroupBy(row => row[1])
                .SelectMany(link => link.Take(30).Select((row, k) => (k, Text: $"{k / 10m},{row[1]},{row[2]},{(withPowers ? $"{row[5]},{row[6]}" : ",")}\n")))
                .OrderBy(row => row.k).Select(row => row.Text);
            JsonElement summary = Summary(
                _folder.Write("ranges.csv", "host_s,anchor,range_m,rx_power_dbm,fp_power_dbm\n" + string.Concat(rows)),
                "--anchors", Repository.Recording("ghent-industrial/anchors.csv"), "--height", point[3],
                "--truth", _folder.Write("truth.csv", "host_s,x_m,y_m\n" + string.Concat(Enumerable.Range(0, 4).Select(second => $"{second},{point[1]},{point[2]}\n"))));
            double count = summary.Error("scored_fixes");
            fixes += count;
            squares += count * Math.Pow(summary.Error("horizontal_rmse_m"), 2);
            inside += count * summary.Error("share_inside_region");
        }

        output.WriteLine($"Ghent, powers {withPowers}: {Math.Sqrt(squares / fixes):0.000} m, {inside / fixes:P0} inside, {fixes} fixes");
        Assert.InRange(fixes, 260, 270);
        Assert.InRange(Math.Sqrt(squares / fixes), 0, 0.285);
    }

    [SkippableTheory]
    [InlineData("10", "--height", "1")]
    [InlineData("11", "--height", "1")]
    [InlineData("10", "--side", "below")]
    [InlineData("11", "--side", "below")]
    public void The_Miluv_flight_is_followed_one_range_at_a_time(string tag, string option, string value) => Check($"flight {tag} {option}", 0.64, Summary(
        Repository.Recording("miluv-drone/flight_exchanges.csv"), "--anchors", Repository.Recording("miluv-drone/anchors.csv"), option, value,
        "--column", "anchor=responder", "--only", $"initiator={tag}", "--truth", Repository.Recording("miluv-drone/flight_truth.csv"), "--only", $"tag={tag}"));

    [SkippableFact]
    public void A_ROS_export_of_one_anchor_is_read_as_saved_and_merged_with_the_other_anchors()
    {
        string asSaved = Repository.Recording("as-saved/hanyang_A3.csv"), anchors = Repository.Recording("hanyang-outdoor/los_a1_anchors.csv");
        string clean = Repository.Recording("hanyang-outdoor/los_a1_ranges.csv");

        // The clean file's clock starts 2.3 ms before this anchor's first range.
        const decimal StartNanoseconds = 1734501485317590607m - 2_300_000m;
        IEnumerable<string> others = Rows(File.ReadAllText(clean)).Where(row => row[1] != "3").GroupBy(row => row[1]).Select(anchor => _folder.Write(
            $"A{anchor.Key}.csv",
            "%time,field.id,field.distanceFromTag\n" + string.Concat(anchor.Select(row => $"{StartNanoseconds + ((decimal)Number(row[0]) * 1e9m):0},{row[1]},{row[2]}\n"))));

        string[][] merged = Rows(Of([asSaved, .. others, "--anchors", anchors, "--height", "1", "--time-unit", "ns",
            "--column", "host_s=%time", "--column", "anchor=field.id", "--column", "range_m=field.distanceFromTag"]).Out);

        string[][] expected = Rows(Of(clean, "--anchors", anchors, "--height", "1").Out);
        Assert.Equal("1734501485.318490607", merged[0][0]);
        Assert.InRange(merged.Length, expected.Length - 5, expected.Length + 5);
        Assert.InRange(double.Hypot(Number(merged[^1][1]) - Number(expected[^1][1]), Number(merged[^1][2]) - Number(expected[^1][2])), 0, 0.05);
    }

    private static string[] Trolley() =>
        [Repository.Recording("cuhk-trolley/fast.csv"), "--anchors", Repository.Recording("cuhk-trolley/anchors.csv"), "--height", "0.97", "--truth", Repository.Recording("cuhk-trolley/fast.csv")];

    private void Check(string name, double limitMetres, JsonElement summary)
    {
        double fixShare = summary.GetProperty("fixes").GetDouble() / summary.GetProperty("epochs").GetDouble();
        output.WriteLine($"{name}: {summary.Error("horizontal_rmse_m"):0.000} m, {summary.Error("share_inside_region"):P0} inside, fixes in {fixShare:P1} of epochs");
        Assert.InRange(summary.Error("horizontal_rmse_m"), 0, limitMetres);
        Assert.InRange(fixShare, 0.98, 1);
    }
}
