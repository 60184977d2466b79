using Twlas.Analysis;
using Twlas.Tests.Estimation.Support;
using Twlas.Tests.Support;

namespace Twlas.Tests.Solve;

public sealed class SolveCommandTests : IDisposable
{
    private static readonly Vector3D Tag = new(3, 2.5, 1);
    private static readonly string GoodRound = SolveFiles.Rows("1", InRoom(Sites.Room));

    private readonly SolveFiles _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void A_file_worked_by_hand_gives_the_documented_columns()
    {
        // At (0, 0) each anchor is 100 ns away. The tag is 0.25 s ahead and gains 2 ppm: 20 ns a slot.
        const double R = 29.9792458;
        const string Rounds = """
            round,anchor,rho_s,tau_s,dt_s
            first,A0,-0.2499999,0.25000012,0.01
            first,A1,-0.2499999,0.25000014,0.02
            first,A2,-0.2499999,0.25000016,0.03
            first,A3,-0.2499999,0.25000018,0.04
            """;
        CommandRun run = CommandRun.Succeeding(_files.Arguments([new(R, 0), new(0, R), new(-R, 0), new(0, -R)], Rounds, "one-way", "--sigma", "0.5"));
        Assert.Equal("round,status,x_m,y_m,z_m,offset_s,drift_ppm,vx_mps,vy_mps,vz_mps,sigma_m\nfirst,ok,0.0000,0.0000,0.0000,0.25000000000000,,,,,0.5000\n", run.Out);
        Assert.Equal("", run.Error);

        run = CommandRun.Succeeding(_files.Arguments([new(R, 0), new(0, R), new(-R, 0), new(0, -R)], Rounds, "mode2"));
        Assert.Equal(2, SolveFiles.Number(SolveFiles.Parse(run)[0], "drift_ppm"), 1e-5);
    }

    [Fact]
    public async Task A_dash_reads_the_rounds_from_standard_input()
    {
        string[] arguments = _files.Arguments(Sites.Room, SolveFiles.Header + "\n" + GoodRound, "mode2");
        string piped = await OutsideProgram.RunAsync("dotnet", [Path.Combine(AppContext.BaseDirectory, "twlas.dll"), "solve", "-", .. arguments[2..]], File.ReadAllBytes(arguments[1]));
        Assert.Equal(CommandRun.Succeeding(arguments).Out, piped);
    }

    [Fact]
    public void A_round_that_cannot_be_solved_gets_its_reason_and_the_run_goes_on()
    {
        Trial wild = InRoom(Sites.Room);
        wild.Measured[10] += 3e8;
        string rounds = SolveFiles.Header + "\n" + SolveFiles.Rows("few", InRoom(Sites.Room[..2])) + SolveFiles.Rows("floor", InRoom(Sites.Room[..4]))
            + SolveFiles.Rows("wild", wild) + SolveFiles.Rows("on", InRoom(Sites.Room, Sites.Room[2])) + GoodRound;

        CommandRun run = CommandRun.Succeeding(_files.Arguments(Sites.Room, rounds, "mode2"));

        Assert.Equal(["too_few_anchors", "coplanar_anchors", "invalid_measurement", "tag_on_anchor", "ok"], SolveFiles.Parse(run).Select(row => row["status"]));
        Assert.Contains("\nfew,too_few_anchors,,,,,,,,,\n", run.Out);
        Assert.Matches(@"rounds.csv:4: coplanar_anchors in 1 of 5 rounds.*--height Z, or --side", run.Error);
    }

    [Theory]
    [InlineData("--side", "below")]
    [InlineData("--height", "1")]
    public void Ceiling_anchors_work_with_a_side_or_a_height(string option, string value)
    {
        CommandRun run = CommandRun.Succeeding(_files.Arguments(Sites.Ceiling, $"{SolveFiles.Header}\n{SolveFiles.Rows("1", InRoom(Sites.Ceiling))}", "mode2", option, value));
        Assert.InRange((SolveFiles.Position(SolveFiles.Parse(run)[0]) - Tag).Length, 0, 0.002);
    }

