using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Twlas.Metering;

/// <summary>
/// Float operations that desktop .NET allows and nanoCLR gets wrong: it throws on a zero divisor, and
/// takes NaN to be greater than anything. Woven code passes such operands through here. A trap throws,
/// and is also logged, because the firmware may catch the exception.
/// </summary>
public static class FloatTraps
{
    private const int MostLogged = 16;
    private static readonly AsyncLocal<ConcurrentQueue<string>?> Watched = new();

    /// <summary>Traps sprung where nobody had called <see cref="Watch"/>.</summary>
    public static ConcurrentQueue<string> Unwatched { get; } = new();

    /// <summary>The log that traps go to from the caller, and from the threads and tasks it starts.</summary>
    public static ConcurrentQueue<string> Log => Watched.Value ?? Unwatched;

    /// <summary>Gives the caller a <see cref="Log"/> of its own.</summary>
    public static void Watch() => Watched.Value = new ConcurrentQueue<string>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Divisor(float value)
    {
        if (value == 0)
        {
            Spring("Float division by zero");
        }

        return value;
    }

    public static double Divisor(double value)
    {
        if (value == 0)
        {
            Spring("Float division by zero");
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Compared(float value)
    {
        if (float.IsNaN(value))
        {
            Spring("Comparison with NaN");
        }

        return value;
    }

    public static double Compared(double value)
    {
        if (double.IsNaN(value))
        {
            Spring("Comparison with NaN");
        }

        return value;
    }

    [DoesNotReturn]
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Spring(string what)
    {
        StackFrame? frame = new StackTrace(fNeedFileInfo: true).GetFrames()
            .FirstOrDefault(candidate => candidate.GetMethod()?.DeclaringType != typeof(FloatTraps));
        MethodBase? method = frame?.GetMethod();
        string message = $"{what} in {method?.DeclaringType?.Name}.{method?.Name}, line {frame?.GetFileLineNumber()}.";
        if (Log.Count < MostLogged)
        {
            Log.Enqueue(message);
        }

        throw new ArithmeticException(message);
    }
}
