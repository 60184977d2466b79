using Twlas.Bench.Cli;

namespace Twlas.Tests.Support;

/// <summary>One in-process run of the twlas command.</summary>
internal sealed record CommandRun(int ExitCode, string Out, string Error)
{
    public static CommandRun Of(params string[] arguments)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        int exitCode = CommandLine.Run(arguments, new Terminal(output, error, ErrorIsInteractive: false));
        return new CommandRun(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must succeed.</summary>
    public static CommandRun Succeeding(params string[] arguments)
    {
        CommandRun run = Of(arguments);
        Assert.True(run.ExitCode == 0, $"Exit code {run.ExitCode}: {run.Error}");
        return run;
    }

    /// <summary>Runs a command that must refuse its input, and returns the line that says why.</summary>
    public static string Refusal(params string[] arguments)
    {
        CommandRun run = Of(arguments);
        Assert.True(run.ExitCode == 2, $"Exit code {run.ExitCode}: {run.Error}");
        return run.Error.TrimEnd().Split('\n')[^1];
    }
}
