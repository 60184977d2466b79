using Twlas.Simulation.Engine;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;

namespace Twlas.Simulation.Scoring;

/// <summary>What a node has used up to some moment: processor time by activity, and charge from data-sheet currents.</summary>
internal sealed record Usage(double Seconds, IReadOnlyList<double> ActivitySeconds, double RadioMilliampSeconds)
{
    // ESP32 data sheet: 30 to 68 mA at 240 MHz with its own radios off, and 0.8 mA in light sleep.
    private const double ProcessorAwakeMilliamps = 50;
    private const double ProcessorAsleepMilliamps = 0.8;

    // DWM3000 data sheet. It gives no figure for a chip held in reset, so that counts as starting.
    private const double StartingMilliamps = 6;
    private const double DeepSleepMilliamps = 0.00026;

    public double RadioMilliamps => RadioMilliampSeconds / Seconds;

    public double ProcessorMilliamps =>
        ((ActivitySeconds.Sum() * ProcessorAwakeMilliamps) - (this[Activity.LightSleep] * (ProcessorAwakeMilliamps - ProcessorAsleepMilliamps))) / Seconds;

    public double this[Activity activity] => ActivitySeconds[(int)activity];

    public static Usage Of(SimulatedNode node)
    {
        Chip chip = node.Chip;
        long nowTicks = node.Clock.NowTicks;
        (double idle, double sending, double listening) = node.Settings?.Channel == 9 ? (20, 45, 55) : (12, 40, 50);
        double milliampTicks = (idle * chip.TicksIn(PowerState.Locked, nowTicks))
            + ((sending - idle) * chip.Transceiver.SentTicks)
            + ((listening - idle) * chip.Receiver.ListenedTicksBy(nowTicks))
            + (DeepSleepMilliamps * chip.TicksIn(PowerState.Asleep, nowTicks))
            + new[] { PowerState.InReset, PowerState.Waking, PowerState.InitRc, PowerState.IdleRc }.Sum(state => StartingMilliamps * chip.TicksIn(state, nowTicks));
        return new Usage(TrueTime.ToSeconds(nowTicks), [.. node.Clock.TotalTicks.ToArray().Select(TrueTime.ToSeconds)], milliampTicks / TrueTime.TicksPerSecond);
    }

    public Usage Since(Usage earlier) => new(
        Seconds - earlier.Seconds,
        [.. ActivitySeconds.Zip(earlier.ActivitySeconds, (now, before) => now - before)],
        RadioMilliampSeconds - earlier.RadioMilliampSeconds);
}
