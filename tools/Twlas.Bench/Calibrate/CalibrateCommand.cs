using System.CommandLine;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Calibrate;

/// <summary><c>twlas calibrate</c>: each node's range bias and noise, as a calibration file.</summary>
internal sealed class CalibrateCommand : ISubcommand
{
    private const string FileName = "calibration.csv";

    private readonly Argument<string> _input = new("LOG") { Description = "The saved console of a primary set up with 'twlas provision --survey'." };
    private readonly Option<string> _anchors = Options.Anchors();
    private readonly Option<string?> _out = Options.Out($"Also write {FileName} here.");
    private readonly Option<bool> _json = Options.Json();

    public Command Create(Terminal terminal)
    {
        Command command = new("calibrate", "Measure antenna delays, or range biases, and noise at known positions.") { _input, _anchors, _out, _json };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        AnchorFile anchors = AnchorFile.Read(parsed.GetValue(_anchors)!, terminal.Error);
        string input = parsed.GetValue(_input)!;
        NodeCalibration[] rows = LogCalibration.Run(input, anchors, terminal.Error);
        using StringWriter csv = new();
        NodeCalibration.WriteCsv(csv, rows);
        if (parsed.GetValue(_out) is string directory)
        {
            OutputFolder.Open(directory, [FileName], input, anchors.Path).Write(FileName, csv.ToString());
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
}
