namespace Twlas.Simulation.Physics;

/// <summary>
/// Seeded random numbers (SplitMix64). Every consumer forks a stream of its own by key, so what one
/// frame or crystal draws does not depend on the order in which nodes happen to run.
/// </summary>
internal sealed class Dice(long seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    private readonly ulong _origin = Mix((ulong)seed + Step);
    private ulong _drawn;

    /// <summary>The same key always gives the same stream, whatever has been drawn from this one.</summary>
    public Dice Fork(long key) => new((long)(_origin ^ Mix((ulong)key)));

    public Dice Fork(string purpose) => Fork(purpose.Aggregate(0L, (hash, letter) => (hash * 131) + letter));

    /// <summary>In [0, 1).</summary>
    public double Uniform() => (Mix(_origin + (++_drawn * Step)) >> 11) * (1.0 / (1L << 53));

    public double Between(double low, double high) => low + ((high - low) * Uniform());

    public long Below(long limit) => (long)(Uniform() * limit);

    public bool Chance(double share) => Uniform() < share;

    public double Gaussian()
    {
        while (true)
        {
            double u = Between(-1, 1);
            double v = Between(-1, 1);
            double square = (u * u) + (v * v);
            if (square is > 0 and < 1)
            {
                return u * Math.Sqrt(-2 * Math.Log(square) / square);
            }
        }
    }

    public double Exponential(double mean) => -mean * Math.Log(1 - Uniform());

    public double LogUniform(double low, double high) => low * Math.Pow(high / low, Uniform());

    public void Fill(Span<byte> bytes)
    {
        foreach (ref byte value in bytes)
        {
            value = (byte)Below(256);
        }
    }

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
