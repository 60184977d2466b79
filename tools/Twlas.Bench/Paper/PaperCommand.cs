using System.CommandLine;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;

namespace Twlas.Bench.Paper;

/// <summary><c>twlas paper</c>: reruns the paper's experiments and sets the results beside its claims.</summary>
internal sealed class PaperCommand : ISubcommand
{
    private readonly Option<int> _runs = Options.WholeNumber("--runs", "Runs for each point; the success table takes 2.5 times as many.", 1, 10_000_000, PaperResults.PaperRuns);
    private readonly Option<int> _seed = Options.WholeNumber("--seed", "Picks the random scenes and noise.", 0, int.MaxValue, 1);
    private readonly Option<string?> _out = Options.Out("Write report.html, and each table and plot as CSV and SVG, into this folder.");
    private readonly Option<bool> _json = Options.Json();

    public Command Create(Terminal terminal)
    {
        Command command = new("paper", "Rerun the paper's experiments with the firmware's solver.") { _runs, _seed, _out, _json };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static void Summarise(PaperResults results, TextWriter output)
    {
        output.WriteLine($"The paper's experiments, {results.Runs:N0} runs a point, seed {results.Seed}");
        foreach (Claim claim in new Claims(results).All)
        {
            output.WriteLine();
            output.WriteLine($"paper  {claim.Paper} ({claim.Source})");
            output.WriteLine($"ours   {claim.Ours}");
        }
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        // A single run names the files, so that one in the way is refused before the long work.
        OutputFolder? folder = parsed.GetValue(_out) is string path
            ? OutputFolder.Open(path, PaperReport.Files(PaperResults.Run(runs: 1, seed: 0, _ => { })).Select(file => file.Name))
            : null;
        PaperResults results = ProgressBar.Run(terminal, "Rerunning the paper", report => PaperResults.Run(parsed.GetValue(_runs), parsed.GetValue(_seed), report));
        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(terminal.Out, results);
        }
        else
        {
            Summarise(results, terminal.Out);
        }

        terminal.Out.Flush();
        if (folder is null)
        {
            terminal.Error.WriteLine("For the plots and tables, add --out DIR.");
            return;
        }

        foreach ((string name, Func<string> text) in PaperReport.Files(results))
        {
            folder.Write(name, text());
        }

        terminal.Error.WriteLine($"Wrote {Path.Combine(folder.Root, PaperReport.PageName)}");
    }
}
