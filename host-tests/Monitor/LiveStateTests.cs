using Twlas.Bench.Logs;
using Twlas.Bench.Monitor;
using Twlas.Tests.Support;
using Twlas.Tests.Survey;

namespace Twlas.Tests.Monitor;

public sealed class LiveStateTests
{
    private readonly ManualClock _clock = new();

    [Theory]
    [InlineData(1100, 1085, 5, "Good")]
    [InlineData(1100, 1079, 0, "Lossy")]
    [InlineData(1100, 1100, 21, "Rejected")]
    [InlineData(1100, 1009, 0, "Silent")]
    [InlineData(1000, 1000, 0, "Unused")]
    [InlineData(10, 0, 0, "Silent")]
    public void An_anchors_health_goes_by_the_latest_interval_even_after_a_restart(int asked, int heard, int rejected, string health)
    {
        LiveState state = new("test", _clock);
        state.Take(new AnchorEntry(2, default, 1000, 1000, 0, 30));
        state.Take(new AnchorEntry(2, default, asked, heard, rejected, 30));
        Assert.Equal(health, Assert.Single(state.Snapshot(withTrails: false).Anchors).Health.ToString());
    }

    [Fact]
    public void A_survey_shows_which_boards_have_ranged()
    {
        using ScratchFolder folder = new();
        MadeUpSurvey survey = new(MadeUpSurvey.Room[..4]) { RangesPerLink = 5, Extra = (a, b) => a == 3 || b == 3 ? null : 0 };
        CommandRun run = CommandRun.Succeeding("monitor", folder.Write("a.log", survey.Log()), "--exit", "--http-port", "0");
        Assert.Contains("15 survey ranges among boards 1, 2, 4 from ", run.Out);
    }

    [Fact]
    public void Memory_is_bounded_and_foreign_text_never_displaces_a_note()
    {
        LiveState state = new("test", _clock);
        state.Take(new NoteEntry("check the antenna"));
        for (int i = 0; i < 2000; i++)
        {
            LogEntry[] entries = [Fix(i), Fix(i) with { NodeId = i + 1 }, new ForeignEntry($"line {i}"), new AnchorEntry(i, default, 0, 0, 0, 0), new CounterEntry($"c{i}", 1)];
            Array.ForEach(entries, state.Take);
        }

        Snapshot now = state.Snapshot(withTrails: true);
        Assert.Equal((256, 256, 60, 300, 128), (now.Nodes.Count, now.Anchors.Count, now.Messages.Count, now.Nodes[0].Trail.Count, now.Nodes[0].Counters.Count));
        Assert.Equal(("check the antenna", "line 1999"), (now.Messages[0].Text, now.Messages[^1].Text));
    }

    [Fact]
    public void The_trail_breaks_at_a_jump_and_a_silent_node_ages()
    {
        LiveState state = new("test", _clock);
        Array.ForEach([Fix(1), Fix(2), Fix(3) with { ResetCount = 1 }, Fix(3.5) with { ResetCount = 1 }], state.Take);
        _clock.Seconds += 7;
        NodeView node = Assert.Single(state.Snapshot(withTrails: true).Nodes);
        Assert.Equal((2, 2.0, 7.0), (node.Trail.Count, node.RateHz, node.AgeS));
    }

    [Fact]
    public void A_log_plays_at_its_own_pace_across_restarts_and_stalls()
    {
        Pacer pacer = new(speed: 2, _clock);
        double Play(double networkSeconds)
        {
            double delay = pacer.DelayBefore(Fix(networkSeconds)).TotalSeconds;
            _clock.Seconds += delay;
            return delay;
        }

        Assert.Equal([0, 0.5, 0, 1, 0, 0.25, 0], new[] { 100, 101, 100.75, 103, 0, 0.5, 9000 }.Select(Play).ToArray());
        _clock.Seconds += 60;
        Assert.Equal([0, 0.5], new double[] { 9001, 9002 }.Select(Play).ToArray());
    }

    private static FixEntry Fix(double seconds) => new(0, 0, seconds, default, default, default, false, 8, []);

    private sealed class ManualClock : TimeProvider
    {
        public double Seconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => (long)(Seconds * 1000);
    }
}
