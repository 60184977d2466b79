using System.Runtime.CompilerServices;

namespace Twlas.Metering;

/// <summary>What the firmware has executed on this thread. The build weaves the counting into its desktop assemblies.</summary>
public static class Meter
{
    [ThreadStatic]
    private static Tally? _current;

    /// <summary>
    /// The tally that firmware on this thread adds to. A method keeps the one that was current when it
    /// was entered, so a simulator can give each node its own.
    /// </summary>
    public static Tally Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _current ?? Start();
        set => _current = value;
    }

    public static long Instructions => Current.Total.Instructions;

    public static long Calls => Current.Total.Calls;

    public static long Allocations => Current.Total.Allocations;

    public static double Microseconds => Current.Microseconds;

    /// <summary>Runs an action against a fresh tally, and returns that.</summary>
    public static Tally Measure(Action action)
    {
        Tally outer = Current;
        Tally inner = Current = new Tally();
        try
        {
            action();
            return inner;
        }
        finally
        {
            Current = outer;
        }
    }

    /// <summary>Called by woven code on entering a method: the first of the area's counts, in <see cref="Work"/>'s order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref long Enter(Area area) => ref Unsafe.As<Work, long>(ref Current.Areas[(int)area]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Tally Start() => _current = new Tally();
}
