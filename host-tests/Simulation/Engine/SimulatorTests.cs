using Twlas.Esp32.Host;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;

namespace Twlas.Tests.Simulation.Engine;

public sealed class SimulatorTests
{
    private static readonly Scenario Short = BuiltIn.FloorFast with { Seconds = 2 };

    [Theory]
    [InlineData(1, false, 150 + 16)]
    [InlineData(1, true, 400 + 16)]
    [InlineData(3, false, 450 + 16)]
    public void An_SPI_transfer_costs_the_scaled_call_plus_its_time_on_the_wire(double cpuScale, bool asBytes, double expectedUs) =>
        Assert.Equal(expectedUs, TimeOf(hardware => hardware.TransferSpi(new byte[14], [], asBytes ? SpiCall.Bytes : SpiCall.Words), cpuScale), 0.01);

    [Fact]
    public void The_console_costs_11_us_a_character() => Assert.Equal(1100, TimeOf(hardware => hardware.WriteConsole(new string('x', 100))), 0.01);

    [Fact]
    public void Firmware_costs_its_metered_time_scaled()
    {
        static void Parse(IHostHardware _) => SettingsParser.Parse("role=tag\nid=1", out string _);
        Parse(null!);

        Assert.Equal(2 * Twlas.Metering.Meter.Measure(() => Parse(null!)).Microseconds, TimeOf(Parse, cpuScale: 2), 0.01);
    }

    [Theory]
    [InlineData(128, 150, 151)]
    [InlineData(129, 1000, 11_300)]
    public void A_UART_write_blocks_until_a_tick_only_when_it_overflows_the_FIFO(int bytes, double leastUs, double mostUs) =>
        Assert.InRange(TimeOf(hardware => hardware.WriteUart(new byte[bytes])), leastUs - 0.01, mostUs);

    [Fact]
    public void A_seed_fixes_every_byte_and_another_seed_changes_them()
    {
        Assert.Equal(ConsoleOfTag(Short), ConsoleOfTag(Short));
        Assert.NotEqual(ConsoleOfTag(Short), ConsoleOfTag(Short with { Seed = 2 }));
    }

    [Fact]
    public void Neither_running_in_slices_nor_being_scored_changes_a_run()
    {
        Simulator sliced = new(Short);
        for (int slice = 1; slice <= 200; slice++)
        {
            sliced.RunUntil(slice / 100.0);
        }

        Assert.Equal(ConsoleOfTag(Short), sliced[BuiltIn.TagId].ConsoleText);
    }

    [Fact]
    public void Main_itself_runs_among_the_other_nodes()
    {
        Simulator simulator = new(Short);
        simulator.RunEndless(BuiltIn.TagId, 2, hardware => new HostedBoard(hardware).RunMain());

        Assert.InRange(simulator[BuiltIn.TagId].ConsoleText.Split('\n').Count(line => line.Contains(" fix ")), 10, 120);
    }

    [Fact]
    public void A_node_without_power_is_silent_from_that_instant_until_it_has_booted()
    {
        List<double> sent = [.. FramesOf(Short.With(new PowerCut { Nodes = [1], StartSeconds = 0.8, EndSeconds = 1 })).Where(frame => frame.Sender.Id == 1).Select(frame => TrueTime.ToSeconds(frame.StartTicks))];

        Assert.InRange(sent.Last(seconds => seconds < 1.5), 0.7, 0.8);
        Assert.Contains(sent, seconds => seconds > 1.5);
    }

    [Fact]
    public void A_recurring_restart_recurs()
    {
        Scoreboard scores = Scoreboard.Run((Short with { Seconds = 4 }).With(new PowerCut { Nodes = [2], StartSeconds = 0.2, EndSeconds = 0.2, EverySeconds = 1.5 }));

        Assert.Equal((4, 1), (scores.Simulator[2].PowerUps, scores.Simulator[3].PowerUps));
    }

    [Fact]
    public void A_pause_stops_the_processor_for_its_length()
    {
        Simulator simulator = new(Short.With(new CollectorPause { Nodes = [2], StartSeconds = 1 }));
        simulator.RunUntil(1.001);

        Assert.InRange(TrueTime.ToSeconds(simulator[2].Clock.NowTicks), 1.05, 1.06);
    }

