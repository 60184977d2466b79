using System.Text.Json.Nodes;
using System.Xml.Linq;
using Twlas.Analysis;
using Twlas.Bench.Plan;
using Twlas.Bench.Tables;
using Twlas.Tests.Support;
using Twlas.Tests.Survey;

namespace Twlas.Tests.Plan;

public sealed class PlanCommandTests : IDisposable
{
    private const string Header = "anchor,x_m,y_m,z_m\n";
    private const string Ceiling = Header + "1,0,0,3\n2,20,0,3\n3,20,15,3\n4,0,15,3\n5,10,-1,3\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_centre_of_a_box_has_the_bound_worked_out_by_hand()
    {
        // Two stamps an anchor, each with a direction cosine of (5, 4, 1.5) / r: the variance along an axis is
        // sigma^2 r^2 / (16 d^2). The drift, which is estimated too, costs a few per cent more.
        AnchorFile room = AnchorFile.Read(_folder.Write("a.csv", new MadeUpSurvey(MadeUpSurvey.Room).AnchorCsv()), TextWriter.Null);
        CoveragePoint centre = new Coverage(room, 1.5, HeightKnown: false, 0.1, Method.Mode1).At(5, 4);
        double scale = 0.1 * Math.Sqrt(25 + 16 + 2.25) / 4;
        Assert.InRange(centre.HorizontalMetres / (scale * Math.Sqrt((1 / 25.0) + (1 / 16.0))), 0.999, 1.1);
        Assert.InRange(centre.VerticalMetres / (scale / 1.5), 0.999, 1.1);
    }

    [Fact]
    public void A_good_room_has_no_warnings_and_gets_both_maps()
    {
        CommandRun run = CommandRun.Succeeding("plan", "--anchors", _folder.Write("a.csv", new MadeUpSurvey(MadeUpSurvey.Room).AnchorCsv().Replace("\n1,", "\n<b>,")), "--out", _folder.Root);
        string page = File.ReadAllText(_folder.PathOf("plan.html"));
        Assert.DoesNotContain("warning", run.Error);
        Assert.Contains("Vertical error (m): median 0.1", run.Out);
        Assert.Equal(2, page.Split("<image").Length - 1);
        Assert.Equal("svg", XElement.Parse(page[page.IndexOf("<svg", StringComparison.Ordinal)..page.IndexOf("<figcaption", StringComparison.Ordinal)]).Name.LocalName);
        Assert.DoesNotContain("<b>", page);
        Assert.StartsWith("x_m,y_m,z_m,horizontal_m,vertical_m,inside\n", File.ReadAllText(_folder.PathOf("plan.csv")));
    }

    [Theory]
    [InlineData(Ceiling, "lie in one plane")]
    [InlineData(Header + "1,0,0,3\n2,20,0,2.6\n3,20,15,3\n4,0,15,2.6\n", "within 0.40 m of one plane")]
    [InlineData(Header + "1,0,0,3\n2,20,0,2.6\n3,20,15,3\n4,0,15,2.6\n", "none to spare")]
    [InlineData(Header + "1,0,0,0\n2,60,0,3\n3,60,2,0\n4,0,2,3\n", "only 2.0 m wide")]
    [InlineData(Header + "1,0,0,0\n2,60,0,3\n3,60,2,0\n4,0,2,3\n", "horizontal error is over 0.3 m")]
    [InlineData(Header + "1,0,0,0\n2,60,0,3\n3,60,2,0\n4,0,2,3\n", "longest link is 60 m")]
    [InlineData(Ceiling + "6,0,0.1,3\n", "Anchors '1' and '6' are in almost the same place")]
    public void Weak_geometry_is_put_in_words(string anchors, string expected) =>
        Assert.Contains(expected, CommandRun.Succeeding("plan", "--anchors", _folder.Write("a.csv", anchors)).Error);

    [Fact]
    public void A_known_height_cures_a_level_ceiling()
    {
        JsonNode result = JsonNode.Parse(CommandRun.Succeeding("plan", "--anchors", _folder.Write("a.csv", Ceiling), "--height", "1", "--json").Out)!;
        Assert.Empty(result["warnings"]!.AsArray());
        Assert.Null(result["vertical"]);
    }

    [Fact]
    public void In_the_plane_of_the_anchors_there_is_no_fix() =>
        Assert.Contains("median no fix", CommandRun.Succeeding("plan", "--anchors", _folder.Write("a.csv", Ceiling), "--at", "3").Out);

    [Theory]
    [InlineData(Header + "1,0,0,0\n", "a position takes three")]
    [InlineData(Header + "1,0,0,0\n2,5,5,3\n3,9,9,0\n4,0,0,3\n", "in one line")]
    public void A_site_that_can_give_no_position_is_refused(string anchors, string expected) =>
        Assert.Contains(expected, CommandRun.Refusal("plan", "--anchors", _folder.Write("a.csv", anchors)));
}
