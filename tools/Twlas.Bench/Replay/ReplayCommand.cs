using System.CommandLine;
using Twlas.Bench.Cli;
using Twlas.Bench.Logs;
using Twlas.Bench.Reporting;
using Twlas.Bench.Solve;
using Twlas.Bench.Tables;
using Twlas.Estimation;

namespace Twlas.Bench.Replay;

/// <summary><c>twlas replay</c>: recorded ranges or a tag's log in, a row of CSV for each fix out.</summary>
internal sealed class ReplayCommand : ISubcommand
{
    private const string ReportName = "report.html";

    private static readonly string[] Columns =
        ["time_s", "x_m", "y_m", "z_m", "vx_mps", "vy_mps", "vz_mps", "sigma_m", "status", "anchors_used", "rejected", "bias_m", "resets"];

    private readonly Argument<string[]> _files = new("RANGES")
    {
        Description = "Files of one run: host_s,anchor,range_m or host_s,range0_m,range1_m,... Or a tag's log with raw_stamps=on.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> _anchors = Options.File("--anchors", "The anchor file: anchor,x_m,y_m[,z_m]. A tag's log needs none.");
    private readonly Option<double?> _height = Options.Height();
    private readonly Option<PlaneSide?> _side = Options.Choice("--side", "Which side of level anchors the tag is on.", PlaneSide.Below, PlaneSide.Above);
    private readonly Option<Motion?> _motion = Options.Choice<Motion>("--motion", "How the tag moves; drone if not given.");
    private readonly Option<string?> _calibration = Options.File("--calibration", "What each anchor's ranges read too long by: anchor,bias_m.");
    private readonly Option<string?> _truth = Options.File("--truth", "A reference track to report the errors against: host_s,x_m,y_m[,z_m][,scored].");
    private readonly Option<string?> _out = Options.Out($"Write {ReportName}, with plots of the track and its errors, into this folder.");
    private readonly Option<bool> _json = Options.Json();
    private readonly RecordingOptions _recording = new();

    public Command Create(Terminal terminal)
    {
        Command command = new("replay", "Run the firmware's tracker over recorded ranges, and print CSV.") { _files, _anchors, _height, _side, _motion, _calibration, _truth, _out, _json };
        _recording.AddTo(command);
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static void Write(TableWriter output, ReplayFix fix)
    {
        output.ExactNumber(fix.TimeSeconds).Number(fix.XMetres, 4).Number(fix.YMetres, 4).Number(fix.ZMetres, 4)
            .Number(fix.VxMps, 3).Number(fix.VyMps, 3).Number(fix.VzMps, 3).Number(fix.Spread.SigmaMetres, 4)
            .Text(Refusals.NameOf(fix.Status)).WholeNumber(fix.AnchorsUsed).Text(string.Join(' ', fix.RejectedAnchors)).Number(fix.RangeBiasMetres, 3).WholeNumber(fix.ResetCount);
        if (fix.NodeId is int node)
        {
            output.WholeNumber(node);
        }

        output.EndRow();
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        string[] paths = parsed.GetRequiredValue(_files);
        RecordingFormat format = _recording.Read(parsed);
        if (!LogFile.IsLog(paths[0]))
        {
            ReplayRanges(parsed, terminal, paths, format);
            return;
        }

        if (paths.FirstOrDefault(path => !LogFile.IsLog(path)) is string other)
        {
            throw new BadInputException($"{other}: is not a node's log, as {paths[0]} is. Give only logs or only tables of ranges.");
        }

        if (parsed.GetValue(_calibration) is not null || format.Renamed.Count > 0 || format.SecondsPerUnit != 1 || format.MetresPerUnit != 1)
        {
            throw new BadInputException($"{paths[0]}: is a node's log, which holds stamps and not ranges. Leave out --calibration, --column and the units.");
        }

        if (parsed.GetValue(_anchors) is not null)
        {
            terminal.Error.Warn($"{paths[0]}: holds the anchors that the node used, so --anchors is ignored.");
        }

        LogTrack log = new(paths, format.Rows.ValueFor("node"), options => Adjust(options, parsed), terminal.Error);
        Report(parsed, terminal, format, log.Solve(), () => (log.Anchors, null));
    }

    private void ReplayRanges(ParseResult parsed, Terminal terminal, string[] paths, RecordingFormat format)
    {
        AnchorFile anchors = AnchorFile.Read(
            parsed.GetValue(_anchors) ?? throw new BadInputException($"{paths[0]}: a table of ranges needs the anchors' positions. Give --anchors FILE. A tag's log needs none, but must be a file and not a pipe."), terminal.Error);
        double[] biasesMetres = parsed.GetValue(_calibration) is string calibration
            ? CalibrationFile.Read(calibration, terminal.Error).BiasesMetres(anchors)
            : new double[anchors.Anchors.Count];
        EstimatorOptions options = new() { HasHeight = !anchors.HasHeights };
        Adjust(options, parsed);
        if (!anchors.HasHeights && options.HeightMetres != 0)
        {
            terminal.Error.Warn($"{anchors.Path}: has no z_m, so --height is taken from the anchors' level.");
        }

        using Recording recording = Recording.Open(paths, anchors, format, terminal.Error);
        RangeTrack track = new(anchors.Anchors, options);
        IEnumerable<RecordedRange> ranges = recording.Read().Select(range => range with { RangeMetres = range.RangeMetres - biasesMetres[range.Anchor] });
        Report(parsed, terminal, format, RangeTrack.Epochs(ranges).Select(track.Solve), () => (anchors.Anchors, track.NoiseMetres));
    }

    private void Adjust(EstimatorOptions options, ParseResult parsed)
    {
        options.Motion = parsed.GetValue(_motion) ?? options.Motion;
        options.Side = parsed.GetValue(_side) ?? options.Side;
        if (parsed.GetValue(_height) is double heightMetres)
        {
            (options.HasHeight, options.HeightMetres) = (true, (float)heightMetres);
        }
    }

    private void Report(
        ParseResult parsed, Terminal terminal, RecordingFormat format, IEnumerable<ReplayFix> fixes, Func<(IReadOnlyList<AnchorRow> Anchors, double? NoiseMetres)> afterwards)
    {
        string[] paths = parsed.GetRequiredValue(_files);
        using TruthFile? truth = parsed.GetValue(_truth) is string truthPath ? TruthFile.Open(truthPath, format.Rows, terminal.Error) : null;
        format.Rows.RefuseUnused();
        OutputFolder? folder = parsed.GetValue(_out) is string outPath
            ? OutputFolder.Open(outPath, [ReportName], [.. paths, parsed.GetValue(_anchors), parsed.GetValue(_calibration), truth?.Path])
            : null;

        // A file that fails in its first epoch prints nothing at all.
        using IEnumerator<ReplayFix> next = fixes.GetEnumerator();
        if (!next.MoveNext())
        {
            throw new BadInputException($"{paths[0]}: every range is empty. Check that this is the file of ranges.");
        }

        bool json = parsed.GetValue(_json);
        ReplayTally tally = new(truth);
        using (TableWriter? output = json ? null : new TableWriter(terminal.Out, next.Current.NodeId is null ? Columns : [.. Columns, "node"]))
        {
            do
            {
                tally.Add(next.Current);
                if (truth is not null && tally.NodeCount > 1)
                {
                    throw new BadInputException($"{paths[0]}: holds several nodes, and --truth follows one. Pick it, as in --only node={next.Current.NodeId}.");
                }

                if (output is not null && next.Current.IsValid)
                {
                    Write(output, next.Current);
                }
            }
            while (next.MoveNext());
        }

        (IReadOnlyList<AnchorRow> anchors, double? noiseMetres) = afterwards();
        ReplaySummary summary = tally.Summarise(noiseMetres);
        string? report = folder?.Write(ReportName, ReplayPage.Render(string.Join(", ", paths.Select(Path.GetFileName)), summary, tally.Sample.Items, anchors));
        terminal.Out.Flush();
        tally.Warn(terminal.Error, paths[0]);
        if (json)
        {
            JsonOutput.Write(terminal.Out, summary);
            return;
        }

        foreach ((string label, string value) in summary.Figures())
        {
            terminal.Error.WriteLine($"{label,-24}{value}");
        }

        if (report is not null || truth is not null)
        {
            terminal.Error.WriteLine(report is null ? "Add --out DIR for plots." : $"Wrote {Warnings.Printable(report)}.");
        }
    }
}
