using System.CommandLine;
using Twlas.Bench.Cli;
using Twlas.Bench.Logs;
using Twlas.Bench.Replay;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Calibrate;

/// <summary><c>twlas calibrate</c>: each node's range bias and noise, as a calibration file.</summary>
internal sealed class CalibrateCommand : ISubcommand
{
    private const string FileName = "calibration.csv";

    private readonly Argument<string[]> _inputs = new("LOG")
    {
        Description = "The saved console of a primary set up with 'twlas provision --survey'. Or, with --truth, files of ranges as for 'twlas replay'.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _anchors = Options.Anchors();
    private readonly Option<string?> _truth = Options.File("--truth", "Where the tag was during the ranges: host_s,x_m,y_m[,z_m][,scored].");
    private readonly Option<double?> _height = Options.Height();
    private readonly RecordingOptions _recording = new();
    private readonly Option<string?> _out = Options.Out($"Also write {FileName} here.");
    private readonly Option<bool> _json = Options.Json();

    public Command Create(Terminal terminal)
    {
        Command command = new("calibrate", "Measure antenna delays, or range biases, and noise at known positions.") { _inputs, _anchors, _truth, _height, _out, _json };
        _recording.AddTo(command);
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        AnchorFile anchors = AnchorFile.Read(parsed.GetValue(_anchors)!, terminal.Error);
        string[] inputs = parsed.GetRequiredValue(_inputs);
        NodeCalibration[] rows = Calibrate(parsed, inputs, anchors, terminal.Error);
        using StringWriter csv = new();
        NodeCalibration.WriteCsv(csv, rows);
        if (parsed.GetValue(_out) is string directory)
        {
            OutputFolder.Open(directory, [FileName], [.. inputs, anchors.Path, parsed.GetValue(_truth)]).Write(FileName, csv.ToString());
        }

        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(terminal.Out, new { Anchors = rows });
        }
        else
        {
            terminal.Out.Write(csv);
        }

        return 0;
    }

    private NodeCalibration[] Calibrate(ParseResult parsed, string[] inputs, AnchorFile anchors, TextWriter warnings)
    {
        RecordingFormat format = _recording.Read(parsed);
        if (parsed.GetValue(_truth) is not string truthPath)
        {
            bool meantAsTable = inputs.Length > 1 || parsed.GetValue(_height) is not null || format.Renamed.Count > 0 || format.SecondsPerUnit != 1 || format.MetresPerUnit != 1
                || (inputs[0].EndsWith(".csv", StringComparison.OrdinalIgnoreCase) && File.Exists(inputs[0]) && !LogFile.IsLog(inputs[0]));
            format.Rows.RefuseUnused();
            return meantAsTable
                ? throw new BadInputException($"{inputs[0]}: recorded ranges need the tag's true track. Give --truth FILE, or else one survey log and no options for tables.")
                : LogCalibration.Run(inputs[0], anchors, warnings);
        }

        if (LogFile.IsLog(inputs[0]))
        {
            throw new BadInputException($"{inputs[0]}: is a node's log, whose truth is the anchor file. Leave out --truth.");
        }

        using Recording recording = Recording.Open(inputs, anchors, format, warnings);
        using TruthFile truth = TruthFile.Open(truthPath, format.Rows, warnings);
        format.Rows.RefuseUnused();
        return new RangeCalibration(anchors, parsed.GetValue(_height), warnings).Run(recording, truth);
    }
}
