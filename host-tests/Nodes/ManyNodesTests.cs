using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;

namespace Twlas.Tests.Nodes;

/// <summary>Tags, listeners, anchors and sites sharing the air.</summary>
public class ManyNodesTests
{
    private const int Primary = BuiltIn.PrimaryId;
    private const int TagId = BuiltIn.TagId;

    private static readonly Scenario _emptyRoom = BuiltIn.Room with { Nodes = [.. BuiltIn.Room.Nodes.Where(node => node.IsAnchor)] };

    [Fact]
    public void Each_tag_gets_the_rate_it_asks_for_and_a_greedy_one_the_rest()
    {
        Scenario scenario = _emptyRoom.With(TagAt(101, "max"), TagAt(102, "5") with { StartSeconds = 2 }, TagAt(103, "2.5"), TagAt(104, "0.5"));

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = 18, SettleSeconds = 6 });

        Assert.InRange(board[101].FixRateHz, 14, 40);
        Assert.Equal(5, board[102].FixRateHz, 0.1);
        Assert.Equal(2.5, board[103].FixRateHz, 0.1);
        Assert.Equal(0.5, board[104].FixRateHz, 0.1);
        Assert.Equal(0, board.ScheduledCollisions);
    }

    [Fact]
    public void A_full_schedule_is_reported_and_a_departed_tags_cells_go_to_the_one_that_waited()
    {
        // Slots this long leave ten cells a second.
        Scenario scenario = _emptyRoom.WithSettings(NodeRole.Primary, "slot_us=12000")
            .With(TagAt(101, "5"), TagAt(102, "5"), TagAt(103, "5") with { StartSeconds = 4 })
            .With(new PowerCut { Nodes = [101], StartSeconds = 11 });

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = 24 });

        Assert.Contains("schedule full", board.Simulator[103].ConsoleText, StringComparison.Ordinal);
        Assert.Contains("schedule full", board.Simulator[Primary].ConsoleText, StringComparison.Ordinal);
        Assert.InRange(board[103].FirstFixSeconds, 14, 20);
        Assert.InRange(board[102].LongestGapSeconds, 0, 1.5);
        Assert.Equal(0, board.ScheduledCollisions);
    }

    [Fact]
    public void A_greedy_tag_in_an_overbooked_schedule_does_not_keep_the_primary_planning()
    {
        Scenario scenario = _emptyRoom.With(TagAt(101, "max")).With(Enumerable.Range(102, 5).Select(id => TagAt(id, "10")));

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = 14, SettleSeconds = 7 });

        Assert.InRange(board[Primary].CountOf(Counter.Replans), 1, 8);
        Assert.Equal(0, board.ScheduledCollisions);
    }

    [Fact]
    public void A_tag_that_was_held_up_past_its_lease_reports_nothing_stale_and_takes_nobodys_cells()
    {
        Scenario scenario = BuiltIn.Room.With(TagAt(102, "5") with { StartSeconds = 6.5 }).With(new CollectorPause(3.6) { Nodes = [TagId], StartSeconds = 2.06 });
        List<ScoredFix> fixes = [];

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = 16, SettleSeconds = 8 }, fixes.Add);

        Assert.InRange(fixes.Count(fix => fix.IsValid && fix.ReadySeconds - fix.Seconds > 1), 0, 1); // the pause may strike in mid-solve
        Assert.Equal((10, 5), (Math.Round(board[TagId].FixRateHz), Math.Round(board[102].FixRateHz)));
        Assert.Equal(0, board.ScheduledCollisions);
    }

    [Fact]
    public void A_tag_that_the_primary_stopped_hearing_is_made_to_join_again()
    {
        Simulator simulator = new(BuiltIn.Room);
        simulator.RunUntil(2);
        Twlas.Protocol.Planner planner = Private.Field<Twlas.Protocol.Planner>(simulator[Primary].Node!, "_planner");

        planner.Sweep(nowUs: 60_000_000);
        simulator.RunUntil(3);

        Assert.Equal(2, simulator[TagId].Counters!.Values[(int)Counter.Joins]);
        Assert.True(simulator[TagId].Fix!.IsValid);
    }

    [Fact]
    public void A_tag_asked_for_more_than_it_can_do_says_so_and_still_prints_its_health()
    {
        Scoreboard board = Scoreboard.Run(BuiltIn.Room.WithSettings(NodeRole.Tag, "rate_hz=29.97", "health_s=1") with { Seconds = 12 });

        Assert.Contains("rate_hz limited to", board.Simulator[TagId].ConsoleText, StringComparison.Ordinal);
        Assert.Matches(@"health 101 tag running 1\d", board.Simulator[TagId].ConsoleText);
    }

    [Fact]
    public void Two_tags_with_one_id_are_reported_and_both_keep_their_own_position()
    {
        Scenario scenario = _emptyRoom.With(TagAt(101, "5"), TagAt(101, "5") with { Path = Trajectory.Fixed(new Vector3D(8, 6, 2)), StartSeconds = 2 });

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = 12 });

        Assert.Contains("duplicate id 101", board.Simulator[Primary].ConsoleText, StringComparison.Ordinal);
        Assert.All(board.Nodes.Where(score => score.Node.Id == 101), score =>
        {
            Assert.Contains("duplicate id", score.Node.ConsoleText, StringComparison.Ordinal);
            Assert.Equal(5, score.FixRateHz, 0.2);
        });
        Assert.InRange(board.Tags.PositionRmseMetres, 0, 0.2);
    }

    [Fact]
    public void A_restarted_tag_is_not_taken_for_a_duplicate()
    {
        Scoreboard board = Scoreboard.Run(BuiltIn.Room.With(new PowerCut { Nodes = [TagId], StartSeconds = 2, EndSeconds = 2 }) with { Seconds = 6 });

        Assert.Equal((2, 0), (board[Primary].CountOf(Counter.Joins), board[Primary].CountOf(Counter.DuplicateIds)));
    }

    [Fact]
    public void Two_sites_with_the_same_ids_and_different_pans_do_not_mix()
    {
        IEnumerable<NodePlan> neighbours = BuiltIn.Room.Nodes.Select(node =>
            node.WithSettings("pan=0x7B15") with { Site = 1, Path = new Trajectory(seconds => node.Path.PositionAt(seconds + 1) + new Vector3D(3, 9, 0)) });

        List<ScoredFix> fixes = [];

        Scoreboard board = Scoreboard.Run(BuiltIn.Room.With(neighbours) with { Seconds = 10 }, fixes.Add);

        // The sites do collide, which costs rounds. A response taken from the wrong site would cost metres.
        Assert.All(board.Nodes.Where(score => score.Node.Id == TagId), score =>
        {
            double[] errorsMetres = [.. fixes.Where(fix => fix.Node == score.Node && fix.Status == FixStatus.Ok).Select(fix => fix.ErrorMetres)];
            Assert.InRange(errorsMetres.Length, 20, 100);
            Assert.InRange(Math.Sqrt(errorsMetres.Average(error => error * error)), 0, 0.3);
        });
        Assert.Contains(board.Nodes, score => score.CountOf(Counter.ForeignFrames) > 100);
        Assert.Equal(0, board.Tags.ConfidentlyWrong);
    }

    [Fact]
    public void A_tag_crossing_32_anchors_moves_between_them_with_no_jump()
    {
        // The primary stands in the middle of a 70 x 30 m hall; from the ends, the far anchors are out of range.
        Vector3D[] anchors = [.. from column in (int[])[3, 4, 2, 5, 1, 6, 0, 7] from row in (int[])[1, 2, 0, 3] select new Vector3D(column * 10, row * 10, (column + row) % 2 == 0 ? 5 : 0.5)];
        Scenario scenario = new Scenario { Seconds = 14, RangeMetres = 48, Nodes = [.. BuiltIn.Anchors(anchors)] }
            .With(new NodePlan(TagId, NodeRole.Tag, new Trajectory(seconds => new Vector3D(1 + (4.8 * seconds), 13, 2))));
        Simulator simulator = new(scenario);
        Scoreboard board = new(simulator);
        List<ScoredFix> fixes = [];
        List<double> askedDistances = [];
        board.RoundConcluded += fixes.Add;
        simulator.Air.Retired += (frame, _) =>
        {
            double seconds = TrueTime.ToSeconds(frame.MarkerTicks);
            if (frame.Kind() == FrameKind.Response && seconds > 4)
            {
                askedDistances.Add((frame.Position - scenario.Nodes[^1].Path.PositionAt(seconds)).Length);
            }
        };

        simulator.RunUntil(scenario.Seconds);

        ScoredFix[] settled = [.. fixes.Where(fix => fix.Seconds > 4)];
        Assert.InRange(settled.Length, 97, 101);
        Assert.All(settled, fix => Assert.Equal(FixStatus.Ok, fix.Status));
        Assert.All(settled.Zip(settled.Skip(1)), pair =>
            Assert.InRange((pair.Second.Position - pair.Second.TruePosition - pair.First.Position + pair.First.TruePosition).Length, 0, 0.4));

        // The mean distance to all 32 is about 27 m.
        Assert.InRange(askedDistances.Average(), 0, 16);
    }

    [Fact]
    public void A_listener_locates_itself_with_no_tag_about_and_never_transmits()
    {
        Simulator simulator = new(_emptyRoom.With(NodePlan.At(201, NodeRole.Listener, 3, 5, 1.2).WithSettings("motion=walking")));
        Scoreboard board = new(simulator);
        HashSet<int> senders = [];
        simulator.Air.Retired += (frame, _) => senders.Add(frame.Sender.Id);

        simulator.RunUntil(10);

        Assert.DoesNotContain(201, senders);
        Assert.InRange(board[201].FixRateHz, 8, 10.3);
        Assert.InRange(board.Listeners.PositionRmseMetres, 0, 0.3);
        Assert.InRange(board.Listeners.ClockRmseNs, 0, 1);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(TagId)]
    public void One_slow_board_lengthens_the_slots_for_all(int slowId)
    {
        Scenario scenario = BuiltIn.Room.WithSettings(NodeRole.Tag, "rate_hz=4").WithNode(slowId, node => node with { CpuScale = 2.5 });
        List<ScoredFix> fixes = [];

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = 10 }, fixes.Add);

        Assert.Equal(4, board.FixRateHz, 0.25);
        Assert.Equal(0, board.LateOnceSettled);
        Assert.InRange(fixes.Where(fix => fix.Seconds > 5).Average(fix => fix.AnchorsUsed), 7.8, 8);
    }

    [Fact]
    public void An_anchor_that_the_primary_does_not_list_says_so()
    {
        Scenario scenario = BuiltIn.Room.WithNode(5, node => node with { SettingsFile = "role=anchor\nid=55\n" });

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = 2 });

        Assert.Contains("not among the primary's anchors", board.Simulator[5].ConsoleText, StringComparison.Ordinal);
        Assert.Equal(0, board[5].CountOf(Counter.Rounds));
    }

    private static NodePlan TagAt(int id, string rateHz) => NodePlan.At(id, NodeRole.Tag, 2 + (id % 7), 3, 1).WithSettings("rate_hz=" + rateHz, "motion=walking");
}
