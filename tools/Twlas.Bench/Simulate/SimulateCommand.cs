using System.CommandLine;
using System.Diagnostics;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;

namespace Twlas.Bench.Simulate;

/// <summary><c>twlas simulate</c>: runs the firmware of every node of a scenario and scores it against the truth.</summary>
internal sealed class SimulateCommand : ISubcommand
{
    private const double SliceSeconds = 0.05;

    private readonly ScenarioOptions _scenario = new();
    private readonly Option<string?> _out = Options.Out("Write report.html, fixes.csv, truth.csv, air.pcap and what each node printed.");
    private readonly Option<bool> _json = Options.Json();
    private readonly Option<bool> _console = new("--console") { Description = "Stream the nodes' consoles to standard output, as for 'twlas monitor -'. The summary goes to standard error." };
    private readonly Option<bool> _realTime = new("--real-time") { Description = "Run no faster than real time." };
    private readonly Option<bool> _memory = new("--memory") { Description = "Also report the simulator's managed memory, a tenth of the way in and at the end." };

    public Command Create(Terminal terminal)
    {
        Command command = new("simulate", "Run the firmware of every node against simulated radios.");
        _scenario.AddTo(command);
        foreach (Option option in (Option[])[_out, _json, _console, _realTime, _memory])
        {
            command.Add(option);
        }

        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        bool streams = parsed.GetValue(_console);
        if (streams && parsed.GetValue(_json))
        {
            throw new BadInputException("--console and --json both need standard output. Give one of them.");
        }

        List<string> inputs = [];
        Scenario scenario = _scenario.Read(parsed, terminal.Error, inputs);
        Simulator simulator = new(scenario, new RunOptions { KeepsOutput = false });
        Scoreboard scores = new(simulator);
        BoundSampler rounds = new(simulator);
        FixSampler fixes = new(scores);
        using RunFiles? files = parsed.GetValue(_out) is string folder ? new RunFiles(folder, scores, inputs) : null;
        if (streams)
        {
            ConsoleStream.Attach(simulator, terminal.Out);
        }

        Stopwatch wall = Stopwatch.StartNew();
        MemoryUse? memory = ProgressBar.Run(
            streams ? terminal with { ErrorIsInteractive = false } : terminal,
            scenario.Name,
            report => RunToEnd(simulator, parsed, terminal, report));
        RunSummary summary = RunSummary.Of(scores, rounds.Bound()) with { Memory = memory };
        files?.WriteReport(summary, fixes);

        foreach (string warning in summary.Warnings)
        {
            terminal.Error.Warn(warning);
        }

        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(terminal.Out, summary);
            return;
        }

        SummaryText.Write(streams ? terminal.Error : terminal.Out, summary, streams ? [] : fixes.Few());
        terminal.Out.Flush();
        terminal.Error.WriteLine($"Simulated {scenario.Seconds:0.###} s in {wall.Elapsed.TotalSeconds:0.0} s.{(files is null ? "" : $" Open {files.ReportPath}")}");
    }

    private MemoryUse? RunToEnd(Simulator simulator, ParseResult parsed, Terminal terminal, Action<double> report)
    {
        (bool isPaced, bool weighs, bool streams) = (parsed.GetValue(_realTime), parsed.GetValue(_memory), parsed.GetValue(_console));
        double seconds = simulator.Scenario.Seconds;
        Stopwatch wall = Stopwatch.StartNew();
        long? earlyBytes = null;
        for (long slice = 1; simulator.Seconds < seconds; slice++)
        {
            simulator.RunUntil(Math.Min(slice * SliceSeconds, seconds));
            report(simulator.Seconds / seconds);
            if (weighs && simulator.Seconds >= seconds / 10)
            {
                earlyBytes ??= GC.GetTotalMemory(forceFullCollection: true);
            }

            if (streams)
            {
                terminal.Out.Flush();
            }

            if (isPaced)
            {
                Thread.Sleep(TimeSpan.FromSeconds(Math.Max(simulator.Seconds - wall.Elapsed.TotalSeconds, 0)));
            }
        }

        return earlyBytes is long bytes ? new MemoryUse(bytes, GC.GetTotalMemory(forceFullCollection: true)) : null;
    }
}
