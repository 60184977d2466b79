using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Faults;

/// <summary>Something that goes wrong, for some nodes and for some time: by default for all and for ever.</summary>
internal abstract record Fault
{
    /// <summary>A fault of the air concerns frames from or to these nodes. Empty means every node.</summary>
    public IReadOnlyList<int> Nodes { get; init; } = [];

    public double StartSeconds { get; init; }

    public double EndSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>The period with which it recurs; 0 is once.</summary>
    public double EverySeconds { get; init; }

    public bool Concerns(int nodeId) => Nodes.Count == 0 || Nodes.Contains(nodeId);

    public bool IsActiveAt(long trueTicks) => IsActiveAt(TrueTime.ToSeconds(trueTicks));

    public bool IsActiveAt(double seconds) => seconds >= StartSeconds && SecondsSinceStart(seconds) < EndSeconds - StartSeconds;

    private double SecondsSinceStart(double seconds) => EverySeconds > 0 ? (seconds - StartSeconds) % EverySeconds : seconds - StartSeconds;
}
