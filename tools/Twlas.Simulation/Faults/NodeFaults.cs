using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Faults;

/// <summary>The board and its radio are off, then boot afresh. With no duration it is a restart; with no end, a death.</summary>
internal sealed record PowerCut : Fault;

/// <summary>The antenna is somewhere else, and nobody has changed the settings.</summary>
internal sealed record Moved(Vector3D Offset) : Fault;

/// <summary>The radio answers on SPI but runs no command. It takes a reset after the end to bring it back.</summary>
internal sealed record RadioHang : Fault;

/// <summary>The radio resets itself at the start, as in a brown-out.</summary>
internal sealed record RadioReset : Fault;

/// <summary>The bus is broken: every read gives ones and every write is lost.</summary>
internal sealed record RadioAllOnes : Fault;

/// <summary>Each bit, in either direction, flips with this probability.</summary>
internal sealed record SpiBitErrors(double Share) : Fault;

/// <summary>The processor stands still at the start, as for a garbage collection.</summary>
internal sealed record CollectorPause(double Seconds = CollectorPause.UsualSeconds) : Fault
{
    public const double UsualSeconds = 0.05;
}

/// <summary>The radio's crystal heads for another rate along an exponential, and stays where it has got to at the end.</summary>
internal sealed record CrystalWarming(double Ppm = 5, double TimeConstantSeconds = 10) : Fault
{
    public double PpmAt(double seconds) =>
        seconds <= StartSeconds ? 0 : Ppm * (1 - Math.Exp(-(Math.Min(seconds, EndSeconds) - StartSeconds) / TimeConstantSeconds));
}
