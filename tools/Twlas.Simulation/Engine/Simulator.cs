using System.Runtime.CompilerServices;
using Twlas.Esp32.Host;
using Twlas.Metering;
using Twlas.Settings;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;

namespace Twlas.Simulation.Engine;

/// <summary>How a run is watched; none of it changes what happens.</summary>
internal sealed record RunOptions
{
    /// <summary>Whether nodes keep all they write. A long run turns it off and subscribes instead.</summary>
    public bool KeepsOutput { get; init; } = true;

    /// <summary>Wraps the hardware that the node with this id sees.</summary>
    public Func<int, IHostHardware, IHostHardware>? Decorate { get; init; }
}

/// <summary>
/// Runs every node's firmware on one thread, always the one whose time is earliest. A pass of a
/// node's loop cannot be interrupted, so when it reads its receiver, the nodes that could still
/// transmit before that instant are run first, from inside the read.
/// </summary>
internal sealed class Simulator
{
    private static readonly long TidyPeriodTicks = TrueTime.FromSeconds(0.01);

    private readonly SimulatedNode[] _nodes;
    private readonly TurnQueue _turns;
    private readonly Tally _observers = new();

    // A frame is started or aborted by a one-byte command, so no node can do either sooner than one byte transfer from now.
    private readonly long _lookAheadTicks;
    private long _nextTidyTicks;

    // nanoCLR runs static constructors as it loads. Left until first use, they would be charged to one node of a process's first run.
    static Simulator()
    {
        foreach (Type type in typeof(Fix).Assembly.GetTypes().Concat(typeof(HostedBoard).Assembly.GetTypes()).Where(type => !type.ContainsGenericParameters))
        {
            RuntimeHelpers.RunClassConstructor(type.TypeHandle);
        }
    }

    public Simulator(Scenario scenario, RunOptions? options = null)
    {
        Scenario = scenario;
        Dice dice = new(scenario.Seed);
        Fault[] faults = [.. scenario.Faults, .. SyncErrors(scenario, dice.Fork("sync"))];
        Propagation propagation = new(scenario.NoiseMetres, scenario.RangeMetres, faults.OfType<ILinkDisturbance>(), dice.Fork("links"));
        Air = new Air(propagation, faults.OfType<IFrameInjector>(), faults.OfType<IFrameSource>(), dice.Fork("air"));
        _nodes = [.. scenario.Nodes.Select((_, index) => new SimulatedNode(scenario, index, Air, options ?? new RunOptions(), dice.Fork(index)))];
        _turns = new TurnQueue(_nodes.Length);
        for (int index = 0; index < _nodes.Length; index++)
        {
            _turns.Set(index, _nodes[index].DueTicks);
        }

        _lookAheadTicks = TrueTime.FromMicroseconds(TimingModel.SpiBytesUs * scenario.CpuScale * scenario.Nodes.Min(node => node.CpuScale));
        Air.RunSendersUpTo = RunSendersUpTo;
    }

    /// <summary>Raised after each pass of a node's loop that did more than look at the time and the radio.</summary>
    public event Action<SimulatedNode>? Worked;

    public Scenario Scenario { get; }

    public Air Air { get; }

    public IReadOnlyList<SimulatedNode> Nodes => _nodes;

    /// <summary>The time that every node has reached.</summary>
    public double Seconds { get; private set; }

    /// <summary>The first node with this id.</summary>
    public SimulatedNode this[int id] => _nodes.First(node => node.Id == id);

    public void RunUntil(double seconds)
    {
        long endTicks = TrueTime.FromSeconds(seconds);
        StepAllBefore(endTicks);
        Tidy(endTicks);
        Seconds = Math.Max(Seconds, seconds);
    }

    /// <summary>Runs a program that never returns, such as Main, on one node until a time. Its hardware then throws to end it.</summary>
    public void RunEndless(int id, double untilSeconds, Action<IHostHardware> program)
    {
        SimulatedNode node = this[id];
        _turns.Set(node.Antenna.Index, TrueTime.Never);
        node.Hardware.DeadlineTicks = TrueTime.FromSeconds(untilSeconds);
        try
        {
            node.Step(program);
        }
        catch (RunEndedException)
        {
            RunUntil(untilSeconds);
        }
    }

    private static IEnumerable<PathError> SyncErrors(Scenario scenario, Dice dice)
    {
        NodePlan[] anchors = [.. scenario.Nodes.Where(node => node.Role == NodeRole.Anchor)];
        double[] draws = [.. anchors.Select(_ => dice.Gaussian())];
        double scale = scenario.SyncErrorMetres / Math.Sqrt(draws.Select(draw => draw * draw).DefaultIfEmpty(1).Average());
        return
            from pair in anchors.Zip(draws, (anchor, draw) => (Anchor: anchor, Metres: anchor.SyncErrorMetres + (scale * draw)))
            from primary in scenario.Nodes
            where pair.Metres != 0 && primary.Role == NodeRole.Primary && primary.Site == pair.Anchor.Site
            select new PathError(primary.Id, pair.Anchor.Id, pair.Metres);
    }

    private void RunSendersUpTo(long trueTicks)
    {
        if (_turns.EarliestTicks < trueTicks - _lookAheadTicks)
        {
            // Observers read the firmware's metered properties, which must not cost the node that is waiting here.
            Tally waiting = Meter.Current;
            Meter.Current = _observers;
            StepAllBefore(trueTicks - _lookAheadTicks);
            Meter.Current = waiting;
        }
    }

    private void StepAllBefore(long trueTicks)
    {
        while (_turns.EarliestTicks < trueTicks)
        {
            if (_turns.EarliestTicks >= _nextTidyTicks)
            {
                _nextTidyTicks = _turns.EarliestTicks + TidyPeriodTicks;
                Tidy(_turns.EarliestTicks);
            }

            // A node that is in mid-pass must not be chosen again by the reads of others.
            int index = _turns.Earliest;
            SimulatedNode node = _nodes[index];
            _turns.Set(index, TrueTime.Never);
            node.Step();
            _turns.Set(index, node.DueTicks);
            if (node.Clock.PassIsBusy)
            {
                Worked?.Invoke(node);
            }
        }
    }

    /// <summary>Lets every radio, looked at or not, deal with the air so far, so that old frames can go.</summary>
    private void Tidy(long limitTicks)
    {
        long reachedTicks = limitTicks;
        foreach (SimulatedNode node in _nodes)
        {
            reachedTicks = Math.Min(reachedTicks, node.DueTicks);
        }

        Air.DrawFromSources(reachedTicks);
        foreach (SimulatedNode node in _nodes)
        {
            node.Chip.Advance(reachedTicks, isObserved: false);
        }

        Air.RetireBefore(reachedTicks);
    }
}
