using System.Text.Json.Nodes;
using Twlas.Tests.Support;

namespace Twlas.Tests.Survey;

public sealed class SurveyCommandTests : IDisposable
{
    private static readonly double[][] Ceiling = [[0, 0, 2.5], [12, 0, 2.5], [13, 9, 2.5], [-1, 8, 2.5], [6, -2, 2.5]];
    private static readonly double[][] Uneven = [[0, 0, 0.4], [9, 0, 2.6], [10, 7, 0.3], [1, 8, 2.8], [5, -1, 0.2], [4, 9, 0.5], [-2, 4, 2.9]];
    private static readonly MadeUpSurvey Room = new(MadeUpSurvey.Room);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_room_is_found_with_nothing_measured_and_the_assumptions_are_stated()
    {
        JsonNode result = Survey(Room with { DelayTicks = 16400 });
        AssertPlaces(MadeUpSurvey.Room, result, 0.05);
        Assert.Contains("face anchor 2: anchor 3 must be to your left", (string)result["frame"]![1]!);
        Assert.Contains("3.0 m higher than anchor 1", (string)result["frame"]![2]!);
        Assert.Contains("no heights given", (string)Assert.Single(result["warnings"]!.AsArray())!);
    }

    [Fact]
    public void Boards_that_all_have_the_default_delay_are_reported_unless_a_calibration_is_given()
    {
        string calibration = _folder.Write("c.csv", "anchor,bias_m\n" + string.Concat(Enumerable.Range(1, 8).Select(id => $"{id},0\n")));
        Assert.Contains("no board is calibrated", Survey(Room)["warnings"]!.ToJsonString());
        Assert.DoesNotContain("calibrate", Survey(Room, "--calibration", calibration)["warnings"]!.ToJsonString());
    }

    [Fact]
    public void The_frame_and_both_mirror_images_can_be_chosen()
    {
        AssertPlaces(MadeUpSurvey.Room.Select(p => new[] { p[0], -p[1], -p[2] }), Survey(Room, "--mirror", "--mirror-z"), 0.05);
        AssertPlaces(MadeUpSurvey.Room.Select(p => new[] { p[1], 10 - p[0], p[2] }), Survey(Room, "--origin", "2", "--x-axis", "3"), 0.05);
    }

    [Theory]
    [InlineData("1=0.4,2=2.6,3=0.3,4=2.8,5=0.2,6=0.5,7=2.9", 0.04)]
    [InlineData("1=0.4,2=2.6,3=0.3,4=2.8", 0.12)]
    [InlineData("1=0.4,3=0.3,6=0.5", 0.12)]
    public void Heights_of_some_or_all_anchors_set_an_uneven_site_upright(string heights, double toleranceMetres) =>
        AssertPlaces(Uneven, Survey(new MadeUpSurvey(Uneven), "--height", heights), toleranceMetres);

