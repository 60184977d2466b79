using System.Text;
using System.Text.Json;
using Twlas.Metering;
using Twlas.Tests.Support;
using static Twlas.Tests.Replay.ReplayRun;

namespace Twlas.Tests.Replay;

/// <summary>Exact ranges to a tag at (2 + 0.5 t, 3, 1), under four anchors at 2.5 m.</summary>
public sealed class ReplayCommandTests : IDisposable
{
    private static readonly (double X, double Y)[] Corners = [(0, 0), (10, 0), (10, 8), (0, 8)];

    private readonly ScratchFolder _folder = new();
    private readonly string[] _site;

    public ReplayCommandTests() =>
        _site = ["--anchors", _folder.Write("anchors.csv", "anchor,x_m,y_m,z_m\n0,0,0,2.5\n1,10,0,2.5\n2,10,8,2.5\n3,0,8,2.5\n"), "--height", "1"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_track_follows_the_tag_on_the_files_clock()
    {
        string csv = Replay(Long());

        Assert.StartsWith("time_s,x_m,y_m,z_m,vx_mps,vy_mps,vz_mps,sigma_m,status,anchors_used,rejected,bias_m,resets\n100.0,", csv, StringComparison.Ordinal);
        string[] last = Rows(csv)[^1];
        Assert.Equal(("105.9", "ok", "4"), (last[0], last[8], last[9]));
        Assert.All(new[] { 4.95, 3, 1, 0.5, 0, 0 }.Zip(last[1..7]), pair => Assert.Equal(pair.First, Number(pair.Second), 0.01));
    }

    [Fact]
    public void Both_layouts_other_names_other_units_and_several_files_give_the_same_track()
    {
        string expected = Replay(Long());
        string[] lines = Long().Split('\n');

        Assert.Equal(expected, Replay(Wide("host_s,range0_m,range1_m,range2_m,range3_m")));
        Assert.Equal(expected, Replay(Wide("t,range0_m,range1_m,range2_m,d"), "--column", "host_s=t", "--column", "range3_m=d"));
        Assert.Equal(expected, Of([_folder.Write("late.csv", string.Join('\n', [lines[0], .. lines[121..]])), _folder.Write("early.csv", string.Join('\n', lines[..121])), .. _site]).Out);
        Assert.Equal(expected, Of([.. Enumerable.Range(0, 4).Select(a => _folder.Write($"{a}.csv", string.Join('\n', lines.Where((_, i) => i == 0 || (i - 1) % 4 == a)))), .. _site]).Out);

        string scaled = "ms;id;mm\n" + string.Concat(Rows(Long()).Select(row => $"{Number(row[0]) * 1000:0};{row[1]};{Number(row[2]) * 1000:0}\n"));
        string[][] rows = Rows(Replay(scaled, "--column", "host_s=ms", "--column", "anchor=id", "--column", "range_m=mm", "--time-unit", "ms", "--range-unit", "mm"));
        Assert.Equal(Rows(expected).Select(row => (Number(row[0]), row[1], row[2])), rows.Select(row => (Number(row[0]), row[1], row[2])));
    }

    [Fact]
    public void A_spreadsheets_export_reads_like_the_clean_file()
    {
        string path = _folder.PathOf("export.csv");
        File.WriteAllText(path, "Run 7\r\n\r\n" + Long().ToUpperInvariant().Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n", StringComparison.Ordinal), Encoding.Unicode);

        Assert.Equal(Replay(Long()), Of([path, .. _site]).Out);
    }

    [Fact]
    public void No_fix_depends_on_later_rows() =>
        Assert.StartsWith(Replay(Long(epochs: 25)), Replay(Long(error: (epoch, anchor) => epoch >= 25 ? anchor : 0)), StringComparison.Ordinal);

    [Fact]
    public void A_calibration_is_subtracted_and_a_wrong_range_is_named()
    {
        string calibration = _folder.Write("calibration.csv", "anchor,bias_m\n1,0.25\n");

        string[][] rows = Rows(Replay(Long(error: (epoch, anchor) => anchor == 1 ? 0.25 : epoch == 40 && anchor == 2 ? 6 : 0), "--calibration", calibration));

        Assert.Equal([("104.0", "3", "2")], rows.Where(row => row[10] != "").Select(row => (row[0], row[9], row[10])));
        Assert.Equal(4.95, Number(rows[^1][1]), 0.01);
    }

    [Fact]
    public void A_calibration_of_our_own_boards_may_list_the_tag_too()
    {
        string boards = _folder.Write("boards.csv", "anchor,bias_m,antenna_delay_ticks\n1,0.25,16438\n100,0.1,16406\n");
        string anchors = _folder.Write("biases.csv", "anchor,bias_m\n1,0.25\n");

        Assert.Equal(Replay(Long(), "--calibration", anchors), Replay(Long(), "--calibration", boards));
    }

    [Fact]
    public void Map_coordinates_keep_their_millimetres()
    {
        string anchors = _folder.Write("utm.csv", "anchor,x_m,y_m,z_m\n" + string.Concat(Corners.Select((at, i) => $"{i},{at.X + 500_000.123},{at.Y + 5_400_000.456},2.5\n")));

        string[] last = Rows(Of(_folder.Write("ranges.csv", Long()), "--anchors", anchors, "--height", "1").Out)[^1];

        Assert.Equal(500_005.073, Number(last[1]), 0.003);
        Assert.Equal(5_400_003.456, Number(last[2]), 0.003);
    }

    [Fact]
    public void Errors_are_against_the_interpolated_truth_on_its_scored_stretch()
    {
        string truth = _folder.Write("truth.csv", "time_s,x_m,y_m,scored\n" + string.Concat(Enumerable.Range(0, 7).Select(s => $"{100 + s},{2.3 + (0.5 * s)},3.4,{(s >= 3 ? 1 : 0)}\n")));

        JsonElement summary = Summary([_folder.Write("ranges.csv", Long()), .. _site, "--truth", truth]);

        Assert.Equal(30, summary.Error("scored_fixes"));
        Assert.All(["horizontal_rmse_m", "median_m", "percentile95_m", "worst_m"], name => Assert.Equal(0.5, summary.Error(name), 0.01));
        Assert.Equal(0, summary.Error("share_inside_region"));
    }

    [Fact]
    public void The_report_plots_track_and_error_and_keeps_names_as_text()
    {
        string anchors = _folder.Write("named.csv", "anchor,x_m,y_m\n0,0,0\n1,10,0\n<script>,10,8\n3,0,8\n");
        string ranges = _folder.Write("ranges.csv", Long(error: (epoch, anchor) => epoch == 40 && anchor == 2 ? 6 : 0).Replace(",2,", ",<script>,", StringComparison.Ordinal));

        Of(ranges, "--anchors", anchors, "--height", "1.5", "--truth", _folder.Write("truth.csv", "host_s,x_m,y_m\n100,2,3\n102,3,3\n"), "--out", _folder.PathOf("out"));

        string page = File.ReadAllText(_folder.PathOf("out/report.html"));
        Assert.Equal(2, page.AsSpan().Count("<svg"));
        Assert.Contains("&lt;script&gt;", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<script", page, StringComparison.Ordinal);
    }

    [Fact]
    public void Level_anchors_with_no_height_say_what_to_give()
    {
        CommandRun run = Of([_folder.Write("ranges.csv", Long()), .. _site[..2]]);

        Assert.Empty(Rows(run.Out));
        Assert.Contains("no fix in 60 of 60 epochs: coplanar_anchors", run.Error, StringComparison.Ordinal);
        Assert.Equal(1, Number(Rows(Of([_folder.PathOf("ranges.csv"), .. _site[..2], "--side", "below"]).Out)[^1][3]), 0.05);
    }

    [Theory]
    [InlineData("host_s,anchor,range_m\n1,0,4\n2,1,4\n1.5,2,4\n", "ranges.csv:4: time runs backwards")]
    [InlineData("host_s,anchor,range_m\n1,0,4\n2,9,4\n", "ranges.csv:3: anchor '9' is not in")]
    [InlineData("host_s,anchor,range_m\n1,0,NaN\n", "ranges.csv:2: range_m is 'NaN', not a finite number")]
    [InlineData("host_s,anchor,range_m\n1,0,1e30\n", "ranges.csv:2: range_m is '1e30', outside")]
    [InlineData("host_s,anchor,range_m\n7e28,0,1\n", "ranges.csv:2: host_s is '7e28', too large")]
    [InlineData("host_s,range0_m,range7_m\n1,4,4\n", "ranges.csv:1: column 'range7_m' is for an anchor that is not in")]
    [InlineData("host_s,range0_m,range0_m\n1,4,4\n", "ranges.csv:1: columns 2 and 3 are both called")]
    [InlineData("host_s,id,distance\n1,0,4\n", "--column range_m=distance")]
    [InlineData("time,anchor,range_m\n1,0,4\n", "--column host_s=time")]
    [InlineData("host_s,anchor,range_m\n1,0,\n", "every range is empty")]
    [InlineData("host_s,anchor,range_m\n1,0,4\n", "'speed' is not one of our columns", "--column", "speed=v")]
    [InlineData("host_s,anchor,range_m\n1,0,4\n", "write it as OURS=THEIRS", "--column", "host_s")]
    [InlineData("host_s,anchor,range_m\n1,0,4\n", "no file has a column 'tag'", "--only", "tag=1")]
    [InlineData("host_s,anchor,range_m,tag\n1,0,4,2\n", "no row passes --only", "--only", "tag=1")]
    public void Bad_input_is_refused_with_its_place_and_cause(string ranges, string message, params string[] options) =>
        Assert.Contains(message, Refusal([_folder.Write("ranges.csv", ranges), .. _site, .. options]), StringComparison.Ordinal);

    [Fact]
    public void A_truth_of_two_tags_is_refused_and_one_on_another_clock_is_pointed_out()
    {
        string[] arguments = [_folder.Write("ranges.csv", Long()), .. _site, "--truth", _folder.Write("truth.csv", "host_s,tag,x_m,y_m\n1,10,2,3\n1,11,4,4\n")];

        Assert.Contains("truth.csv:3: a second position at 1 s", Refusal(arguments), StringComparison.Ordinal);
        Assert.Contains("scores none of the fixes", Of([.. arguments, "--only", "tag=10"]).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Work_is_linear_and_fixes_leave_before_the_file_has_been_read()
    {
        long Instructions(int epochs) => Meter.Measure(() => Replay(Long(epochs, speedMps: 0))).Total.Instructions;

        Assert.InRange((double)Instructions(5000) / Instructions(500), 9.5, 10.5);

        CommandRun cutShort = CommandRun.Of(["replay", _folder.Write("cut.csv", Long() + "106,0,oops\n"), .. _site]);
        Assert.Equal((2, 59), (cutShort.ExitCode, Rows(cutShort.Out).Length));
    }

    private static double RangeMetres(int epoch, int anchor, double speedMps) =>
        Math.Sqrt(Math.Pow(2 + (speedMps * epoch / 10) - Corners[anchor].X, 2) + Math.Pow(3 - Corners[anchor].Y, 2) + (1.5 * 1.5));

    private static string Long(int epochs = 60, Func<int, int, double>? error = null, double speedMps = 0.5) => "host_s,anchor,range_m\n" + string.Concat(
        from epoch in Enumerable.Range(0, epochs)
        from anchor in Enumerable.Range(0, 4)
        select $"{100 + (epoch / 10.0):0.0},{anchor},{RangeMetres(epoch, anchor, speedMps) + (error?.Invoke(epoch, anchor) ?? 0):0.000}\n");

    private static string Wide(string header) =>
        header + "\n" + string.Concat(Rows(Long()).Chunk(4).Select(epoch => $"{epoch[0][0]},{string.Join(',', epoch.Select(row => row[2]))}\n"));

    private string Replay(string ranges, params string[] options) => Of([_folder.Write("ranges.csv", ranges), .. _site, .. options]).Out;
}
