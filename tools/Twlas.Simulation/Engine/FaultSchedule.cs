using Twlas.Simulation.Faults;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Engine;

/// <summary>The faults that strike one node at an instant, in order of time.</summary>
internal sealed class FaultSchedule
{
    private readonly Fault[] _faults;
    private readonly long[] _dueTicks;

    public FaultSchedule(IEnumerable<Fault> faults)
    {
        _faults = [.. faults.Where(fault => fault is PowerCut or RadioHang or RadioReset or CollectorPause)];
        _dueTicks = [.. _faults.Select(fault => TrueTime.FromSeconds(fault.StartSeconds))];
        FindNext();
    }

    public long NextTicks { get; private set; }

    /// <summary>The next that stops the radio.</summary>
    public long NextOutageTicks { get; private set; }

    public long NextPowerCutTicks { get; private set; }

    /// <summary>Takes the fault that is due at <see cref="NextTicks"/>.</summary>
    public Fault Take()
    {
        int index = Array.IndexOf(_dueTicks, NextTicks);
        _dueTicks[index] = _faults[index].EverySeconds > 0 ? NextTicks + TrueTime.FromSeconds(_faults[index].EverySeconds) : TrueTime.Never;
        FindNext();
        return _faults[index];
    }

    private void FindNext()
    {
        NextTicks = Earliest(_ => true);
        NextOutageTicks = Earliest(fault => fault is not CollectorPause);
        NextPowerCutTicks = Earliest(fault => fault is PowerCut);
    }

    private long Earliest(Func<Fault, bool> counts) => _dueTicks.Where((_, index) => counts(_faults[index])).DefaultIfEmpty(TrueTime.Never).Min();
}
