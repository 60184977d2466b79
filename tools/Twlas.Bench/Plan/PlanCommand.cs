using System.CommandLine;
using Twlas.Analysis;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;
using Twlas.Estimation;

namespace Twlas.Bench.Plan;

/// <summary><c>twlas plan</c>: what a layout of anchors can achieve, before any is mounted.</summary>
internal sealed class PlanCommand : ISubcommand
{
    private const int MaxAnchors = 256;
    private const int GridSteps = 80;
    private const int PrintedSteps = 10;

    private readonly Option<string> _anchors = Options.Anchors();
    private readonly Option<double?> _height = Options.Height();
    private readonly Option<double?> _at = Options.Number("--at", "Map a tag at this z that must find its own height. [default: 1]", -AnchorFile.MaxCoordinateMetres, AnchorFile.MaxCoordinateMetres);
    private readonly Option<double> _sigma = Options.Number("--sigma", "The noise of one receive stamp, in metres.", 0.001, 100, byDefault: 0.1);
    private readonly Option<double?> _margin = Options.Number("--margin", "How many metres beyond the anchors to map. [default: a tenth of the site]", 0, 10_000);
    private readonly Option<EstimatorKind?> _estimator = Options.Estimator("Whose bound to map; one-way is a listener's. [default: mode1]", EstimatorKind.Mode1, EstimatorKind.Mode2, EstimatorKind.Stationary, EstimatorKind.OneWay);
    private readonly Option<string?> _out = Options.Out("Write the heat maps, plan.html, and their numbers, plan.csv, here.");
    private readonly Option<bool> _json = Options.Json();

    public Command Create(Terminal terminal)
    {
        Command command = new("plan", "Map the error that a layout of anchors can achieve.") { _anchors, _height, _at, _sigma, _margin, _estimator, _out, _json };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    /// <summary>A metre above the floor, unless z is evidently not measured from the floor.</summary>
    private static double UsualHeight(AnchorFile site) => site.Anchors.Min(anchor => anchor.ZMetres) is >= -1 and <= 20 ? 1 : site.Anchors.Average(anchor => anchor.ZMetres);

    private static void PrintMap(TextWriter output, string title, CoveragePoint[,] grid, Func<CoveragePoint, double> metres)
    {
        IEnumerable<int> columns = Enumerable.Range(0, grid.GetLength(0));
        output.WriteLine($"\n{title}\n{"y \\ x",9} {string.Concat(columns.Select(column => $" {grid[column, 0].XMetres,6:F1}"))}");
        for (int row = grid.GetLength(1) - 1; row >= 0; row--)
        {
            output.WriteLine($"{grid[0, row].YMetres,9:F1} {string.Concat(columns.Select(column => metres(grid[column, row]) is < 100 and double value ? $" {value,6:F2}" : "      -"))}");
        }
    }

    private static void WriteCsv(TextWriter output, Coverage coverage, CoveragePoint[,] grid)
    {
        using TableWriter table = new(output, "x_m", "y_m", "z_m", "horizontal_m", "vertical_m", "inside");
        foreach (CoveragePoint point in grid)
        {
            table.Number(point.XMetres, 3).Number(point.YMetres, 3).Number(coverage.ZMetres, 3)
                .Number(point.HorizontalMetres, 4).Number(coverage.HeightKnown ? null : point.VerticalMetres, 4).WholeNumber(point.Inside ? 1 : 0).EndRow();
        }
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        AnchorFile site = AnchorFile.Read(parsed.GetValue(_anchors)!, terminal.Error);
        SiteShape shape = new(site);
        if ((site.Anchors.Count > MaxAnchors ? $"has more than the {MaxAnchors} anchors that can be planned at once. Plan one part at a time." : shape.Fault) is string fault)
        {
            throw new BadInputException($"{site.Path}: {fault}");
        }

        (double? height, double? at) = (parsed.GetValue(_height), parsed.GetValue(_at));
        if (at is not null && (height is not null || !site.HasHeights))
        {
            throw new BadInputException(height is null ? $"{site.Path}: has no z_m, so a tag has no height to find. Remove --at." : "give --height for a known height or --at for an unknown one, not both.");
        }

        EstimatorKind estimator = parsed.GetValue(_estimator) ?? EstimatorKind.Mode1;
        Method method = Enum.Parse<Method>(estimator.ToString());
        Coverage coverage = new(site, height ?? at ?? (site.HasHeights ? UsualHeight(site) : 0), height is not null || !site.HasHeights, parsed.GetValue(_sigma), method);
        CoveragePoint[,] grid = coverage.Grid(GridSteps, parsed.GetValue(_margin) ?? (shape.LengthMetres / 10));
        PlanResult result = PlanResult.Of(coverage, grid);
        string summary = $"{site.Anchors.Count} anchors; tag at z = {coverage.ZMetres:0.##} m{(coverage.HeightKnown ? ", known" : "")}; {coverage.NoiseMetres} m of noise; one round of {Options.NameOf(estimator)}.";
        if (parsed.GetValue(_out) is string directory)
        {
            OutputFolder folder = OutputFolder.Open(directory, ["plan.html", "plan.csv"], site.Path);
            terminal.Error.WriteLine($"Wrote {folder.Write("plan.html", PlanPage.Of(coverage, grid, result, summary))}.");
            using StreamWriter csv = folder.CreateText("plan.csv");
            WriteCsv(csv, coverage, grid);
        }

        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(terminal.Out, result);
        }
        else
        {
            terminal.Out.WriteLine(summary);
            CoveragePoint[,] coarse = coverage.Grid(PrintedSteps, parsed.GetValue(_margin) ?? 0);
            PrintMap(terminal.Out, $"Horizontal error (m): {result.Horizontal}", coarse, point => point.HorizontalMetres);
            if (result.Vertical is not null)
            {
                PrintMap(terminal.Out, $"Vertical error (m): {result.Vertical}", coarse, point => point.VerticalMetres);
            }
        }

        terminal.Out.Flush();
        result.Warnings.ToList().ForEach(terminal.Error.Warn);
        return 0;
    }
}
