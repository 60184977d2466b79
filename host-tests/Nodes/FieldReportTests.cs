using System.Globalization;
using System.Text.RegularExpressions;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Radio;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;

namespace Twlas.Tests.Nodes;

/// <summary>
/// Troubles that users of other DW1000 and DW3000 firmware report. docs/network.md lists them all with
/// their tests, some of which are in other classes.
/// </summary>
public class FieldReportTests
{
    private const int TagId = BuiltIn.TagId;

    private static readonly Scenario _room = BuiltIn.Room with { Seconds = 4, SettleSeconds = 2 };

    [Theory]
    [InlineData("channel=5", "spi_mhz=7")]
    [InlineData("channel=9", "spi_mhz=20")]
    public void The_strict_chip_finds_no_skipped_step_and_no_command_out_of_turn(string channel, string spi)
    {
        Scoreboard board = Scoreboard.Run(_room.WithEach(node => node.WithSettings(channel, spi) with
        {
            Chip = chip => chip with { Otp = (OtpContents)(node.Id % 3), PllNeedsFallback = node.Id == 2, FailingCalibrations = node.Id == 3 ? 1 : 0, RaisesHarmlessFlags = node.Id % 2 == 1 },
        }));

        Assert.All(board.Simulator.Nodes, node => Assert.Empty(node.Chip.Violations.All));
        Assert.All(board.Nodes, score => Assert.Equal(0, score.CountOf(Counter.ReceiveErrors)));
        Assert.Equal(10, board.FixRateHz, 0.5);
    }

    [Fact]
    public void Every_slot_is_heard_in_every_round_while_all_nodes_print_their_health()
    {
        Scoreboard board = Scoreboard.Run(_room.WithEach(node => node.WithSettings("health_s=1")));

        Assert.All(board.Simulator.Nodes, node => Assert.InRange(Regex.Count(node.ConsoleText, " health "), 3, 4));
        Assert.Equal(0, board.LateOnceSettled);
        Assert.InRange(board[TagId].CountOf(Counter.MissedResponses), 0, 1);
    }

    [Fact]
    public void A_reply_delay_that_is_too_short_is_counted_and_the_setting_named()
    {
        Scoreboard board = Scoreboard.Run(_room.WithSettings(NodeRole.Primary, "turnaround_us=2500") with { Seconds = 7 });

        // The chip's own count includes the silent kind, which only SYS_STATE betrays.
        Assert.InRange(board[BuiltIn.PrimaryId].LateTransmissions, 10, 1000);
        Assert.Equal(board[BuiltIn.PrimaryId].LateTransmissions, board[BuiltIn.PrimaryId].CountOf(Counter.LateTransmissions));
        Assert.Contains("turnaround_us", board.Simulator[BuiltIn.PrimaryId].ConsoleText, StringComparison.Ordinal);
        Assert.InRange(board.FixRateHz, 7, 10.5);
    }

    [Fact]
    public void Lateness_that_no_schedule_can_cure_does_not_slow_an_anchor_without_end()
    {
        Simulator simulator = new(_room.WithSettings(NodeRole.Primary, "turnaround_us=2000", "slot_us=2000"));

        simulator.RunUntil(15);

        Assert.InRange(simulator[2].Node!.SlownessPercent, 150, 230);
    }

    [Fact]
    public void The_diagnostic_role_measures_the_rate_of_a_primary_that_is_alone()
    {
        NodePlan[] pair = [_room.Nodes[0] with { CrystalPpm = 6 }, NodePlan.At(9, NodeRole.Diagnostic, 3, 3, 1) with { CrystalPpm = -4 }];
        Scenario scenario = _room with { Seconds = 20, Seed = 2, Nodes = [pair[0] with { SettingsFile = _room.SettingsFileOf(_room.Nodes[0]) }, pair[1]] };

        MatchCollection rates = Regex.Matches(Scoreboard.Run(scenario).Simulator[9].ConsoleText, @"rate_stamps_ppb=(\S+)");

        Assert.InRange(rates.Count, 3, 10);
        Assert.All(rates, rate => Assert.Equal(10_000, double.Parse(rate.Groups[1].Value, CultureInfo.InvariantCulture), 500.0));
    }

