using Twlas.Simulation.Engine;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Scoring;

/// <summary>How one node has done so far.</summary>
internal sealed class NodeScore
{
    private readonly Simulator _simulator;
    private readonly long[] _earlierCounts = new long[Counters.Count];
    private Counters? _counters;
    private Usage? _usageAtSettling;
    private double _lastFixSeconds = double.NaN;
    private double _longestClosedGapSeconds;
    private long _settledFixes;

    public NodeScore(Simulator simulator, SimulatedNode node)
    {
        _simulator = simulator;
        Node = node;
        node.Chip.Transceiver.WasLate += trueTicks =>
        {
            LateTransmissions++;
            LateOnceSettled += TrueTime.ToSeconds(trueTicks) >= SettledFromSeconds ? 1 : 0;
        };
    }

    public SimulatedNode Node { get; }

    public Accuracy Accuracy { get; } = new();

    /// <summary>Delayed transmissions that the chip, not the firmware, found late.</summary>
    public long LateTransmissions { get; private set; }

    public long LateOnceSettled { get; private set; }

    public double FirstFixSeconds { get; private set; } = double.NaN;

    /// <summary>Once settled.</summary>
    public double FixRateHz => _settledFixes / (_simulator.Seconds - SettledFromSeconds);

    /// <summary>The longest wait for a fix after the first, to the end of the run.</summary>
    public double LongestGapSeconds => Math.Max(_longestClosedGapSeconds, _simulator.Seconds - _lastFixSeconds);

    /// <summary>Once settled.</summary>
    public Usage Usage => _usageAtSettling is null ? Usage.Of(Node) : Usage.Of(Node).Since(_usageAtSettling);

    private double SettledFromSeconds => _simulator.Scenario.SettledFromSeconds;

    /// <summary>The firmware's own counter, summed over its restarts.</summary>
    public long CountOf(Counter counter) => _earlierCounts[(int)counter] + (_counters?.Values[(int)counter] ?? 0);

    public void OnWorked()
    {
        if (Node.Counters is { } current && current != _counters)
        {
            for (int i = 0; i < _earlierCounts.Length; i++)
            {
                _earlierCounts[i] = CountOf((Counter)i);
            }

            _counters = current;
        }

        if (_usageAtSettling is null && TrueTime.ToSeconds(Node.Clock.NowTicks) >= SettledFromSeconds)
        {
            _usageAtSettling = Usage.Of(Node);
        }
    }

    public void Add(ScoredFix fix)
    {
        Accuracy.Add(fix);
        if (fix.IsValid)
        {
            _settledFixes += fix.Seconds >= SettledFromSeconds ? 1 : 0;
            FirstFixSeconds = double.MinNumber(FirstFixSeconds, fix.ReadySeconds);
            _longestClosedGapSeconds = double.MaxNumber(_longestClosedGapSeconds, fix.ReadySeconds - _lastFixSeconds);
            _lastFixSeconds = fix.ReadySeconds;
        }
    }
}
