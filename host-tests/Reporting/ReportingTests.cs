using System.Xml.Linq;
using OxyPlot;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Estimation;
using Twlas.Tests.Support;

namespace Twlas.Tests.Reporting;

public class ReportingTests
{
    private const string Markup = "<script>alert(1)</script>";

    [Fact]
    public void A_page_shows_every_string_as_text()
    {
        string page = new HtmlPage(Markup, Markup).Heading(Markup).Paragraph(Markup).Warning(Markup).Code(Markup)
            .Figures((Markup, Markup)).Table([Markup], [[Markup]]).Plot(Map(), Markup).ToString();
        Assert.DoesNotContain("<script", page);
        Assert.Contains("<h2>&lt;script&gt;alert(1)&lt;/script&gt;</h2>", page);
    }

    [Fact]
    public void Two_plots_on_a_page_keep_their_own_clip_paths()
    {
        string page = new HtmlPage("", "").Plot(Map(), "").Plot(Map(), "", 540).ToString();
        string[] ids = [.. page.Split("<clipPath id=\"").Skip(1).Select(rest => rest[..rest.IndexOf('"')])];
        Assert.NotEmpty(ids);
        Assert.Distinct(ids);
        Assert.All(ids, id => Assert.Contains($"url(#{id})", page));
    }

    [Fact]
    public void A_plot_is_a_valid_svg_file()
    {
        XElement svg = XElement.Parse(Map().ToSvg(300, 200));
        Assert.Equal("{http://www.w3.org/2000/svg}svg", svg.Name.ToString());
        Assert.Equal("0 0 300 200", (string?)svg.Attribute("viewBox"));
    }

    [Fact]
    public void Json_is_snake_case_and_has_no_nan()
    {
        using StringWriter output = new();
        JsonOutput.Write(output, new { PositionRmseM = double.NaN, Status = EstimatorKind.OneWay, RateHz = (double?)2.5 });
        Assert.Equal("{\n  \"position_rmse_m\": null,\n  \"status\": \"one_way\",\n  \"rate_hz\": 2.5\n}\n", output.ToString());
    }

    [Theory]
    [InlineData("--sigma NaN", "--sigma is 'NaN'; give a number from 0 to 10.")]
    [InlineData("--sigma 0,5", "--sigma is '0,5'; give a number from 0 to 10, with a decimal point.")]
    [InlineData("--runs 1.5", "--runs is '1.5'; give a whole number from 1 to 9.")]
    [InlineData("--estimator tracked", "--estimator is 'tracked'; give one of mode2, one-way.")]
    [InlineData("--estimator One_Way --sigma 1e-2 --runs 9", null)]
    public void Options_name_what_they_accept(string arguments, string? expected)
    {
        System.CommandLine.Command command = new("verb")
        {
            Options.Number("--sigma", "", 0, 10),
            Options.WholeNumber("--runs", "", 1, 9, byDefault: 3),
            Options.Estimator("", EstimatorKind.Mode2, EstimatorKind.OneWay),
        };
        Assert.Equal(expected, command.Parse(arguments).Errors.SingleOrDefault()?.Message);
    }

    [Fact]
    public void An_output_folder_replaces_its_own_files_but_not_the_users()
    {
        using ScratchFolder scratch = new();
        string theirs = scratch.Write("truth.csv", "mine");
        string ours = OutputFolder.Open(scratch.Root, ["report.html"]).Write("report.html", "first");
        OutputFolder.Open(scratch.Root, ["report.html"]).Write("report.html", "second");

        Assert.Equal("second", File.ReadAllText(ours));
        Assert.Contains("was not written by twlas", Assert.Throws<BadInputException>(() => OutputFolder.Open(scratch.Root, ["truth.csv"])).Message);
        Assert.Contains("is an input", Assert.Throws<BadInputException>(() => OutputFolder.Open(scratch.Root, ["report.html"], ours)).Message);
        Assert.Equal("mine", File.ReadAllText(theirs));

        File.AppendAllText(ours, " and a note");
        Assert.Contains("has been edited", Assert.Throws<BadInputException>(() => OutputFolder.Open(scratch.Root, ["report.html"])).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Progress_is_drawn_only_on_a_terminal(bool interactive)
    {
        using StringWriter error = new();
        int result = ProgressBar.Run(new Terminal(TextWriter.Null, error, interactive), "[red]room", report =>
        {
            report(1);
            return 7;
        });
        Assert.Equal(7, result);
        Assert.Equal(interactive, error.ToString().Contains("[red]room"));
    }

    private static PlotModel Map()
    {
        PlotModel plot = Plots.CreateMap(Markup);
        plot.AddLine(Markup, [new DataPoint(0, 0), new DataPoint(4, 3)]);
        plot.AddAnchors([(Markup + "\u0001", 1, 1)]);
        return plot;
    }
}