    [Fact]
    public void Untrimmed_crystals_far_apart_are_reported_and_tolerated()
    {
        Scoreboard board = Scoreboard.Run(_room.WithEach(node => node with { CrystalPpm = node.Id == BuiltIn.PrimaryId ? -35 : 35, Chip = chip => chip with { Otp = OtpContents.Blank } }));

        Assert.Contains("no factory trim", board.Simulator[TagId].ConsoleText, StringComparison.Ordinal);
        Assert.Equal(10, board.FixRateHz, 0.5);
        Assert.InRange(board.Tags.PositionRmseMetres, 0, 0.2);
        Assert.Equal(70, board.Simulator[TagId].Fix!.DriftPpm, 0.5);
    }

    [Fact]
    public void A_range_that_moves_by_80_cm_is_blamed_on_its_anchor()
    {
        Scoreboard board = Scoreboard.Run(_room.With(new PathError(TagId, 6, 0.8) { StartSeconds = 2 }) with { Seconds = 6.5 });

        // The anchor line is id, x, y, z, asked, heard, rejected.
        IEnumerable<Match> lines = Regex.Matches(board.Simulator[TagId].ConsoleText, @"anchor 101 (\d+)(?: -?\d+){5} (\d+)");
        Assert.Equal("6", lines.MaxBy(line => int.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture))!.Groups[1].Value);
        Assert.InRange(board.Tags.PositionRmseMetres, 0, 0.16);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(3)]
    public void A_board_measures_its_own_slowness(double cpuScale)
    {
        Simulator simulator = new(_room with { CpuScale = cpuScale });

        simulator.RunUntil(1.5);

        // Time on the wire does not scale, so a fast board reads a little slow.
        Assert.InRange(simulator[TagId].Node!.SlownessPercent, 98 * cpuScale, (102 * cpuScale) + (cpuScale < 1 ? 4 : 0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_diagnostic_role_tells_chips_apart_where_the_documents_leave_it_open(bool other)
    {
        Scenario scenario = _room.WithNode(BuiltIn.PrimaryId, node => node with { CrystalPpm = 6 }).With(NodePlan.At(9, NodeRole.Diagnostic, 3, 3, 1) with
        {
            CrystalPpm = -4,
            Chip = chip => chip with { InvertsClockOffset = other, ResetsDoubleBuffered = other, ListensOnAfterFiltering = other, AbortResetsBuffers = false, OverrunDamagesFrames = other },
        });

        string console = Scoreboard.Run(scenario with { Seconds = 3 }).Simulator[9].ConsoleText;

        string Answer(string name) => Regex.Match(console, name + @"=(\S+)") is { Success: true } match ? match.Groups[1].Value : throw new KeyNotFoundException(name + " in\n" + console);
        double Number(string name) => double.Parse(Answer(name), CultureInfo.InvariantCulture);
        Assert.Equal(10_000, Number("rate_stamps_ppb"), 300.0);
        Assert.Equal(other ? -10_000 : 10_000, Number("rate_coe_ppb"), 1500.0);
        Assert.Equal(other ? -10_000 : 10_000, Number("rate_carrier_ppb"), 1500.0);
        Assert.Equal(20, Number("silent_window_us"), 4.0);
        Assert.Equal(other ? "00000180" : "00000188", Answer("sys_cfg_reset"));
        Assert.Equal(other, Answer("state_after_filtered") != "00030000");
        Assert.Equal(("1", "00000077", "1", other ? "0" : "1"), (Answer("burst_read_agrees"), Answer("buffers_after_second"), Answer("overrun_flagged"), Answer("held_frame_intact")));
    }
}
