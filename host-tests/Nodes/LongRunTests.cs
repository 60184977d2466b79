using Twlas.Nodes;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;
using Twlas.Timing;

namespace Twlas.Tests.Nodes;

/// <summary>What only happens after hours or months: runs that start just short of each wrap, and sleep.</summary>
public class LongRunTests
{
    private const int TagId = BuiltIn.TagId;

    [Theory]
    [InlineData(0)]
    [InlineData((1L << 31) - 3_000_000)] // 36 minutes in a signed 32-bit timer
    [InlineData((1L << 32) - 3_000_000)]
    [InlineData(((1L << 31) * 1000) - 3_000_000)] // 25 days in milliseconds
    [InlineData(long.MaxValue / Ticks.PerFiveMicroseconds)] // 334 days: microseconds to ticks would overflow
    public void No_fix_is_lost_as_the_radios_and_the_boards_timers_wrap(long timerStartUs)
    {
        // Each radio wraps at another point of the round that starts near 2 s.
        Scenario scenario = BuiltIn.Room.With(NodePlan.At(201, NodeRole.Listener, 3, 5, 1)).WithEach(node => node with
        {
            TimerStartUs = timerStartUs,
            Chip = chip => chip with { CounterStartTicks = (1L << 40) - ((2000 + (node.Id % 10 * 11)) * Ticks.PerMillisecond) },
        });

        AssertUnbroken(Scoreboard.Run(scenario with { Seconds = 5, SettleSeconds = 2 }));
    }

    [Fact]
    public void No_fix_is_lost_as_the_event_counters_and_sequence_numbers_wrap()
    {
        Simulator simulator = new(BuiltIn.Room with { SettleSeconds = 2 });
        Scoreboard board = new(simulator);
        simulator.RunUntil(1.5);
        foreach (Node node in simulator.Nodes.Select(node => node.Node!))
        {
            Array.Fill(node.Counters.Values, int.MaxValue - 3);
            if (Private.Field<AnchorTally?>(node, "Tally") is { } tally)
            {
                Array.Fill(tally.Asked, int.MaxValue - 3);
                Array.Fill(tally.Missed, int.MaxValue);
            }
        }

        simulator[TagId].Fix!.RoundCount = int.MaxValue - 3;
        Private.Field<ushort[]>(simulator[TagId].Node!, "_request")[Twlas.Protocol.Frame.SequenceWord] |= 0xF0;

        simulator.RunUntil(8);

        AssertUnbroken(board);
        Assert.Matches(@"count 101 rounds -21474\d+", simulator[TagId].ConsoleText);
    }

    [Fact]
    public void A_tag_rejoins_when_the_schedules_generation_wraps()
    {
        Simulator simulator = new(BuiltIn.Room.WithNode(TagId, node => node with { StartSeconds = 1 }) with { SettleSeconds = 3 });
        Scoreboard board = new(simulator);
        simulator.RunUntil(0.5);
        Twlas.Protocol.Planner planner = Private.Field<Twlas.Protocol.Planner>(simulator[BuiltIn.PrimaryId].Node!, "_planner");
        (planner.Schedule.Generation, planner.HasNews) = (255, true);

        simulator.RunUntil(5);

        Assert.Equal(0, planner.Schedule.Generation);
        Assert.Equal(10, board.FixRateHz, 0.5);
    }

    [Theory]
    [InlineData("1", 21)]
    [InlineData("0.25", 61)]
    public void A_sleeping_tag_keeps_its_rate_and_its_calibration_on_a_fraction_of_the_current(string rateHz, double seconds)
    {
        Scenario awake = BuiltIn.Room.WithNode(TagId, node => NodePlan.At(TagId, NodeRole.Tag, 4, 3, 1.2).WithSettings("rate_hz=" + rateHz, "motion=walking") with { AntennaDelayErrorMetres = 0.3 });
        List<ScoredFix> fixes = [];

        Scoreboard board = Scoreboard.Run(awake.WithSettings(NodeRole.Tag, "sleep=on") with { Seconds = seconds }, fixes.Add);

        double rate = double.Parse(rateHz, System.Globalization.CultureInfo.InvariantCulture);
        Usage usage = board[TagId].Usage;
        Assert.Equal(rate, board.FixRateHz, 0.13 * rate);
        Assert.All(fixes, fix => Assert.InRange(fix.ErrorMetres, 0, 0.7));
        Assert.Equal(0.3, board.Simulator[TagId].Fix!.Estimate.RangeBiasMetres, 0.06);

        // Awake, the ESP32 alone draws 50 mA.
        Assert.InRange(usage.RadioMilliamps + usage.ProcessorMilliamps, 0.8, 2 + (20 * rate));
        Assert.Equal((1, 0), (board[TagId].CountOf(Counter.Joins), board[TagId].CountOf(Counter.RadioResets)));
        Assert.Empty(board.Simulator[TagId].Chip.Violations.All);
    }

    [Fact]
    public void When_the_network_goes_the_fix_ends_instead_of_going_stale_and_anchors_fall_silent()
    {
        Simulator simulator = new(BuiltIn.Room.With(new PowerCut { Nodes = [BuiltIn.PrimaryId], StartSeconds = 2 }));
        Scoreboard board = new(simulator);

        simulator.RunUntil(12);

        Assert.False(simulator[TagId].Fix!.IsValid);
        Assert.Equal(0, board.Tags.ConfidentlyWrong);
        Assert.All(simulator.Nodes.Where(node => node.Plan.Role == NodeRole.Anchor), node => Assert.Contains("anchor searching", node.ConsoleText[^600..], StringComparison.Ordinal));
    }

    private static void AssertUnbroken(Scoreboard board)
    {
        Assert.InRange(board[TagId].LongestGapSeconds, 0, 0.18);
        Assert.InRange(board.Tags.WorstErrorMetres, 0, 0.6);
        Assert.InRange(board.Tags.ClockRmseNs, 0, 0.5);
        Assert.All(board.Nodes.Where(score => score.Node.Plan.Role == NodeRole.Listener), score => Assert.InRange(score.FixRateHz, 8, 11));
        Assert.All(board.Simulator.Nodes, node => Assert.Null(node.LastFailure));
    }
}
