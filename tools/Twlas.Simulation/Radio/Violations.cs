using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>One rule of the chip that the host broke, when it first did and how often.</summary>
internal sealed record Violation(string Rule, double FirstSeconds, long Count)
{
    public override string ToString() => FormattableString.Invariant($"{Rule} ({Count} x, first at {FirstSeconds:0.000000} s)");
}

/// <summary>What a real chip would suffer in silence, in words.</summary>
internal sealed class Violations
{
    // SPI bit errors can invent rules to break without end.
    private const int MostKinds = 64;

    private readonly List<Violation> _kinds = [];

    public IReadOnlyList<Violation> All => _kinds;

    public void Add(string rule, long trueTicks)
    {
        int index = _kinds.FindIndex(kind => kind.Rule == rule);
        if (index >= 0)
        {
            _kinds[index] = _kinds[index] with { Count = _kinds[index].Count + 1 };
        }
        else if (_kinds.Count < MostKinds)
        {
            _kinds.Add(new Violation(rule, TrueTime.ToSeconds(trueTicks), 1));
        }
    }
}
