using Twlas.Bench.Logs;
using Twlas.Nodes;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;

namespace Twlas.Tests.Output;

public sealed class SimulatedOutputTests
{
    private static readonly Lazy<double> SilentRateHz = new(() => RateHz("none"));

    [Theory]
    [InlineData("twlas")]
    [InlineData("ardupilot")]
    [InlineData("px4")]
    [InlineData("nmea")]
    [InlineData("dwm1001-lec")]
    public void No_format_costs_more_than_a_fifth_of_the_fix_rate(string output) => Assert.InRange(RateHz(output) / SilentRateHz.Value, 0.8, 1.05);

    [Fact]
    public void Logged_stamps_solve_to_the_same_bits_as_on_the_tag_through_every_fault()
    {
        List<(FixStatus, float, float, float, long)> onTag = [];
        Scenario scenario = (BuiltIn.Hostile with { Seconds = 30 }).WithSettings(NodeRole.Tag, "raw_stamps=on");
        Scoreboard board = Scoreboard.Run(scenario, round => onTag.Add(Essence(round.Node.Fix!)));
        SimulatedNode tag = board.Simulator.Nodes.Single(node => node.Plan.Role == NodeRole.Tag);

        Positioner? positioner = null;
        List<(FixStatus, float, float, float, long)> replayed = [];
        foreach (LoggedRound logged in new LoggedRounds().From(LogFile.Read(new StringReader(tag.ConsoleText), new LogParser())))
        {
            positioner = logged.StartsRun ? new Positioner(logged.Options, logged.Site) : positioner!;
            positioner.Solve(logged.Round);
            replayed.Add(Essence(positioner.Fix));
        }

        Assert.InRange(onTag.Count, 200, 400);
        Assert.Equal(onTag, replayed);
    }

    private static (FixStatus, float, float, float, long) Essence(Fix fix) => (fix.Status, fix.XMetres, fix.YMetres, fix.ZMetres, fix.NetworkNanoseconds);

    /// <summary>With a trickle of telemetry coming back, as from an autopilot.</summary>
    private static double RateHz(string output)
    {
        Scoreboard board = new(new Simulator((BuiltIn.RoomFast with { Seconds = 14 }).WithSettings(NodeRole.Tag, $"output={output}")));
        SimulatedNode tag = board.Simulator.Nodes.Single(node => node.Plan.Role == NodeRole.Tag);
        byte[] attitude = MavlinkBytes.Frame(30, [.. Enumerable.Repeat((byte)1, 28)]);
        for (int tenth = 1; tenth <= 140; tenth++)
        {
            board.Simulator.RunUntil(tenth / 10.0);
            tag.Hardware.FeedUart([.. attitude, .. attitude, .. MavlinkBytes.TimesyncRequest(tenth)]);
        }

        return board.FixRateHz;
    }
}
