using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Medium;

/// <summary>What the way between two antennas does to a frame: flight time, level, noise and any disturbances.</summary>
internal sealed class Propagation(double noiseMetres, double rangeMetres, IEnumerable<ILinkDisturbance> disturbances, Dice dice)
{
    // -41.3 dBm/MHz over 500 MHz, less the free-space loss of the first metre at 6.5 GHz.
    private const double PowerAtOneMetreDbm = -63;

    // Frames are heard out to the scenario's range whatever the link budget says, so the level stops here.
    private const double WeakestPowerDbm = -95;

    // Fitted to the line-of-sight rows of the Ghent recording: median 3.0 dB, 13 % above 6 dB.
    private const double ClearDeficitMedianDb = 3.0;
    private const double ClearDeficitLogSigma = 0.615;

    private const double CarrierOffsetSigma = 0.2e-6;

    private readonly ILinkDisturbance[] _disturbances = [.. disturbances];
    private readonly Dice _lasting = dice.Fork("lasting");

    /// <summary>The flight time, or -1 beyond range.</summary>
    public long FlightTicks(Transmission transmission, Antenna receiver)
    {
        double distanceMetres = (receiver.PositionAt(transmission.MarkerTicks) - transmission.Position).Length;
        return distanceMetres > rangeMetres ? -1 : (long)Math.Round(distanceMetres * TrueTime.TicksPerMetre);
    }

    /// <summary>The same frame and receiver always give the same arrival; null beyond range.</summary>
    public Arrival? Carry(Transmission transmission, Antenna receiver)
    {
        long flightTicks = FlightTicks(transmission, receiver);
        if (flightTicks < 0)
        {
            return null;
        }

        Dice link = dice.Fork((transmission.MarkerTicks * 1021) + receiver.Index);
        double distanceMetres = Math.Max(flightTicks / TrueTime.TicksPerMetre, 0.1);
        double drawnNoiseMetres = noiseMetres * link.Gaussian();
        Arrival arrival = new(transmission, flightTicks)
        {
            NoiseMetres = drawnNoiseMetres,
            StampErrorMetres = drawnNoiseMetres,
            PowerDbm = Math.Max(PowerAtOneMetreDbm - (20 * Math.Log10(distanceMetres)), WeakestPowerDbm),
            FirstPathDeficitDb = ClearDeficitMedianDb * Math.Exp(ClearDeficitLogSigma * link.Gaussian()),
            CarrierOffsetError = CarrierOffsetSigma * link.Gaussian(),
        };
        foreach (ILinkDisturbance disturbance in _disturbances)
        {
            disturbance.Disturb(arrival, receiver, link, _lasting);
        }

        return arrival;
    }
}
