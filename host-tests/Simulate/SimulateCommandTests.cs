using System.Globalization;
using System.Text.Json;
using Twlas.Bench.Simulate;
using Twlas.Tests.Support;

namespace Twlas.Tests.Simulate;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void With_no_scenario_it_prints_fixes_of_the_room_and_a_summary_beside_the_bound()
    {
        string text = CommandRun.Succeeding("simulate", "--seconds", "3").Out;

        Assert.StartsWith("room: 8 anchors, 1 tag; 3 s, seed 1", text);
        Assert.Matches(@"\n +\d\.\d{3} +101( +\d\.\d{3}){5} +-?\d\.\d\d\r?\n", text);
        Assert.Matches(@"Position RMSE +0\.\d{3} m +0\.\d{3} m", text);
    }

    [Fact]
    public void The_same_arguments_print_the_same_JSON_with_the_fixed_keys()
    {
        JsonElement result = SimulateRun.Json("hostile", "--seconds", "2");

        Assert.Equal(result.GetRawText(), SimulateRun.Json("hostile", "--seconds", "2").GetRawText());
        Assert.All(
            ["rounds", "fixes", "fix_rate_hz", "position_rmse_m", "velocity_rmse_mps", "clock_rmse_ns", "late_transmissions"],
            key => Assert.Equal(JsonValueKind.Number, result.GetProperty(key).ValueKind));
    }

    [Fact]
    public void The_bound_in_the_field_is_the_papers()
    {
        // An independent implementation gives 0.1012 m and 6.7 m/s over the whole square; the vehicle keeps to a circle in it.
        JsonElement result = SimulateRun.Json("field", "--seconds", "32");

        Assert.Equal(0.1012, result.Number("bound.position_rmse_m"), 0.006);
        Assert.Equal(6.7, result.Number("bound.velocity_rmse_mps"), 0.6);
    }

    [Fact]
    public void The_files_agree_with_the_summary_and_the_truth_with_the_scene()
    {
        JsonElement result = SimulateRun.Json("--seconds", "3", "--out", _folder.Root);
        string[][] fixes = Rows("fixes.csv");
        string[][] truth = Rows("truth.csv");
        double[] squares = [.. fixes.Zip(truth).Where(pair => pair.First[3] != "").Select(pair => Enumerable.Range(0, 3).Sum(axis => Math.Pow(Parse(pair.First[3 + axis]) - Parse(pair.Second[2 + axis]), 2)))];

        Assert.Equal(result.Number("fixes"), squares.Length);
        Assert.Equal(result.Number("position_rmse_m"), Math.Sqrt(squares.Average()), 0.001);
        Assert.All(truth, row => Assert.Equal(4 + (1.5 * Math.Sin(2.4 * Parse(row[0]))), Parse(row[3]), 0.001));
        Assert.Equal(squares.Length, File.ReadLines(_folder.PathOf("tag101.serial")).Count(line => line.Contains(" fix ")));
        Assert.Contains("primary", File.ReadAllText(_folder.PathOf("node1.log")));
        string report = File.ReadAllText(_folder.PathOf("report.html"));
        Assert.Equal(7, report.Split("<svg").Length - 1);
        Assert.All(["solving", "request", "response"], legend => Assert.Contains($">{legend}</text>", report));

        string[][] Rows(string name) => [.. File.ReadLines(_folder.PathOf(name)).Skip(1).Select(line => line.Split(','))];
    }

    [SkippableFact]
    public async Task Wireshark_decodes_every_frame_as_802_15_4_data_with_a_good_FCS()
    {
        string tshark = Repository.Tool("tshark");
        JsonElement result = SimulateRun.Json("--seconds", "2", "--out", _folder.Root);
        string[] fields = ["wpan.frame_type", "wpan.fcs_ok", "wpan.dst_pan", "wpan.src16", "frame.time_epoch"];
        string decoded = await OutsideProgram.RunAsync(tshark, ["-n", "-r", _folder.PathOf("air.pcap"), "-T", "fields", .. fields.SelectMany(field => new[] { "-e", field })], []);
        string[][] frames = [.. decoded.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(line => line.Split('\t'))];

        Assert.Equal(result.Number("frames"), frames.Length);
        Assert.All(frames, frame => Assert.Matches("^0x0*1 (1|True) 0x0*7a15$", string.Join(' ', frame[..3])));
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8, 101], frames.Select(frame => Convert.ToInt32(frame[3], 16)).Distinct().Order());
        Assert.InRange(Parse(frames[^1][4]), 1.9, 2);
    }

    [Fact]
    public void A_UART_format_goes_to_the_serial_file_and_not_to_the_console_log()
    {
        SimulateRun.Json("floor-fast", "--seconds", "2", "--output", "px4", "--out", _folder.Root);

        Assert.Equal(0xFD, File.ReadAllBytes(_folder.PathOf("tag101.serial"))[0]);
        Assert.StartsWith("#", File.ReadAllText(_folder.PathOf("node101.log")));
    }

    [Fact]
    public void The_console_stream_holds_whole_lines_of_the_nodes_and_nothing_else()
    {
        CommandRun run = CommandRun.Succeeding("simulate", "floor-fast", "--seconds", "2", "--console");

        Assert.All(run.Out.TrimEnd().Split('\n'), line => Assert.Matches(@"^#T1 [^#]* ~\d+\r?$", line));
        Assert.Contains(" fix 101 ", run.Out);
        Assert.Contains("Position RMSE", run.Error);
    }

    [Fact]
    public void Tags_can_be_added_and_settings_changed_by_role_and_by_id()
    {
        JsonElement result = SimulateRun.Json("floor-fast", "--seconds", "8", "--tags", "3", "--set", "tag:rate_hz=2", "--set", "103:rate_hz=5");
        IEnumerable<double> rates = result.GetProperty("nodes").EnumerateArray().Skip(4).Select(node => Math.Round(node.Number("accuracy.fix_rate_hz")));

        Assert.Equal([2, 2, 5], rates);
    }

    [Fact]
    public void A_run_without_a_fix_says_why_and_has_no_figures()
    {
        CommandRun run = CommandRun.Succeeding("simulate", "floor-fast", "--seconds", "2", "--set", "tag:height_m=", "--json", "--out", _folder.Root);

        Assert.Contains("node 101 got no fix, mostly for coplanar_anchors", run.Error);
        Assert.Equal(JsonValueKind.Null, JsonElement.Parse(run.Out).GetProperty("position_rmse_m").ValueKind);
    }

    [Fact]
    public void A_scenarios_name_stays_text_in_the_report()
    {
        string path = _folder.Write("scene.json", """{ "version": 1, "base": "floor-fast", "name": "<script>alert(1)</script>", "seconds": 0.1 }""");
        SimulateRun.Json(path, "--out", _folder.Root);

        Assert.DoesNotContain("<script", File.ReadAllText(_folder.PathOf("report.html")));
    }

    [Fact]
    public void A_users_own_file_in_the_output_folder_is_kept()
    {
        string mine = _folder.Write("fixes.csv", "mine");

        Assert.Contains("was not written by twlas", CommandRun.Refusal("simulate", "--out", _folder.Root));
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    [Theory]
    [InlineData("rooom", "room, room-fast, floor-fast, field, crowd, hostile")]
    [InlineData("--seconds 0", "--seconds")]
    [InlineData("--cpu-scale NaN", "--cpu-scale")]
    [InlineData("--estimator best", "mode2")]
    [InlineData("--output morse", "its settings: output: unknown value; write one of twlas, none, ardupilot")]
    [InlineData("--set rate_hz=2", "WHO:KEY=VALUE")]
    [InlineData("--set listener:rate_hz=2", "no node of this scenario")]
    [InlineData("--set tag:rate=2", "rate_hz")]
    [InlineData("--json --console", "both need standard output")]
    public void A_bad_argument_is_refused_with_the_remedy(string arguments, string remedy) => Assert.Contains(remedy, CommandRun.Refusal(["simulate", .. arguments.Split(' ')]));

    [Fact]
    public void A_thinned_stream_stays_small_and_evenly_spaced()
    {
        Thinned<int> sample = new(8);
        Enumerable.Range(0, 100).ToList().ForEach(sample.Add);

        Assert.Equal([0, 16, 32, 48, 64, 80, 96], sample.Items);
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
