using System.Text.Json.Nodes;
using Twlas.Bench.Flash;
using Twlas.Tests.Support;

namespace Twlas.Tests.Flash;

public sealed class FlashCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _settings;
    private readonly string _image;
    private readonly string _port;

    public FlashCommandTests()
    {
        _settings = _folder.Write("node 1.cfg", "role=anchor\nid=1\n");
        _image = _folder.Write("it's $HOME.bin", "NFMRK1\0\0");
        _port = _folder.Write("port", "");
    }

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void The_runtime_the_application_and_the_settings_are_written_in_that_order()
    {
        CommandRun run = Flash(MockNanoff());

        string[] calls = File.ReadAllLines(_folder.PathOf("calls"));
        Assert.Equal(0, run.ExitCode);
        Assert.Equal(3, calls.Length);
        Assert.Equal($"--target|ESP32_REV0|--serialport|{_port}|--update|--masserase|--fwversion|1.17.0.339|", calls[0]);
        Assert.Equal($"--target|ESP32_REV0|--serialport|{_port}|--deploy|--image|{_image}|--address|0x1E0000|", calls[1]);
        Assert.StartsWith($"--serialport|{_port}|--filedeployment|", calls[2]);
        JsonNode file = JsonNode.Parse(File.ReadAllText(_folder.PathOf("deployed.json")))!["files"]![0]!;
        Assert.Equal((@"I:\twlas.cfg", _settings), ((string)file["DestinationFilePath"]!, (string)file["SourceFilePath"]!));
        Assert.False(File.Exists(calls[2].Split('|')[3]));
    }

    [Fact]
    public void The_settings_go_where_the_firmware_looks() => Assert.Equal(Twlas.Esp32.Host.HostedBoard.SettingsPath, FlashPlan.SettingsPathOnBoard);

    [SkippableFact]
    public async Task A_dry_run_runs_nothing_and_its_lines_work_in_a_shell()
    {
        CommandRun run = Flash(MockNanoff(), "--dry-run", "--only", "application", "--baud", "115200");
        Assert.False(File.Exists(_folder.PathOf("calls")));

        await OutsideProgram.RunAsync("/bin/sh", [_folder.Write("printed.sh", run.Out)], []);
        Assert.Contains($"--baud|115200|--deploy|--image|{_image}|", Assert.Single(File.ReadAllLines(_folder.PathOf("calls"))));
    }

    [SkippableTheory]
    [InlineData("exit 3", 1, "the runtime did not reach the board: nanoff exited with code 3")]
    [InlineData("[ $3 = --filedeployment ] && echo 'Error deploying content file a to b'", 3, "the settings did not reach the board")]
    public void A_failed_step_stops_the_rest_even_when_nanoff_exits_with_zero(string behaviour, int calls, string expected)
    {
        CommandRun run = Flash(MockNanoff(behaviour: behaviour));
        Assert.Equal(1, run.ExitCode);
        Assert.Contains(expected, run.Error);
        Assert.Equal(calls, File.ReadAllLines(_folder.PathOf("calls")).Length);
    }

    [SkippableTheory]
    [InlineData("image", "no application image")]
    [InlineData("dll", "not a nanoFramework deployment image")]
    [InlineData("port", "no such serial port")]
    [InlineData("settings", "node 1.cfg: line 2: id")]
    [InlineData("nanoff", "dotnet tool install -g nanoff --version 2.5.162")]
    [InlineData("preview", "is version 3.0.0")]
    public void A_board_is_not_erased_while_something_is_missing(string fault, string expected)
    {
        string nanoff = MockNanoff(fault == "preview" ? "3.0.0-preview.7" : "2.5.162+a1b2c3");
        Action spoil = fault switch
        {
            "image" => () => File.Delete(_image),
            "dll" => () => File.WriteAllText(_image, "MZ"),
            "port" => () => File.Delete(_port),
            "settings" => () => File.WriteAllText(_settings, "role=anchor\nid=none\n"),
            "nanoff" => () => File.Delete(nanoff),
            _ => () => { }
            ,
        };
        spoil();

        CommandRun run = Flash(nanoff);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(expected, run.Error);
        Assert.False(File.Exists(_folder.PathOf("calls")));
    }

    private CommandRun Flash(string nanoff, params string[] options) => CommandRun.Of(["flash", _settings, "--port", _port, "--image", _image, "--nanoff", nanoff, .. options]);

    private string MockNanoff(string version = "2.5.162+a1b2c3", string behaviour = "")
    {
        Skip.If(OperatingSystem.IsWindows(), "The stand-in for nanoff is a shell script.");
        string path = _folder.Write("nanoff", $"""
            #!/bin/sh
            cd "$(dirname "$0")"
            [ "$1" = --version ] && echo "nanoff {version}" >&2 && exit 0
            printf '%s|' "$@" >> calls
            echo >> calls
            [ "$3" = --filedeployment ] && cp "$4" deployed.json
            {behaviour}
            exit 0
            """);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        return path;
    }
}
