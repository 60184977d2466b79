using System.Text.Json.Nodes;
using Twlas.Tests.Support;
using Twlas.Tests.Survey;

namespace Twlas.Tests.Calibrate;

public sealed class LogCalibrationTests : IDisposable
{
    // 64, -43, 21, 0, -64 and 32 ticks of 4.69 mm.
    private static readonly double[] BiasesMetres = [0.3, -0.2, 0.1, 0, -0.3, 0.15];
    private static readonly int[] BiasTicks = [64, -43, 21, 0, -64, 32];
    private static readonly double[][] Layout = [[0, 0, 1], [4, 0, 1], [4, 3, 1], [0, 3, 1], [2, 5, 1], [2, -2, 1]];
    private static readonly MadeUpSurvey Boards = new(Layout) { RangesPerLink = 100, Extra = (a, b) => BiasesMetres[a - 1] + BiasesMetres[b - 1] };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(16385)]
    [InlineData(16450)]
    public void A_board_that_reads_long_gets_more_delay_than_it_had(int delayTicks)
    {
        JsonArray rows = JsonNode.Parse(Calibrate(Boards with { DelayTicks = delayTicks, WildShare = 0.05 }, "--json").Out)!["anchors"]!.AsArray();
        Assert.Equal(BiasTicks, rows.Select(row => (int)row!["antenna_delay_ticks"]! - delayTicks), (a, b) => Math.Abs(a - b) <= 2);
        Assert.Equal(BiasesMetres, rows.Select(row => (double)row!["bias_m"]!), (a, b) => Math.Abs(a - b) < 0.01);
        Assert.All(rows, row => Assert.Equal(0.05, (double)row!["noise_m"]!, 0.006));
    }

    [Fact]
    public void A_blocked_link_is_left_out()
    {
        CommandRun run = Calibrate(Boards with { Extra = (a, b) => Boards.Extra(a, b) + ((a, b) == (1, 3) ? 0.5 : 0) }, "--json");
        Assert.Contains("left out the link from 1 to 3", run.Error);
        Assert.Equal(0.3, (double)JsonNode.Parse(run.Out)!["anchors"]![0]!["bias_m"]!, 0.01);
    }

    [Fact]
    public void Four_boards_notice_a_blocked_link_but_do_not_guess_which()
    {
        CommandRun run = Calibrate(Boards with { Places = Layout[..4], Extra = (a, b) => (a, b) == (3, 4) ? 0.5 : 0 });
        Assert.Contains("fit this layout badly", run.Error);
        Assert.DoesNotContain("left out", run.Error);
    }

    [Fact]
    public void Two_boards_in_each_others_places_are_noticed()
    {
        MadeUpSurvey swapped = Boards with { Places = [Layout[1], Layout[0], .. Layout[2..]] };
        CommandRun run = CommandRun.Succeeding("calibrate", _folder.Write("a.log", swapped.Log()), "--anchors", _folder.Write("a.csv", Boards.AnchorCsv()));
        Assert.Contains("fit this layout badly", run.Error);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Links_with_no_triangle_among_them_are_refused(int boards)
    {
        MadeUpSurvey ring = Boards with { Places = Layout[..boards], Extra = (a, b) => (a + b) % 2 == 1 ? 0 : null };
        Assert.Contains("cannot be told apart", CommandRun.Refusal("calibrate", _folder.Write("a.log", ring.Log()), "--anchors", _folder.Write("a.csv", ring.AnchorCsv())));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_survey_applies_a_calibration_once_whether_or_not_the_boards_had_it(bool boardsHadIt)
    {
        MadeUpSurvey survey = boardsHadIt ? new(Layout) { DelayTicks = 16449 } : new(Layout) { Extra = (_, _) => 0.6 };
        string calibration = _folder.Write("c.csv", "anchor,bias_m,antenna_delay_ticks\n" + string.Concat(Enumerable.Range(1, 6).Select(id => $"{id},0.3,16449\n")));
        CommandRun run = CommandRun.Succeeding("survey", _folder.Write("a.log", survey.Log()), "--calibration", calibration, "--height", "1", "--json");
        Assert.Equal(4, (double)JsonNode.Parse(run.Out)!["anchors"]![1]!["x_m"]!, 0.03);
    }

    private CommandRun Calibrate(MadeUpSurvey survey, params string[] options) =>
        CommandRun.Succeeding(["calibrate", _folder.Write("a.log", survey.Log()), "--anchors", _folder.Write("a.csv", survey.AnchorCsv()), .. options]);
}
