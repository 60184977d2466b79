using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;

namespace Twlas.Bench.Monitor;

/// <summary>For a machine with no browser: the nodes' notes as they come, and each tag's position or a survey's progress once a second.</summary>
internal sealed class TerminalView(Terminal terminal, LiveState state, bool showFixes)
{
    private readonly Dictionary<int, long> _roundsShown = [];
    private long _messagesShown;
    private long _rangesShown;

    public static string Summary(Snapshot last) =>
        (last.Survey is SurveyView survey ? Describe(survey) : $"{last.Nodes.Sum(node => node.Fixes):N0} fixes in {last.Nodes.Sum(node => node.Rounds):N0} rounds")
        + $" from {last.Bytes:N0} bytes; {last.BrokenLines + last.NewerLines:N0} unreadable lines and {last.ForeignLines:N0} lines of other text.";

    /// <summary>Returns when stopped, or with the pump if <paramref name="exitAtEnd"/>. It throws what the pump threw.</summary>
    public void Follow(Task pump, bool exitAtEnd, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested && !pump.IsCompleted)
        {
            Task.WaitAny([pump, Task.Delay(1000, stop)], CancellationToken.None);
            Show();
        }

        // Time for a serial read to return and be recorded.
        if (Task.WaitAny([pump], 1000, CancellationToken.None) == 0)
        {
            pump.GetAwaiter().GetResult();
        }

        if (!exitAtEnd && !stop.IsCancellationRequested)
        {
            terminal.Error.WriteLine("The input has ended. The page stays up until Ctrl+C.");
            stop.WaitHandle.WaitOne();
        }
    }

    private static string Describe(SurveyView survey) => $"{survey.Ranges:N0} survey ranges among boards {string.Join(", ", survey.Boards)}";

    private void Show()
    {
        Snapshot now = state.Snapshot(withTrails: false);
        foreach (Message message in now.Messages.Where(message => message.Number > _messagesShown && message.Kind != MessageKind.Foreign))
        {
            terminal.Error.WriteLine(Warnings.Printable(message.Kind == MessageKind.Note ? $"node {message.Node}: {message.Text}" : message.Text));
            _messagesShown = message.Number;
        }

        foreach (NodeView node in now.Nodes.Where(node => showFixes && node.Rounds > _roundsShown.GetValueOrDefault(node.Id)))
        {
            _roundsShown[node.Id] = node.Rounds;
            terminal.Out.WriteLine(node is { NoFixReason: null, Fix: FixView fix }
                ? $"node {node.Id}: x {fix.XM,7:F3}  y {fix.YM,7:F3}  z {fix.ZM,6:F3} m  sigma {fix.SigmaM:F3} m  {fix.AnchorsUsed} anchors  {node.RateHz:F1} Hz"
                : Warnings.Printable($"node {node.Id}: no fix ({node.NoFixReason})"));
        }

        if (showFixes && now.Survey is SurveyView survey && survey.Ranges > _rangesShown)
        {
            _rangesShown = survey.Ranges;
            terminal.Out.WriteLine(Describe(survey));
        }

        terminal.Out.Flush();
    }
}
