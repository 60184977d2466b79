using Twlas.Settings;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;
using Twlas.Tests.Support;
using static Twlas.Tests.Replay.ReplayRun;

namespace Twlas.Tests.Replay;

public sealed class LogReplayTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("tracked", 24)]
    [InlineData("mode2", 4)]
    public void A_tags_raw_stamps_solve_again_to_the_fixes_it_made(string estimator, double seconds)
    {
        List<ScoredFix> made = [];
        string log = Record(BuiltIn.Hostile with { Seconds = seconds }, made.Add, "raw_stamps=on", $"estimator={estimator}");

        string[][] replayed = Rows(Of(log).Out);

        ScoredFix[] valid = [.. made.Where(fix => fix.IsValid)];
        Assert.InRange(replayed.Length, Math.Max(valid.Length - 1, 4 * seconds), valid.Length);
        Assert.All(replayed.Zip(valid), pair =>
        {
            Assert.Equal(pair.Second.Position.X, Number(pair.First[1]), 6e-5);
            Assert.Equal(pair.Second.Position.Y, Number(pair.First[2]), 6e-5);
            Assert.Equal(pair.Second.Position.Z, Number(pair.First[3]), 6e-5);
            Assert.Equal("101", pair.First[^1]);
        });
    }

    [Fact]
    public void Options_override_those_in_the_log()
    {
        string log = Record(BuiltIn.Room with { Seconds = 3 }, null, "raw_stamps=on");

        Assert.Equal(["1.5000"], Rows(Of(log, "--height", "1.5").Out).Select(row => row[3]).Distinct());
        Assert.Contains("no rounds to solve for node '7'", Refusal(log, "--only", "node=7"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_log_without_raw_stamps_names_the_setting() =>
        Assert.Contains("Set raw_stamps=on", Refusal(Record(BuiltIn.Room with { Seconds = 2 }, null)), StringComparison.Ordinal);

    private string Record(Scenario scenario, Action<ScoredFix>? onRound, params string[] settings) =>
        _folder.Write("tag.log", Scoreboard.Run(scenario.WithSettings(NodeRole.Tag, settings), onRound).Simulator[BuiltIn.TagId].ConsoleText);
}
