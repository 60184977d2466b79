using Twlas.Simulation.Engine;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Bench.Simulate;

internal enum Phase
{
    Radio,
    Solving,
    Output,
    Waiting,
}

/// <summary>A span of time in which a processor did one kind of work.</summary>
internal sealed record Spell(Antenna Node, Phase Phase, long StartTicks, long EndTicks);

/// <summary>Everything that the air and the processors do for a while after the network has settled.</summary>
internal sealed class Stretch
{
    // Long enough to hold a round of a tag at 1 Hz and the beacon before it.
    private static readonly long LengthTicks = TrueTime.FromSeconds(1.5);

    private readonly List<Transmission> _frames = [];
    private readonly List<Spell> _spells = [];
    private readonly List<Spell>[] _sinceLastWork;
    private readonly long _startTicks;

    public Stretch(Simulator simulator)
    {
        _startTicks = TrueTime.FromSeconds(simulator.Scenario.SettledFromSeconds);
        _sinceLastWork = [.. simulator.Nodes.Select(_ => new List<Spell>())];
        simulator.Worked += OnWorked;
        simulator.Air.Retired += (frame, _) =>
        {
            if (Holds(frame.StartTicks))
            {
                _frames.Add(frame);
            }
        };
    }

    public IReadOnlyList<Transmission> Frames => _frames;

    /// <summary>Idle polling is left out.</summary>
    public IReadOnlyList<Spell> Spells => _spells;

    private static Phase PhaseOf(Activity activity) => activity switch
    {
        Activity.Estimation => Phase.Solving,
        Activity.Output or Activity.Serial => Phase.Output,
        Activity.Waiting or Activity.LightSleep => Phase.Waiting,
        _ => Phase.Radio,
    };

    private bool Holds(long trueTicks) => trueTicks >= _startTicks && trueTicks < _startTicks + LengthTicks;

    // Tracing can start only between passes, and a tag's whole round is one, so it starts early.
    private bool IsTraced(SimulatedNode node) => Math.Abs(node.Clock.NowTicks - _startTicks) < LengthTicks;

    private void OnWorked(SimulatedNode node)
    {
        List<Spell> recent = _sinceLastWork[node.Antenna.Index];
        if (recent.Count > 0 || IsTraced(node))
        {
            Collect(node, recent);
        }
    }

    private void Collect(SimulatedNode node, List<Spell> recent)
    {
        long passStartTicks = node.Clock.PassStartTicks;
        _spells.AddRange(recent.Where(spell => spell.EndTicks > passStartTicks).Select(spell => spell with { StartTicks = Math.Max(spell.StartTicks, passStartTicks) }));
        recent.Clear();
        node.Clock.Trace(IsTraced(node) ? Extend : null);

        void Extend(Activity activity, long startTicks, long endTicks)
        {
            if (recent.Count > 0 && recent[^1].Phase == PhaseOf(activity))
            {
                recent[^1] = recent[^1] with { EndTicks = endTicks };
            }
            else
            {
                recent.Add(new Spell(node.Antenna, PhaseOf(activity), startTicks, endTicks));
            }
        }
    }
}
