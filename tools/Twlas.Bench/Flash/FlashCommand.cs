using System.CommandLine;
using System.IO.Ports;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;
using Twlas.Settings;

namespace Twlas.Bench.Flash;

/// <summary><c>twlas flash</c>: checks everything it can, then has nanoff write one board.</summary>
internal sealed class FlashCommand : ISubcommand
{
    private const string DefaultImage = "firmware/Twlas.Esp32/bin/Release/Twlas.Esp32.bin";
    private const int DeploymentAreaBytes = 1792 * 1024;

    private readonly Argument<string?> _settings = new("SETTINGS") { Description = "The board's settings file, from 'twlas provision'.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string?> _port = new("--port") { Description = "The board's serial port, such as COM5 or /dev/ttyUSB0.", HelpName = "PORT" };
    private readonly Option<string> _image = new("--image") { Description = "The application image.", HelpName = "FILE", DefaultValueFactory = _ => DefaultImage };
    private readonly Option<FlashPart?> _only = Options.Choice<FlashPart>("--only", "Write just this part. Writing the runtime erases the other two.");
    private readonly Option<string> _target = new Option<string>("--target") { Description = "The runtime image.", DefaultValueFactory = _ => FlashPlan.Targets[0] }.AcceptOnlyFromAmong([.. FlashPlan.Targets]);
    private readonly Option<int?> _baud = Options.WholeNumber("--baud", "The bootloader's speed, if nanoff's 921600 fails.", 9600, 2_000_000);
    private readonly Option<string> _nanoff = new("--nanoff") { Description = "The nanoff program.", HelpName = "FILE", DefaultValueFactory = _ => "nanoff" };
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Print the nanoff commands and run none." };

    public Command Create(Terminal terminal)
    {
        Command command = new("flash", "Erase a board and write the runtime, the application and its settings, with nanoff.") { _settings, _port, _image, _only, _target, _baud, _nanoff, _dryRun };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static string KnownPorts() => SerialPort.GetPortNames() is { Length: > 0 } ports
        ? $"This computer has {string.Join(", ", ports.Order().Take(12))}."
        : "This computer has no serial port: check that the USB cable carries data and that its driver is installed.";

    private static string? PortProblem(string port) =>
        (OperatingSystem.IsWindows() ? SerialPort.GetPortNames().Contains(port, StringComparer.OrdinalIgnoreCase) : File.Exists(port)) ? null : $"{port}: no such serial port. {KnownPorts()}";

    private static string? ImageProblem(string path)
    {
        if (!File.Exists(path))
        {
            return $"{path}: no application image. Build firmware/Twlas.Esp32 with the nanoFramework tools (docs/first-five-boards.md), or name its .bin with --image.";
        }

        // A deployment image is converted assemblies end to end, and each starts with this marker.
        byte[] start = ReadStart(path, DeploymentAreaBytes + 1);
        return !start.AsSpan().StartsWith("NFMRK"u8) ? $"{path}: is not a nanoFramework deployment image. Give --image the .bin that the .nfproj build leaves."
            : start.Length > DeploymentAreaBytes ? $"{path}: is larger than the board's {DeploymentAreaBytes / 1024} KB deployment area. Check that it is the application's .bin."
            : null;
    }

    private static void CheckSettings(string path)
    {
        if (SettingsParser.Parse(ReadStart(path, SettingsParser.MaxBytes + 1), out string error) is null)
        {
            throw new BadInputException($"{path}: {error}.");
        }
    }

    private static byte[] ReadStart(string path, int maxBytes)
    {
        using Stream file = TextFile.OpenBytes(path);
        byte[] bytes = new byte[maxBytes];
        return bytes[..file.ReadAtLeast(bytes, maxBytes, throwOnEndOfStream: false)];
    }

    private static string Remedy(FlashPart part) => part switch
    {
        FlashPart.Settings => "Reset the board, close any program that has the port open, and run again with --only settings.",
        _ => "Close any program that has the port open, hold the board's BOOT or FLASH button while it connects, or try --baud 115200.",
    };

    private int Run(ParseResult parsed, Terminal terminal)
    {
        FlashPart[] parts = parsed.GetValue(_only) is FlashPart only ? [only] : Enum.GetValues<FlashPart>();
        string? settings = parsed.GetValue(_settings);
        if (parts.Contains(FlashPart.Settings))
        {
            CheckSettings(settings ?? throw new BadInputException("no settings file. Give the one that 'twlas provision' wrote for this board."));
        }

        string port = parsed.GetValue(_port) is { Length: > 0 } given ? given : throw new BadInputException($"no --port. {KnownPorts()}");
        string image = parsed.GetValue(_image) is { Length: > 0 } named ? named : DefaultImage;
        bool dryRun = parsed.GetValue(_dryRun);
        foreach (string problem in new[] { parts.Contains(FlashPart.Application) ? ImageProblem(image) : null, PortProblem(port) }.OfType<string>())
        {
            terminal.Error.Warn(dryRun ? problem : throw new BadInputException(problem));
        }

        Nanoff nanoff = new(parsed.GetValue(_nanoff) is { Length: > 0 } program ? program : "nanoff");
        if (!dryRun)
        {
            nanoff.CheckVersion(terminal.Error.Warn);
        }

        // A dry run leaves the deployment file in place, so that the printed commands work.
        string? scratch = parts.Contains(FlashPart.Settings) ? Directory.CreateTempSubdirectory("twlas-flash-").FullName : null;
        FlashPlan plan = new(port, parsed.GetValue(_target)!, parsed.GetValue(_baud));
        try
        {
            FlashStep[] steps = [.. parts.Select(Step)];
            if (dryRun)
            {
                Array.ForEach(steps, step => terminal.Out.WriteLine(nanoff.Describe(step)));
            }
            else
            {
                Flash(steps, nanoff, terminal);
            }

            return 0;
        }
        finally
        {
            if (!dryRun && scratch is not null)
            {
                Directory.Delete(scratch, recursive: true);
            }
        }

        FlashStep Step(FlashPart part)
        {
            if (part != FlashPart.Settings)
            {
                return part == FlashPart.Runtime ? plan.Runtime() : plan.Application(image);
            }

            string deployment = Path.Combine(scratch!, "deployment.json");
            File.WriteAllText(deployment, FlashPlan.Deployment(settings!));
            return plan.Settings(deployment);
        }
    }

    private static void Flash(FlashStep[] steps, Nanoff nanoff, Terminal terminal)
    {
        foreach (FlashStep step in steps)
        {
            terminal.Error.WriteLine("> " + Warnings.Printable(nanoff.Describe(step)));
            if (nanoff.Run(step, terminal.Error.WriteLine) is string failure)
            {
                throw new IOException($"the {Options.NameOf(step.Part)} did not reach the board: {failure}. {Remedy(step.Part)}");
            }
        }

        // Once nanoff has spoken to the runtime, the console wraps its text in debugger packets until the next reset.
        terminal.Out.WriteLine($"Wrote the {string.Join(", ", steps.Select(step => Options.NameOf(step.Part)))}. Press the board's reset button to start it.");
    }
}
