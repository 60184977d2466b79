using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Flash;

/// <summary>Runs nanoFramework's flashing tool, with no shell in between.</summary>
internal sealed partial class Nanoff(string program)
{
    private const string InstallCommand = $"dotnet tool install -g nanoff --version {FlashPlan.NanoffVersion}";

    /// <summary>The command as a user would type it, quoted for a POSIX shell or, on Windows, PowerShell.</summary>
    public string Describe(FlashStep step) =>
        (OperatingSystem.IsWindows() && !PlainWord().IsMatch(program) ? "& " : "") + string.Join(' ', step.Arguments.Prepend(program).Select(Quote));

    /// <summary>Refuses a nanoff that is missing or whose options differ, before anything is erased.</summary>
    public void CheckVersion(Action<string> warn)
    {
        string output = Run(["--version"], _ => { }).Output;
        string version = VersionNumber().Match(output).Value;
        if (version.Length > 0 && !version.StartsWith("2.", StringComparison.Ordinal))
        {
            throw new BadInputException($"{program} is version {version}, whose options differ. Uninstall it, then run: {InstallCommand}");
        }

        if (version != FlashPlan.NanoffVersion)
        {
            warn($"nanoff's version is {(version.Length > 0 ? version : "unknown")}; these commands were written for {FlashPlan.NanoffVersion}.");
        }
    }

    /// <summary>Runs one step, passing on what nanoff prints, and returns why it failed, or null.</summary>
    public string? Run(FlashStep step, Action<string> print)
    {
        (int exitCode, string output) = Run(step.Arguments, print);
        if (exitCode != 0)
        {
            return $"nanoff exited with code {exitCode}";
        }

        // nanoff's FileDeploymentManager prints these and still exits with zero.
        return output.Contains("Error deploying", StringComparison.Ordinal) || output.Contains("Exception deploying", StringComparison.Ordinal)
            ? "nanoff could not store the file"
            : null;
    }

    private static string Quote(string word) =>
        PlainWord().IsMatch(word) ? word : "'" + word.Replace("'", OperatingSystem.IsWindows() ? "''" : @"'\''", StringComparison.Ordinal) + "'";

    private (int ExitCode, string Output) Run(IEnumerable<string> arguments, Action<string> print)
    {
        using Process process = new() { StartInfo = new(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true } };

        // nanoff is built for .NET 8, which a machine set up for this project need not have.
        process.StartInfo.Environment.TryAdd("DOTNET_ROLL_FORWARD", "Major");
        List<string> lines = [];
        process.OutputDataReceived += Receive;
        process.ErrorDataReceived += Receive;
        try
        {
            process.Start();
        }
        catch (Win32Exception)
        {
            throw new BadInputException($"{program} was not found or cannot be run. Install it with '{InstallCommand}' and open a new terminal, or give its path with --nanoff.");
        }

        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        process.WaitForExit();
        return (process.ExitCode, string.Join('\n', lines));

        void Receive(object sender, DataReceivedEventArgs received)
        {
            if (received.Data is string line)
            {
                lock (lines)
                {
                    lines.Add(line);
                    print(line);
                }
            }
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_./:-]+\z")]
    private static partial Regex PlainWord();

    [GeneratedRegex(@"(?<=nanoff v?|Flasher v)\d+\.\d+\.\d+", RegexOptions.IgnoreCase)]
    private static partial Regex VersionNumber();
}
