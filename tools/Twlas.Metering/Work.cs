namespace Twlas.Metering;

/// <summary>An amount of interpreted work, and the timing model that prices it.</summary>
/// <param name="Instructions">IL instructions executed.</param>
/// <param name="Calls">Calls of any kind, constructors and property getters included.</param>
/// <param name="LibraryCalls">Those of the calls that go into mscorlib or another class library.</param>
/// <param name="Allocations">Objects, arrays, strings and struct copies.</param>
public readonly record struct Work(long Instructions, long Calls, long LibraryCalls, long Allocations)
{
    public const double InstructionMicroseconds = 2.5;
    public const double CallMicroseconds = 20;
    public const double LibraryCallMicroseconds = 40;
    public const double AllocationMicroseconds = 100;

    /// <summary>Modelled time on a 240 MHz ESP32, without SPI transfers, console characters or sleeps.</summary>
    public double Microseconds =>
        (Instructions * InstructionMicroseconds) + (Calls * CallMicroseconds)
        + (LibraryCalls * LibraryCallMicroseconds) + (Allocations * AllocationMicroseconds);

    public static Work operator +(Work left, Work right) => new(
        left.Instructions + right.Instructions,
        left.Calls + right.Calls,
        left.LibraryCalls + right.LibraryCalls,
        left.Allocations + right.Allocations);

    public static Work operator -(Work left, Work right) => new(
        left.Instructions - right.Instructions,
        left.Calls - right.Calls,
        left.LibraryCalls - right.LibraryCalls,
        left.Allocations - right.Allocations);
}
