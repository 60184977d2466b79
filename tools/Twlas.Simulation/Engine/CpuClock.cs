using System.Runtime.CompilerServices;
using Twlas.Metering;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Engine;

/// <summary>How far one processor has got in true time, and where that time went.</summary>
internal sealed class CpuClock(double scale)
{
    public const int ActivityCount = (int)Activity.LightSleep + 1;

    private const int AreaCount = (int)Area.Other + 1;

    // A pass that only looks at the time and the radio's status is shorter than this.
    private const double LongestIdlePassUs = 1500;

    private readonly double _ticksPerModelUs = scale * TrueTime.TicksPerMicrosecond;
    private readonly long[] _totalTicks = new long[ActivityCount];
    private readonly long[] _passTicks = new long[ActivityCount];
    private readonly Work[] _workBeforePass = new Work[AreaCount];
    private double _chargedUs;

    public Tally Tally { get; } = new();

    public long NowTicks { get; private set; }

    public long PassStartTicks { get; private set; }

    /// <summary>Set when the current pass of the loop has done more than look.</summary>
    public bool PassIsBusy { get; set; }

    /// <summary>Indexed by <see cref="Activity"/>.</summary>
    public ReadOnlySpan<long> TotalTicks => _totalTicks;

    /// <summary>The same for the latest pass, if it was busy.</summary>
    public ReadOnlySpan<long> PassTicks => _passTicks;

    /// <summary>Moves on by the IL that has run since the last call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ChargeFirmware()
    {
        double meteredUs = Tally.Microseconds;
        NowTicks += (long)((meteredUs - _chargedUs) * _ticksPerModelUs);
        _chargedUs = meteredUs;
    }

    /// <summary>Time that grows with the CPU scale.</summary>
    public void Spend(Activity activity, double modelUs) => Wait(activity, (long)(modelUs * _ticksPerModelUs));

    public void Wait(Activity activity, long ticks)
    {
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
                _passTicks[area] = (long)((Tally[(Area)area] - _workBeforePass[area]).Microseconds * _ticksPerModelUs);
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

        for (int area = 0; area < AreaCount; area++)
        {
            _workBeforePass[area] = Tally[(Area)area];
        }
    }
}
