using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>The chip's time from one lock of the PLL to the next. Counts are not wrapped; registers keep their low 40 bits.</summary>
internal sealed class SystemCounter(Crystal crystal, long startTrueTicks, long startCount)
{
    public const long Wrap = 1L << 40;

    private readonly long _offsetTicks = startCount - crystal.LocalAt(startTrueTicks);

    public Crystal Crystal { get; } = crystal;

    /// <summary>A difference of stamps, brought within half a wrap of zero.</summary>
    public static long Centre(long differenceTicks) => ((differenceTicks + (Wrap / 2)) & (Wrap - 1)) - (Wrap / 2);

    public long CountAt(long trueTicks) => Crystal.LocalAt(trueTicks) + _offsetTicks;

    /// <summary>The instant nearest to <paramref name="nearTrueTicks"/> at which the register shows this stamp.</summary>
    public long TrueNearest(long stamp, long nearTrueTicks) => TrueAfter(Centre(stamp - CountAt(nearTrueTicks)), nearTrueTicks);

    /// <summary>The instant at which the counter has advanced this far.</summary>
    public long TrueAfter(long localTicks, long fromTrueTicks) => Crystal.TrueAt(Crystal.LocalAt(fromTrueTicks) + localTicks, fromTrueTicks);
}