    [Fact]
    public void Heights_of_the_upper_layer_leave_the_side_of_the_lower_one_to_the_user()
    {
        Assert.Contains("3.0 m higher than anchor 5", (string)Survey(Room, "--height", "5=3,6=3,7=3", "--origin", "5", "--x-axis", "6")["frame"]![2]!);
        AssertPlaces(MadeUpSurvey.Room, Survey(Room, "--height", "5=3,6=3,7=3", "--mirror-z"), 0.1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Level_anchors_need_their_height(int seed)
    {
        MadeUpSurvey survey = new(Ceiling) { Seed = seed, LinkErrorMetres = 0.02 };
        Assert.Contains("--height Z for all", Refusal(survey));
        AssertPlaces(Ceiling, Survey(survey, "--height", "2.5"), 0.1);
    }

    [Fact]
    public void Four_level_anchors_are_not_bent_to_fit_an_error_of_a_few_centimetres() =>
        Assert.Contains("too nearly level", Refusal(new MadeUpSurvey([[0, 0, 2], [4, 0, 2], [4, 3, 2], [0, 3, 2]]) { NoiseMetres = 0, Extra = (a, b) => b - a == 2 ? -0.06 : 0.02 }));

    [Fact]
    public void Wild_ranges_missing_links_and_two_blocked_paths_do_not_move_the_anchors()
    {
        JsonNode result = Survey(Room with { WildShare = 0.15, Extra = (a, b) => (a, b) switch { (1, 7) or (3, 5) => null, (2, 4) => 0.6, (6, 7) => 1.5, _ => 0 } }, "--height", "1=0,2=0,3=0,4=0", "--height", "3");
        AssertPlaces(MadeUpSurvey.Room, result, 0.05);
        Assert.Equal([(2, 4), (6, 7)], result["links"]!.AsArray().Where(link => !(bool)link!["used"]!).Select(link => ((int)link!["from"]!, (int)link["to"]!)));
    }

    [Fact]
    public void A_hall_in_which_only_neighbours_hear_each_other_is_not_folded()
    {
        double[][] hall = [.. Enumerable.Range(0, 16).Select(i => new[] { 13.0 * (i % 4), 10.0 * (i / 4), 4 })];
        MadeUpSurvey survey = new(hall) { RangesPerLink = 8, NoiseMetres = 0.02, Extra = (a, b) => MadeUpSurvey.Distance(hall[a - 1], hall[b - 1]) < 21 ? 0 : null };
        AssertPlaces(hall, Survey(survey, "--height", "4", "--x-axis", "4"), 0.1);
    }

    [Fact]
    public void The_reported_sigmas_match_the_real_scatter()
    {
        List<double> scores = [];
        for (int seed = 0; seed < 30; seed++)
        {
            JsonNode result = Survey(Room with { Seed = seed, RangesPerLink = 4, NoiseMetres = 0, LinkErrorMetres = 0.03 });
            scores.AddRange(
                from pair in result["anchors"]!.AsArray().Zip(MadeUpSurvey.Room)
                from axis in Enumerable.Range(0, 3)
                let sigma = (double)pair.First![$"sigma_{"xyz"[axis]}_m"]!
                where sigma > 0
                select ((double)pair.First![$"{"xyz"[axis]}_m"]! - pair.Second[axis]) / sigma);
        }

        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.75, 1.15);
    }

    [Fact]
    public void Two_groups_joined_along_one_line_are_refused_because_either_could_be_folded_over()
    {
        double[][] places = [[0, 0, 2], [0, 8, 2], [-9, 1, 2], [-8, 9, 2], [7, -1, 2], [9, 7, 2]];
        Assert.Contains("two layouts fit", Refusal(new MadeUpSurvey(places) { Extra = (a, b) => a is 3 or 4 && b > 4 ? null : 0 }, "--height", "2"));
    }

    [Fact]
    public void An_anchor_with_too_few_links_is_named_and_can_be_left_out()
    {
        MadeUpSurvey survey = Room with { Extra = (a, b) => b == 8 && a > 2 ? null : 0 };
        Assert.Contains("anchor 8 has ranges to 2 others and needs 4", Refusal(survey));
        AssertPlaces(MadeUpSurvey.Room[..7], Survey(survey, "--without", "8", "--height", "1=0,2=0,3=0"), 0.1);
    }

    [Theory]
    [InlineData("--height 2,5", "with a decimal point")]
    [InlineData("--height NaN", "with a decimal point")]
    [InlineData("--height 1=0,2=0", "three anchors or more")]
    [InlineData("--height 9=1", "--height names anchor 9")]
    [InlineData("--height 1=0,1=1", "twice for anchor 1")]
    [InlineData("--height 1=0,2=0,5=3", "along one line or wall")]
    [InlineData("--x-axis 5", "too near to give the x axis")]
    [InlineData("--x-axis 1", "names the origin")]
    [InlineData("--without 3-8", "a site needs three")]
    [InlineData("--without 2-8", "that --without leaves in")]
    public void A_request_that_cannot_be_met_says_why(string arguments, string expected) => Assert.Contains(expected, Refusal(Room, arguments.Split(' ')));

    [Fact]
    public void A_log_with_no_ranges_says_how_to_get_some() =>
        Assert.Contains("holds no survey ranges", CommandRun.Refusal("survey", _folder.Write("a.log", "hello\n")));

    [Fact]
    public void A_board_that_was_moved_during_the_log_is_reported()
    {
        string log = Room.Log() + (Room with { RangesPerLink = 12, Extra = (a, b) => (a, b) == (1, 2) ? 1 : null }).Log();
        Assert.Contains("between 1 and 2 changes by", CommandRun.Succeeding("survey", _folder.Write("a.log", log)).Error);
    }

    [Fact]
    public void The_folder_holds_the_printed_file_and_a_page()
    {
        CommandRun run = CommandRun.Succeeding("survey", _folder.Write("a.log", Room.Log()), "--out", _folder.Root);
        Assert.StartsWith("anchor,x_m,y_m,z_m,sigma_x_m,sigma_y_m,sigma_z_m\n1,0.000,0.000,0.000,", run.Out);
        Assert.Equal(run.Out, File.ReadAllText(_folder.PathOf("anchors.csv")));
        Assert.Contains("28 of 28", File.ReadAllText(_folder.PathOf("survey.html")));
    }

    private static void AssertPlaces(IEnumerable<double[]> expected, JsonNode result, double toleranceMetres) => Assert.Equal(
        expected,
        result["anchors"]!.AsArray().Select(anchor => new[] { (double)anchor!["x_m"]!, (double)anchor["y_m"]!, (double)anchor["z_m"]! }),
        (a, b) => MadeUpSurvey.Distance(a, b) < toleranceMetres);

    private JsonNode Survey(MadeUpSurvey survey, params string[] options) => JsonNode.Parse(CommandRun.Succeeding(["survey", _folder.Write("a.log", survey.Log()), "--json", .. options]).Out)!;

    private string Refusal(MadeUpSurvey survey, params string[] options) => CommandRun.Refusal(["survey", _folder.Write("a.log", survey.Log()), .. options]);
}
