using System.Text;
using Twlas.Bench.Simulate;
using Twlas.Settings;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;
using Twlas.Tests.Support;

namespace Twlas.Tests.Simulate;

public sealed class ScenarioFileTests : IDisposable
{
    // Every later release must read this to the same scenario.
    private const string Version1 = """
        {
          "version": 1, "name": "pinned", "seconds": 12, "settle_s": 3, "seed": 9,
          "cpu_scale": 1.5, "noise_m": 0.05, "range_m": 80, "sync_error_m": 0.2,
          "nodes": [
            { "id": 1, "role": "primary", "position_m": [0, 0, 2], "settings": { "slot_us": 3000 } },
            { "id": 2, "role": "anchor", "position_m": [8, 0], "antenna_delay_error_m": 0.3, "sync_error_m": -0.1,
              "crystal_ppm": 12, "crystal_wander": 85, "counter_start_ticks": 1099511000000, "timer_start_us": 4294967000 },
            { "id": 3, "role": "anchor", "position_m": [0, 6.25, 2], "start_s": 1, "cpu_scale": 2, "site": 0 },
            { "id": 7, "role": "tag", "waypoints": [[0, 1, 1, 1], [4, 5, 1, 1]], "velocity_sensor_mps": 0.2,
              "settings": { "rate_hz": 0.5, "sleep": true, "height_m": "1", "origin": [47.5, 8.25] } },
            { "id": 8, "role": "listener", "sines": { "centre_m": [4, 3, 1], "amplitude_m": [2, 0, 0], "rad_per_s": [1, 0, 0], "phase_rad": [0.5, 0, 0] } }
          ],
          "faults": [
            { "kind": "lost", "share": 0.1, "nodes": [2, 3], "start_s": 1, "end_s": 2, "every_s": 5 },
            { "kind": "corrupt", "share": 0.2 }, { "kind": "garbled", "share": 0.3 },
            { "kind": "repeated", "delay_s": 0.01 }, { "kind": "delayed", "share": 0.5, "delay_s": 0.02 },
            { "kind": "unknown_version" }, { "kind": "foreign", "rate_hz": 30, "position_m": [1, 2, 3], "channel": 9 },
            { "kind": "blocked", "share": 0.25, "detour_m": 2, "spell_s": 3 }, { "kind": "wild_stamps", "share": 0.01 },
            { "kind": "dead", "start_s": 4 }, { "kind": "restart", "start_s": 5 }, { "kind": "moved", "offset_m": [1, 0, 0] },
            { "kind": "radio_hang" }, { "kind": "radio_reset", "start_s": 6 }, { "kind": "radio_all_ones" },
            { "kind": "spi_bit_errors", "share": 1e-4 }, { "kind": "pause", "pause_s": 0.07, "start_s": 7 },
            { "kind": "warming", "ppm": -4, "time_constant_s": 30 }
          ]
        }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Version_1_gives_its_scene()
    {
        Scenario scenario = Read(Version1);

        Assert.Equal(("pinned", 12, 3, 9, 1.5, 0.05, 80, 0.2), (scenario.Name, scenario.Seconds, scenario.SettleSeconds, scenario.Seed, scenario.CpuScale, scenario.NoiseMetres, scenario.RangeMetres, scenario.SyncErrorMetres));
        Assert.Equal("role=primary\nid=1\nanchor.1=0,0,2\nanchor.2=8,0,0\nanchor.3=0,6.25,2\nslot_us=3000\n", scenario.SettingsFileOf(scenario.Nodes[0]));
        Assert.Equal("role=tag\nid=7\nrate_hz=0.5\nsleep=on\nheight_m=1\norigin=47.5,8.25\n", scenario.SettingsFileOf(scenario.Nodes[3]));
        NodePlan second = scenario.Nodes[1];
        Assert.Equal((0.3, -0.1, 12, 85, 4294967000), (second.AntennaDelayErrorMetres, second.SyncErrorMetres, second.CrystalPpm, second.CrystalWander, second.TimerStartUs));
        Assert.Equal(1099511000000, second.Chip!(new()).CounterStartTicks);
        Assert.Equal((1, 2, 0.2), (scenario.Nodes[2].StartSeconds, scenario.Nodes[2].CpuScale, scenario.Nodes[3].VelocitySensorNoiseMps));
        Assert.Equal((new Vector3D(2, 1, 1), new Vector3D(5, 1, 1)), (scenario.Nodes[3].Path.PositionAt(1), scenario.Nodes[3].Path.PositionAt(9)));
        Assert.Equal(4 + (2 * Math.Sin(1.5)), scenario.Nodes[4].Path.PositionAt(1).X, 9);
    }

    [Fact]
    public void Version_1_gives_its_faults()
    {
        IReadOnlyList<Fault> faults = Read(Version1).Faults;
        Fault[] expected =
        [
            new LostFrames(0.1) { StartSeconds = 1, EndSeconds = 2, EverySeconds = 5 }, new CorruptFrames(0.2), new GarbledFrames(0.3),
            new RepeatedFrames(1, 0.01), new DelayedFrames(0.5, 0.02), new UnknownVersion(1), new ForeignFrames(30, new Vector3D(1, 2, 3), 9),
            new BlockedPaths(0.25, 2, 3), new WildStamps(0.01), new PowerCut { StartSeconds = 4 }, new PowerCut { StartSeconds = 5, EndSeconds = 5 },
            new Moved(new Vector3D(1, 0, 0)), new RadioHang(), new RadioReset { StartSeconds = 6, EndSeconds = 6 }, new RadioAllOnes(),
            new SpiBitErrors(1e-4), new CollectorPause(0.07) { StartSeconds = 7, EndSeconds = 7 }, new CrystalWarming(-4, 30),
        ];

        Assert.Equal(expected, faults.Select(fault => fault with { Nodes = [] }));
        Assert.Equal([2, 3], faults[0].Nodes);
        Assert.Equal([false, true, false, true], ((double[])[0.9, 1.5, 2.1, 6.5]).Select(faults[0].IsActiveAt));
    }

    [Fact]
    public void An_entry_alters_the_node_of_the_base_with_its_id_and_a_second_one_duplicates_it()
    {
        Scenario scenario = Read("""
            { "version": 1, "base": "ROOM", // as people write it
              "Nodes": [ { "id": 101, "settings": { "rate_hz": 2 } }, { "id": 101, "role": "Tag", "position_m": [1, 1, 1] }, ], }
            """);

        Assert.Equal(["role=tag\nid=101\nrate_hz=2\n", "role=tag\nid=101\n"], scenario.Nodes.Where(node => node.Role == NodeRole.Tag).Select(scenario.SettingsFileOf));
        Assert.Equal(new Vector3D(5, 4, 2), scenario.Nodes[8].Path.PositionAt(0));
    }

    [Fact]
    public void A_settings_file_gives_the_role_and_id_and_reaches_the_node_unchanged()
    {
        const string Settings = "# kitchen\r\nrole = anchor\r\nid = 44\r\n";
        _folder.Write("node-44.cfg", Settings);
        Scenario scenario = Read("""{ "version": 1, "base": "room", "nodes": [ { "settings_file": "node-44.cfg", "position_m": [1, 2, 3] } ] }""");

        Assert.Equal((44, NodeRole.Anchor, Settings), (scenario.Nodes[^1].Id, scenario.Nodes[^1].Role, scenario.SettingsFileOf(scenario.Nodes[^1])));
    }

    [Fact]
    public void A_recording_gives_the_path_the_length_and_measured_less_true_ranges()
    {
        _folder.Write("anchors.csv", "anchor,x_m,y_m\n0,0,0\n1,6,0\n2,0,8\n");
        _folder.Write("walk.csv", "host_s,range0_m,range1_m,true_x_m,true_y_m\n100,5.25,,3,4\n100,9,9,9,9\n102,10,7.5,6,8\n");
        Scenario scenario = Read("""{ "version": 1, "anchors_file": "anchors.csv", "nodes": [ { "id": 9, "role": "tag", "recording": "walk.csv" } ] }""");

        RecordedRangeErrors errors = Assert.IsType<RecordedRangeErrors>(Assert.Single(scenario.Faults));
        Assert.Equal((2, new Vector3D(4.5, 6, 0)), (scenario.Seconds, scenario.Nodes[3].Path.PositionAt(1)));
        Assert.Equal("role=tag\nid=9\nheight_m=0\n", scenario.SettingsFileOf(scenario.Nodes[3]));
        Assert.Equal([0.25, 0, double.NaN, -0.5], [.. errors.ErrorsMetres[1], .. errors.ErrorsMetres[2]]);
    }

    [Fact]
    public void UTF_16_with_Windows_line_ends_reads_the_same()
    {
        File.WriteAllText(_folder.PathOf("wide.json"), Version1.ReplaceLineEndings("\r\n"), Encoding.Unicode);

        Assert.Equal(18, ScenarioFile.Read(_folder.PathOf("wide.json"), TextWriter.Null, []).Faults.Count);
    }

    [Theory]
    [InlineData("\"seconds\": 5 5", "is not JSON")]
    [InlineData("\"secnds\": 5", "'secnds' is not a key here")]
    [InlineData("\"seconds\": \"5\"", "'seconds' must be a number")]
    [InlineData("\"seconds\": 1e999", "'seconds' must be a number")]
    [InlineData("\"seed\": 1, \"Seed\": 2", "'Seed' is given twice")]
    [InlineData("\"nodes\": {}", "must be a list")]
    [InlineData("\"nodes\": [ { \"id\": 50, \"role\": \"tag\" } ]", "node 50 is nowhere")]
    [InlineData("\"nodes\": [ { \"id\": 50, \"role\": \"bat\" } ]", "Give one of tag, listener")]
    [InlineData("\"nodes\": [ { \"id\": 101, \"position_m\": [1] } ]", "Give [x, y, z]")]
    [InlineData("\"nodes\": [ { \"id\": 101, \"waypoints\": [[1, 0, 0], [1, 2, 2]] } ]", "times that rise")]
    [InlineData("\"nodes\": [ { \"id\": 101, \"settings\": { \"rate_hz\": 900 } } ]", "node 101 refuses its settings")]
    [InlineData("\"nodes\": [ { \"id\": 101, \"recording\": \"gone.csv\" } ]", "there is no file")]
    [InlineData("\"faults\": [ { \"kind\": \"flood\" } ]", "there is no fault 'flood'")]
    [InlineData("\"faults\": [ { \"kind\": \"dead\", \"nodes\": [77] } ]", "no node 77")]
    [InlineData("\"faults\": [ { \"kind\": \"lost\", \"share\": 10 } ]", "from 0 to 1")]
    [InlineData("\"faults\": [ { \"kind\": \"dead\", \"start_s\": 3, \"end_s\": 2 } ]", "'end_s' must be a number from 3")]
    [InlineData("\"faults\": [ { \"kind\": \"dead\", \"every_s\": 2 } ]", "recur before it has ended")]
    public void A_slip_is_refused_with_its_line(string third, string cause)
    {
        string path = _folder.Write("bad.json", $"{{ \"version\": 1,\n  \"base\": \"room\",\n  {third}\n}}");
        string refusal = CommandRun.Refusal("simulate", path);

        Assert.StartsWith($"twlas: {path}:3: ", refusal);
        Assert.Contains(cause, refusal);
    }

    [Theory]
    [InlineData("", "is not JSON")]
    [InlineData("[]", "must be an object")]
    [InlineData("{}", "'version' is missing")]
    [InlineData("{ \"version\": 2 }", "version 1 only")]
    [InlineData("{ \"version\": 1 }", "no nodes")]
    [InlineData("{ \"version\": 1, \"nodes\": [ { \"id\": 1, \"role\": \"tag\", \"position_m\": [0, 0] } ] }", "no node is the primary")]
    public void A_file_that_is_no_scenario_is_refused(string text, string cause) => Assert.Contains(cause, CommandRun.Refusal("simulate", _folder.Write("bad.json", text)));

    [Theory]
    [InlineData("warehouse.json")]
    [InlineData("faults.json")]
    [InlineData("sync-error.json")]
    [InlineData("wearable.json")]
    public void Each_example_gives_fixes(string name) =>
        Assert.InRange(SimulateRun.Json(Path.Combine(Repository.Root, "scenarios", name), "--seconds", "4").GetProperty("fixes").GetInt32(), 1, 1000);

    private Scenario Read(string text) => ScenarioFile.Read(_folder.Write("scene.json", text), TextWriter.Null, []);
}
