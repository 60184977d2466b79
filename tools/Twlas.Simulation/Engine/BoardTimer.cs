using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Engine;

/// <summary>The ESP32's microsecond timer: a crystal of its own while awake, and a calibrated RC oscillator in light sleep.</summary>
internal sealed class BoardTimer(Dice dice)
{
    private readonly double _usPerTick = (1 + dice.Between(-20e-6, 20e-6)) / TrueTime.TicksPerMicrosecond;
    private readonly double _sleepRateError = dice.Between(-500e-6, 500e-6);
    private long _startTicks;
    private double _offsetUs;

    public void Restart(long trueTicks, long readingUs)
    {
        _startTicks = trueTicks;
        _offsetUs = readingUs;
    }

    /// <summary>Exact for any time since the latest sleep.</summary>
    public double MicrosecondsAt(long trueTicks) => _offsetUs + ((trueTicks - _startTicks) * _usPerTick);

    /// <summary>Counts a sleep of this length on the slow oscillator, and returns how long it truly takes.</summary>
    public long Sleep(long microseconds)
    {
        long ticks = TrueTime.FromMicroseconds(microseconds / (1 + _sleepRateError));
        _offsetUs += microseconds - (ticks * _usPerTick);
        return ticks;
    }

    /// <summary>The first tick of the operating system at or after a time.</summary>
    public long NextRtosTick(long trueTicks)
    {
        long periodTicks = TrueTime.FromMicroseconds(TimingModel.RtosTickUs);
        return _startTicks + ((trueTicks - _startTicks + periodTicks - 1) / periodTicks * periodTicks);
    }
}
