using System.Runtime.CompilerServices;

namespace Twlas.Metering;

/// <summary>Running totals of firmware work, by area. Only one thread may run firmware against a tally at a time.</summary>
public sealed class Tally
{
    internal const int AreaCount = (int)Area.Other + 1;

    /// <summary>Woven code adds to these in place, so the weaver knows this layout: an area's four counts in a row.</summary>
    internal Rows Areas;

    public Work Total
    {
        get
        {
            Work total = default;
            for (int area = 0; area < AreaCount; area++)
            {
                total += Areas[area];
            }

            return total;
        }
    }

    public double Microseconds => Total.Microseconds;

    public Work this[Area area] => Areas[(int)area];

    [InlineArray(AreaCount)]
    internal struct Rows
    {
        private Work _first;
    }
}