    [Fact]
    public void Repeated_delayed_altered_and_foreign_frames_reach_the_air_only_while_they_last()
    {
        Transmission[] frames = FramesOf(Short.With(
            new RepeatedFrames(1, 0.002) { Nodes = [1], StartSeconds = 1.0, EndSeconds = 1.2 },
            new DelayedFrames(1, 0.003) { Nodes = [1], StartSeconds = 1.2, EndSeconds = 1.4 },
            new UnknownVersion(1) { Nodes = [1], StartSeconds = 1.4, EndSeconds = 1.6 },
            new ForeignFrames(200, default) { StartSeconds = 1.7, EndSeconds = 1.9 }));

        Assert.DoesNotContain(Between(0, 1), frame => frame.IsInjected);
        Assert.Equal([false, true], Between(1.01, 1.2).Select(frame => frame.IsInjected).Distinct().Order());
        Assert.Equal([3000], Between(1.21, 1.4).Select(frame => Math.Round(TrueTime.ToMicroseconds(frame.MarkerTicks - frame.Original!.MarkerTicks))).Distinct());
        Assert.Equal([(0x7F, true)], Between(1.41, 1.6).Select(frame => ((int)frame.Bytes[9], Frames.IsIntact(frame.Bytes))).Distinct());
        Assert.InRange(frames.Count(frame => frame.Sender.Id == 0), 20, 60);

        IEnumerable<Transmission> Between(double fromSeconds, double toSeconds) =>
            frames.Where(frame => frame.Sender.Id == 1 && TrueTime.ToSeconds(frame.MarkerTicks) is double seconds && seconds >= fromSeconds && seconds < toSeconds);
    }

    [Fact]
    public void Two_primaries_on_one_channel_are_seen_to_collide()
    {
        Scenario twoSites = (Short with { Seconds = 6, SettleSeconds = 0 }).With(Short.Nodes.Select(node => node.WithSettings("pan=7") with { Site = 1 }));

        Assert.InRange(Scoreboard.Run(twoSites with { Nodes = [.. twoSites.Nodes.Select(node => node with { CpuScale = 1 + (0.5 * node.Site) })] }).ScheduledCollisions, 2, 1000);
    }

    [Fact]
    public void The_same_sync_error_on_every_anchor_path_shows_in_the_clock()
    {
        // Every anchor but the primary itself runs 0.6 m, or 2 ns, behind.
        Scenario late = BuiltIn.Room.WithEach(node => node with { SyncErrorMetres = 0.6 }).WithSettings(NodeRole.Tag, "estimator=mode1") with { Seconds = 4 };
        List<ScoredFix> fixes = [];
        Scoreboard.Run(late, fixes.Add);

        Assert.InRange(fixes.Where(fix => fix.IsValid).Average(fix => fix.ClockErrorNs), -2, -1);
    }

    [Fact]
    public void The_current_of_a_board_that_only_listens_is_the_data_sheets()
    {
        Scenario alone = new() { Seconds = 4, Nodes = [NodePlan.At(1, NodeRole.Anchor, 0, 0, 0), NodePlan.At(2, NodeRole.Primary, 500, 0, 0)] };
        Usage usage = Scoreboard.Run(alone)[1].Usage;

        Assert.InRange(usage.RadioMilliamps, 46, 50);
        Assert.Equal(50, usage.ProcessorMilliamps, 0.01);
    }

    [Theory]
    [InlineData(0, 0.24, 0, 0, true)]
    [InlineData(0, 0.25, 0, 0, false)]
    [InlineData(0.04, 0, 0, 0.55, true)]
    [InlineData(0.04, 0, 0, 0.57, false)]
    public void The_95_percent_region_has_two_or_three_dimensions(float varianceZ, double x, double y, double z, bool isInside) =>
        Assert.Equal(isInside, FixJudge.IsInside95(new Vector3D(x, y, z), new() { CovarianceXx = 0.01f, CovarianceYy = 0.01f, CovarianceZz = varianceZ }));

    [Theory]
    [InlineData(0.2, 0.2, 0.2, true)]
    [InlineData(0.2, 0.2, -0.1, false)]
    [InlineData(0.1, -0.1, 0, false)]
    public void The_95_percent_region_leans_with_the_correlations(double x, double y, double z, bool isInside) =>
        Assert.Equal(isInside, FixJudge.IsInside95(new Vector3D(x, y, z), new()
        {
            CovarianceXx = 0.01f,
            CovarianceYy = 0.01f,
            CovarianceZz = 0.01f,
            CovarianceXy = 0.009f,
            CovarianceXz = 0.009f,
            CovarianceYz = 0.009f,
        }));

    private static string ConsoleOfTag(Scenario scenario) => Scoreboard.Run(scenario).Simulator[BuiltIn.TagId].ConsoleText;

    private static Transmission[] FramesOf(Scenario scenario)
    {
        List<Transmission> frames = [];
        Simulator simulator = new(scenario);
        simulator.Air.Retired += (frame, _) => frames.Add(frame);
        simulator.RunUntil(scenario.Seconds);
        return [.. frames];
    }

    private static double TimeOf(Action<IHostHardware> action, double cpuScale = 1)
    {
        Simulator simulator = new(new Scenario { CpuScale = cpuScale, Nodes = [NodePlan.At(1, NodeRole.Tag, 0, 0, 0)] });
        SimulatedNode node = simulator[1];
        node.Step(hardware =>
        {
            hardware.OpenSpi(Wiring.Makerfabs.Spi, 7_000_000);
            hardware.OpenUart(25, 26, 9600);
        });
        long beforeTicks = node.Clock.NowTicks;
        node.Step(action);
        return TrueTime.ToMicroseconds(node.Clock.NowTicks - beforeTicks);
    }
}
