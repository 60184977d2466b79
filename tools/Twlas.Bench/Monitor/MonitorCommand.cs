using System.CommandLine;
using System.Runtime.InteropServices;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Monitor;

/// <summary><c>twlas monitor</c>: shows a node's console as a live page, and records it.</summary>
internal sealed class MonitorCommand : ISubcommand
{
    private const int ConsoleBaud = 921_600;

    private readonly Argument<string?> _source = new("SOURCE")
    {
        Description = "A serial port (COM3, /dev/ttyUSB0), a saved log, or - for standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<int> _baud = Options.WholeNumber("--baud", "The serial port's speed.", 300, 12_000_000, ConsoleBaud);
    private readonly Option<string?> _record = Options.File("--record", "Save every byte received to this new file.");
    private readonly Option<string?> _csv = Options.File("--csv", "Save the fixes to this new file.");
    private readonly Option<string?> _anchors = Options.File("--anchors", "Show these anchors before any node has reported them.");
    private readonly Option<int?> _httpPort = Options.WholeNumber("--http-port", $"Serve the page on this loopback port; 0 picks one. [default: {PageServer.UsualPort} if free]", 0, 65_535);
    private readonly Option<double?> _speed = Options.Number("--speed", "Play a log or standard input this many times as fast as it happened; 0 is at once. [default: 1, or 0 with --exit]", 0, 1e6);
    private readonly Option<double?> _seconds = Options.Number("--seconds", "Stop after this long.", 0.001, 4e6);
    private readonly Option<bool> _exit = new("--exit") { Description = "Stop at the end of the input instead of keeping the page up." };
    private readonly Option<bool> _json = new("--json") { Description = "On stopping, print one JSON object and nothing else. Implies --exit." };

    public Command Create(Terminal terminal)
    {
        Command command = new("monitor", "Show a node's console on a live page, and record it.")
        {
            _source, _baud, _record, _csv, _anchors, _httpPort, _speed, _seconds, _exit, _json,
        };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        bool json = parsed.GetValue(_json);
        bool exitAtEnd = json || parsed.GetValue(_exit);
        using ByteSource source = ByteSource.Open(parsed.GetValue(_source), parsed.GetValue(_baud));
        LiveState state = new(source.Name, TimeProvider.System);
        if (parsed.GetValue(_anchors) is string anchors)
        {
            state.AddAnchors(AnchorFile.Read(anchors, terminal.Error));
        }

        using PageServer server = new(parsed.GetValue(_httpPort), state);
        using Recording recording = Recording.Create(parsed.GetValue(_record), parsed.GetValue(_csv));
        using CancellationTokenSource stop = new(parsed.GetValue(_seconds) is double seconds ? TimeSpan.FromSeconds(seconds) : Timeout.InfiniteTimeSpan);
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        terminal.Error.WriteLine($"Open {server.Address} in a browser. Ctrl+C stops.");

        double speed = source.IsLive ? 0 : parsed.GetValue(_speed) ?? (exitAtEnd ? 0 : 1);
        Pump pump = new(source, recording, state, new Pacer(speed, TimeProvider.System));
        new TerminalView(terminal, state, showFixes: !json).Follow(pump.Start(stop.Token), exitAtEnd, stop.Token);

        Snapshot last = state.Snapshot(withTrails: false);
        if (json)
        {
            JsonOutput.Write(terminal.Out, last);
        }
        else
        {
            terminal.Out.WriteLine(TerminalView.Summary(last));
        }

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }
    }
}
