using Twlas.Simulation.Engine;

namespace Twlas.Bench.Simulate;

/// <summary>Merges the nodes' consoles into one stream, a whole line at a time.</summary>
internal static class ConsoleStream
{
    public static void Attach(Simulator simulator, TextWriter output)
    {
        foreach (SimulatedNode node in simulator.Nodes)
        {
            string pending = "";
            node.Hardware.ConsoleWritten += text =>
            {
                pending += text;
                int complete = pending.LastIndexOf('\n') + 1;
                output.Write(pending.AsSpan(0, complete));
                pending = pending[complete..];
            };
        }
    }
}
