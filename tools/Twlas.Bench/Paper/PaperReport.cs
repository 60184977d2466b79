using Twlas.Bench.Reporting;

namespace Twlas.Bench.Paper;

/// <summary>The files of <c>twlas paper --out</c>: a page, and each of its tables and plots alone.</summary>
internal static class PaperReport
{
    public const string PageName = "report.html";

    private const string Citation =
        "S. Zhao, X.-P. Zhang, X. Cui and M. Lu, \"Optimal Two-way TOA Localization and Synchronization for Moving User Devices with Clock Drift\"";

    /// <summary>Each file's name, and how to make its text.</summary>
    public static IEnumerable<(string Name, Func<string> Text)> Files(PaperResults results)
    {
        Section[] sections = Sections(results);
        yield return (PageName, () => Page(results, sections));
        foreach (Section section in sections)
        {
            yield return (section.Name + ".csv", section.Table.ToCsv);
            foreach (Figure figure in section.Figures)
            {
                yield return (figure.FileName, () => figure.Plot.ToSvg());
            }
        }
    }

    private static Section[] Sections(PaperResults results)
    {
        Claims claims = new(results);
        return
        [
            new("noise", "Error against noise", claims.Noise, [.. PaperPlots.Noise(results)], ResultTable.Of(results.Noise)),
            new("speed", "Error against speed", claims.Speed, [.. PaperPlots.Speed(results)], ResultTable.Of(results.Speed)),
            new("slots", "Ignoring the motion", claims.Slots, [.. PaperPlots.Slots(results)], ResultTable.Of(results.Slots)),
            new("velocity-error", "Mode 1 with a wrong velocity", claims.VelocityError, [.. PaperPlots.VelocityError(results)], ResultTable.Of(results.VelocityError)),
            new("success", "Dependence on the guess, with 5 m of noise", claims.Success, [.. PaperPlots.Success(results)], ResultTable.Of(results.Success)),
            new("iterations", "Error, step and time against iterations", claims.Iterations, [.. PaperPlots.Iterations(results)], ResultTable.Of(results.Iterations)),
        ];
    }

    private static string Page(PaperResults results, Section[] sections)
    {
        HtmlPage page = new HtmlPage("The paper, rerun", $"The experiments of {Citation}, simulated and solved by the firmware's float solver.")
            .Figures(
                ("runs a point", $"{results.Runs:N0}"),
                ("furthest from the bound", $"{100 * Claims.WorstDeparture(results.Noise):F1} %"),
                ("success with no guess", $"{results.Success.Where(point => point.StartErrorM is null).Min(point => point.SuccessPercent):0.###} %"),
                ("seed", $"{results.Seed}"))
            .Paragraph(
                "Four anchors stand on the corners of a 600 m square. Unless an experiment says otherwise, stamps have 0.1 m of noise, slots last 10 ms, "
                + "the tag moves at up to 50 m/s, its clock is out by up to 1 s and 10 ppm, and the solver has no guess. The paper prints numbers only for "
                + "success and time; for its curves, its statement stands beside ours, and the lines are its formulas evaluated on the same scenes.");
        foreach (Section section in sections)
        {
            page.Heading(section.Title).Table(["Section", "The paper", "These runs"], section.Claims.Select(claim => new[] { claim.Source, claim.Paper, claim.Ours }));
            foreach (Figure figure in section.Figures)
            {
                page.Plot(figure.Plot, figure.Caption, width: 540, height: 400);
            }

            (IEnumerable<string> columns, IEnumerable<IEnumerable<string>> rows) = section.Table.ForPage();
            page.Table(columns, rows);
        }

        return page.ToString();
    }

    private sealed record Section(string Name, string Title, IEnumerable<Claim> Claims, Figure[] Figures, ResultTable Table);
}
