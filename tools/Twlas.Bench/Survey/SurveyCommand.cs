using System.CommandLine;
using System.Globalization;
using Twlas.Bench.Calibrate;
using Twlas.Bench.Cli;
using Twlas.Bench.Provision;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Survey;

/// <summary><c>twlas survey</c>: from the ranges between anchors to an anchor file.</summary>
internal sealed class SurveyCommand : ISubcommand
{
    private const double MaxHeightMetres = 10_000;

    private readonly Argument<string> _log = new("LOG") { Description = "The saved console of a primary set up with 'twlas provision --survey'." };
    private readonly Option<string[]> _heights = new("--height") { Description = "Measured heights in metres: Z for every anchor, ID=Z for one. May be repeated, or listed with commas.", HelpName = "[ID=]Z" };
    private readonly Option<string?> _calibration = Options.File("--calibration", "Antenna delays from 'twlas calibrate', if the boards did not yet have them.");
    private readonly Option<int?> _origin = Options.WholeNumber("--origin", "The anchor at x = y = 0. [default: the lowest id]", 1, NodeIds.Max);
    private readonly Option<int?> _xAxis = Options.WholeNumber("--x-axis", "The anchor that the x axis points to. [default: the next id across the room]", 1, NodeIds.Max);
    private readonly Option<bool> _mirror = new("--mirror") { Description = "Take the mirror image, left for right." };
    private readonly Option<bool> _mirrorZ = new("--mirror-z") { Description = "Take the mirror image, up for down, where the heights leave that open." };
    private readonly Option<int[]> _without = NodeIds.ListOption("--without", "Leave these boards out.");
    private readonly Option<double> _linkSigma = Options.Number("--link-sigma", "The error of a link, in metres, that averaging does not remove.", 0.001, 10, byDefault: 0.03);
    private readonly Option<string?> _out = Options.Out("Also write anchors.csv and survey.html here.");
    private readonly Option<bool> _json = Options.Json();

    public Command Create(Terminal terminal)
    {
        Command command = new("survey", "Find the anchors' coordinates from their ranges to one another.") { _log, _heights, _calibration, _origin, _xAxis, _mirror, _mirrorZ, _without, _linkSigma, _out, _json };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static int NodeOf(SurveyLog log, int id, string option) => log.Ids.ToList().IndexOf(id) is >= 0 and int node
        ? node
        : throw new BadInputException($"{option} names anchor {id}, but the log has ranges only of {string.Join(", ", log.Ids)}. Check the id, and that its board was powered.");

    private static double?[] Heights(SurveyLog log, string[] values)
    {
        Dictionary<int, double> heightOfNode = [];
        double? common = null;
        foreach (string value in values)
        {
            foreach (string[] parts in value.Split(',').Select(item => item.Split('=', 2)))
            {
                int? id = parts.Length == 2 ? NodeIds.Parse(parts[0]) : null;
                if (!double.TryParse(parts[^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double height) || !(Math.Abs(height) <= MaxHeightMetres)
                    || (id is null && (value.Contains('=') || value.Contains(','))))
                {
                    throw new BadInputException($"--height is {Cells.Quote(value)}; write metres with a decimal point, like 2.4 or 1=2.4,2=0.3.");
                }

                if (id is null ? common is not null : !heightOfNode.TryAdd(NodeOf(log, id.Value, "--height"), height))
                {
                    throw new BadInputException($"--height is given twice for {(id is null ? "all anchors" : $"anchor {id}")}. Keep one.");
                }

                common = id is null ? height : common;
            }
        }

        return common is null && heightOfNode.Count is 1 or 2
            ? throw new BadInputException("one or two heights do not say which way is up. Give --height for three anchors or more, spread across the site.")
            : [.. log.Ids.Select((_, node) => heightOfNode.TryGetValue(node, out double height) ? height : common)];
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetValue(_log)!;
        SurveyLog log = SurveyLog.Read(path, parsed.GetValue(_without) ?? [], terminal.Error);
        CalibrationFile? calibration = parsed.GetValue(_calibration) is string file ? CalibrationFile.Read(file, terminal.Error) : null;
        if (calibration is not null && log.Ids.Where(id => calibration.DelayTicksOf(id) is null).ToArray() is [_, ..] uncalibrated)
        {
            terminal.Error.Warn($"{calibration.Path}: has no row for anchor {string.Join(", ", uncalibrated)}, whose ranges are used as they are.");
        }

        FrameChoice choice = new(
            parsed.GetValue(_origin) is int origin ? NodeOf(log, origin, "--origin") : 0,
            parsed.GetValue(_xAxis) is int xAxis ? NodeOf(log, xAxis, "--x-axis") : null,
            parsed.GetValue(_mirror),
            parsed.GetValue(_mirrorZ));
        if (choice.XAxis == choice.Origin)
        {
            throw new BadInputException($"--x-axis names the origin, anchor {log.Ids[choice.Origin]}. Give another anchor, or another --origin.");
        }

        Network network = new(Heights(log, parsed.GetValue(_heights) ?? []), parsed.GetValue(_linkSigma));
        SurveyResult result = SurveyResult.Of(log.Ids, new SiteSurvey(path, log.Ids, log.LinksWith(id => calibration?.DelayTicksOf(id)), network, choice));
        if (calibration is null && log.DelayTicks.All(ticks => ticks == AntennaDelay.DefaultTicks))
        {
            result = result with { Warnings = [.. result.Warnings, "no board is calibrated, so anchors may be decimetres further out than their sigmas say. Run 'twlas calibrate' and give --calibration."] };
        }

        if (parsed.GetValue(_out) is string directory)
        {
            OutputFolder folder = OutputFolder.Open(directory, ["anchors.csv", "survey.html"], path, calibration?.Path);
            folder.Write("anchors.csv", result.ToCsv());
            folder.Write("survey.html", SurveyPage.Of(path, result));
        }

        result.Frame.ToList().ForEach(terminal.Error.WriteLine);
        result.Warnings.ToList().ForEach(terminal.Error.Warn);
        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(terminal.Out, result);
        }
        else
        {
            terminal.Out.Write(result.ToCsv());
        }

        return 0;
    }
}
