using Spectre.Console;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Reporting;

/// <summary>A progress bar on standard error, drawn only when that is a terminal.</summary>
internal static class ProgressBar
{
    /// <summary>Runs <paramref name="work"/>, which reports the share done, from 0 to 1, as often as it likes and from any thread.</summary>
    public static T Run<T>(Terminal terminal, string label, Func<Action<double>, T> work)
    {
        if (!terminal.ErrorIsInteractive)
        {
            return work(_ => { });
        }

        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Error), Interactive = InteractionSupport.Yes });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(Markup.Escape(Warnings.Printable(label)), maxValue: 1);
                return work(done =>
                {
                    // Every update takes a lock and stores a sample for the time estimate.
                    if (done - task.Value >= 0.002)
                    {
                        task.Value = done;
                    }
                });
            });
    }
}
