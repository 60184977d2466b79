namespace Twlas.Simulation.Physics;

/// <summary>
/// A radio's oscillator: local ticks against true ticks. Its rate wanders as the integral of a drift
/// that forgets itself in a fraction of a second, which is what recorded stamps show: smoother than
/// a random walk over 0.1 s and like one over seconds.
/// </summary>
internal sealed class Crystal
{
    /// <summary>Random-walk density of the rate, in ns^2/s^3, of one fixed node of the Ghent recording.</summary>
    public const double QuietWander = 0.05;

    /// <summary>The same for one node of the SEU pair.</summary>
    public const double RestlessWander = 85;

    private const double DriftMemorySeconds = 0.2;

    // A real crystal stays near its nominal rate for ever; a pure random walk would not.
    private const double RateMemorySeconds = 300;

    // Knots 16.8 ms apart keep a straight line between them within a picosecond of the curve.
    // The ring spans 137 s: a delayed transmission looks one wrap ahead and a fix a little way back.
    private const int KnotShift = 30;
    private const int RingSize = 8192;
    private const double KnotTicks = 1L << KnotShift;
    private const double KnotSeconds = KnotTicks / TrueTime.TicksPerSecond;

    private readonly double[] _gainedTicks = new double[RingSize];
    private readonly double _nominalRate;
    private readonly double _driftKick;
    private readonly Dice _dice;
    private readonly Func<double, double>? _extraPpmAtSeconds;
    private long _lastKnot;
    private double _wanderedRate;
    private double _driftPerSecond;

    /// <param name="ratePpm">How much faster than true time it runs.</param>
    /// <param name="wander">In ns^2/s^3; 0 is a perfectly steady rate.</param>
    /// <param name="dice">The source of the wander.</param>
    /// <param name="extraPpmAtSeconds">A change of rate on top, such as warming up.</param>
    public Crystal(double ratePpm, double wander, Dice dice, Func<double, double>? extraPpmAtSeconds = null)
    {
        _nominalRate = ratePpm * 1e-6;
        _driftKick = 1e-9 * Math.Sqrt(wander * KnotSeconds) / DriftMemorySeconds;
        _dice = dice;
        _extraPpmAtSeconds = extraPpmAtSeconds;
    }

    public long LocalAt(long trueTicks)
    {
        long knot = Reach(trueTicks);
        double before = _gainedTicks[knot % RingSize];
        double share = (trueTicks - (knot << KnotShift)) / KnotTicks;
        return trueTicks + (long)Math.Round(before + ((_gainedTicks[(knot + 1) % RingSize] - before) * share));
    }

    /// <summary>When the oscillator reaches a count, given any true time within a wrap of the answer.</summary>
    public long TrueAt(long localTicks, long nearTrueTicks)
    {
        // Each pass shrinks the miss by the rate error, some 1e-5, so three bring a wrap down to a tick.
        long trueTicks = nearTrueTicks;
        for (int pass = 0; pass < 4; pass++)
        {
            trueTicks += localTicks - LocalAt(trueTicks);
        }

        return trueTicks;
    }

    /// <summary>The fraction by which it runs fast at an instant.</summary>
    public double RateErrorAt(long trueTicks)
    {
        long knot = Reach(trueTicks);
        return (_gainedTicks[(knot + 1) % RingSize] - _gainedTicks[knot % RingSize]) / KnotTicks;
    }

    private long Reach(long trueTicks)
    {
        long knot = Math.Max(trueTicks >> KnotShift, 0);
        while (_lastKnot <= knot)
        {
            _driftPerSecond += (_driftKick * _dice.Gaussian()) - (_driftPerSecond * KnotSeconds / DriftMemorySeconds);
            _wanderedRate += (_driftPerSecond - (_wanderedRate / RateMemorySeconds)) * KnotSeconds;
            double rate = _nominalRate + _wanderedRate + (1e-6 * (_extraPpmAtSeconds?.Invoke(_lastKnot * KnotSeconds) ?? 0));
            _gainedTicks[(_lastKnot + 1) % RingSize] = _gainedTicks[_lastKnot % RingSize] + (rate * KnotTicks);
            _lastKnot++;
        }

        return _lastKnot - knot < RingSize ? knot : throw new InvalidOperationException("The crystal was asked about a time it has forgotten.");
    }
}
