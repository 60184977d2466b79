using System.Runtime.CompilerServices;
using Twlas.Metering;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Engine;

internal delegate void Tracer(Activity activity, long startTicks, long endTicks);

/// <summary>How far one processor has got in true time, and where that time went.</summary>
internal sealed class CpuClock(double scale)
{
    private const int ActivityCount = (int)Activity.LightSleep + 1;
    private const int AreaCount = (int)Area.Other + 1;

    // A pass that only looks at the time and the radio's status is shorter than this.
    private const double LongestIdlePassUs = 1500;

    private readonly double _ticksPerModelUs = scale * TrueTime.TicksPerMicrosecond;
    private readonly long[] _totalTicks = new long[ActivityCount];
    private readonly long[] _passTicks = new long[ActivityCount];
    private readonly Work[] _workBeforePass = new Work[AreaCount];
    private readonly Work[] _workTraced = new Work[AreaCount];
    private Tracer? _tracer;
    private double _chargedUs;

    public Tally Tally { get; } = new();

    public long NowTicks { get; private set; }

    public long PassStartTicks { get; private set; }

    /// <summary>Set when the current pass of the loop has done more than look.</summary>
    public bool PassIsBusy { get; set; }

    /// <summary>Indexed by <see cref="Activity"/>.</summary>
    public ReadOnlySpan<long> TotalTicks => _totalTicks;

    /// <summary>Starts, or with null stops, reporting each span of time as it is spent.</summary>
    public void Trace(Tracer? tracer)
    {
        _tracer = tracer;
        Snapshot(_workTraced);
    }

    /// <summary>Moves on by the IL that has run since the last call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ChargeFirmware()
    {
        if (_tracer is not null)
        {
            TraceFirmware(_tracer);
        }

        double meteredUs = Tally.Microseconds;
        NowTicks += (long)((meteredUs - _chargedUs) * _ticksPerModelUs);
        _chargedUs = meteredUs;
    }

    /// <summary>Time that grows with the CPU scale.</summary>
    public void Spend(Activity activity, double modelUs) => Wait(activity, (long)(modelUs * _ticksPerModelUs));

    public void Wait(Activity activity, long ticks)
    {
        _tracer?.Invoke(activity, NowTicks, NowTicks + ticks);
        NowTicks += ticks;
        _passTicks[(int)activity] += ticks;
    }

    /// <summary>Time without power.</summary>
    public void SkipTo(long trueTicks) => NowTicks = Math.Max(NowTicks, trueTicks);

    public void BeginPass()
    {
        PassStartTicks = NowTicks;
        PassIsBusy = false;
        Array.Clear(_passTicks);
    }

    public void EndPass()
    {
        // Even a program that the meter does not see must let time pass.
        NowTicks = Math.Max(NowTicks, PassStartTicks + (long)(Work.CallMicroseconds * _ticksPerModelUs));
        PassIsBusy |= NowTicks - PassStartTicks > LongestIdlePassUs * _ticksPerModelUs;
        if (PassIsBusy)
        {
            for (int area = 0; area < AreaCount; area++)
            {
                _passTicks[area] = TicksSince(_workBeforePass, area);
            }

            for (int activity = 0; activity < ActivityCount; activity++)
            {
                _totalTicks[activity] += _passTicks[activity];
            }
        }
        else
        {
            _totalTicks[(int)Activity.Idle] += NowTicks - PassStartTicks;
        }

        Snapshot(_workBeforePass);
    }

    private void Snapshot(Work[] work)
    {
        for (int area = 0; area < AreaCount; area++)
        {
            work[area] = Tally[(Area)area];
        }
    }

    private long TicksSince(Work[] snapshot, int area) => (long)((Tally[(Area)area] - snapshot[area]).Microseconds * _ticksPerModelUs);

    // The meter does not record order, so between two hardware calls the areas are laid end to end.
    private void TraceFirmware(Tracer tracer)
    {
        long startTicks = NowTicks;
        for (int area = 0; area < AreaCount; area++)
        {
            if (TicksSince(_workTraced, area) is > 0 and long ticks)
            {
                tracer((Activity)area, startTicks, startTicks + ticks);
                startTicks += ticks;
            }
        }

        Snapshot(_workTraced);
    }
}