    [Fact]
    public void Noise_far_above_the_assumed_widens_sigma_and_far_above_the_stated_is_inconsistent()
    {
        Trial trial = new(new Scene(Sites.Exchanges(Sites.Square, noiseMetres: 8), new(40, -90)), new Random(42));
        string rounds = $"{SolveFiles.Header}\n{SolveFiles.Rows("1", trial)}";
        Assert.InRange(SolveFiles.Number(SolveFiles.Parse(CommandRun.Succeeding(_files.Arguments(Sites.Square, rounds, "mode1")))[0], "sigma_m"), 2, 12);
        Assert.Equal("inconsistent", SolveFiles.Parse(CommandRun.Succeeding(_files.Arguments(Sites.Square, rounds, "mode1", "--sigma", "0.1")))[0]["status"]);
    }

    [Fact]
    public void An_anchor_with_an_empty_stamp_is_left_out_with_a_warning()
    {
        string rounds = $"{SolveFiles.Header}\n{SolveFiles.Rows("1", InRoom(Sites.Room[..7]))}1,A7,0.1,,,,,\n";
        CommandRun run = CommandRun.Succeeding(_files.Arguments(Sites.Room, rounds, "mode1"));
        Assert.InRange((SolveFiles.Position(SolveFiles.Parse(run)[0]) - Tag).Length, 0, 0.002);
        Assert.Contains("rounds.csv:9: anchor 'A7' lacks a stamp", run.Error);
    }

    [Fact]
    public void A_round_past_64_anchors_is_named()
    {
        Vector3D[] anchors = [.. Enumerable.Range(0, 65).Select(i => new Vector3D(5 * (i % 8), 5 * (i / 8), 3 + (2 * (i % 3))))];
        string rounds = $"{SolveFiles.Header}\n{SolveFiles.Rows("1", InRoom(anchors))}{SolveFiles.Rows("2", InRoom(anchors[..64]))}";
        Assert.Equal(["too_many_anchors", "ok"], SolveFiles.Parse(CommandRun.Succeeding(_files.Arguments(anchors, rounds, "mode2"))).Select(row => row["status"]));
    }

    [Fact]
    public void A_rounds_name_stays_text() => Assert.Contains(
        "\n'=1+1,ok,", CommandRun.Succeeding(_files.Arguments(Sites.Room, $"{SolveFiles.Header}\n{SolveFiles.Rows("=1+1", InRoom(Sites.Room))}", "mode2")).Out);

    [Theory]
    [InlineData("2,A9,0,0,0.01,0,0,0", "anchor 'A9' is not in")]
    [InlineData("1,A3,0,0,0.01,0,0,0", "already in round '1', on line 5")]
    [InlineData("2,A0,NaN,0,0.01,0,0,0", "rho_s is 'NaN'")]
    [InlineData("2,A0,0,1e15,0.01,0,0,0", "Give it in seconds")]
    [InlineData("2,A0,0,0,10,0,0,0", "dt_s is '10'")]
    [InlineData("2,A0,0,0,0.01,1,,0", "vy_mps is empty")]
    public void A_bad_row_is_refused_with_its_line(string row, string cause)
    {
        string message = CommandRun.Refusal(_files.Arguments(Sites.Room, $"{SolveFiles.Header}\n{GoodRound}{row}\n", "mode1"));
        Assert.Contains("rounds.csv:10: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void The_rounds_before_a_bad_row_are_kept() =>
        Assert.Contains("\n1,ok,", CommandRun.Of(_files.Arguments(Sites.Room, $"{SolveFiles.Header}\n{GoodRound}2,A9,0,0,0.01,0,0,0\n", "mode2")).Out);

    [Theory]
    [InlineData("mode1", "no column 'vx_mps'")]
    [InlineData("tracked", "mode1, mode2, stationary, one-way")]
    public void An_estimator_that_cannot_use_the_file_is_refused(string estimator, string cause) =>
        Assert.Contains(cause, CommandRun.Refusal(_files.Arguments(Sites.Room, "round,anchor,rho_s,tau_s,dt_s\n1,A0,0,0,0.01\n", estimator)));

    private static Trial InRoom(Vector3D[] anchors, Vector3D? tag = null) => new(new Scene(Sites.Exchanges(anchors), tag ?? Tag));
}
