namespace Twlas.Simulation.Medium;

/// <summary>How far a receiver gets with a frame.</summary>
internal enum Decoding
{
    /// <summary>To the last byte; the FCS decides the rest.</summary>
    Complete,
    NoSfd,
    BadHeader,
    BadBlock,

    /// <summary>A corrupt header that passes its own check and announces no bytes.</summary>
    EmptyFrame,
}

/// <summary>One transmission as one antenna gets it.</summary>
internal sealed class Arrival(Transmission transmission, long flightTicks)
{
    public Transmission Transmission { get; } = transmission;

    public long StartTicks { get; } = transmission.StartTicks + flightTicks;

    public long MarkerTicks { get; } = transmission.MarkerTicks + flightTicks;

    public long EndTicks { get; } = transmission.EndTicks + flightTicks;

    public byte[] Bytes { get; set; } = transmission.Bytes;

    public Decoding Decoding { get; set; }

    /// <summary>Never detected, though it still disturbs other frames.</summary>
    public bool IsLost { get; set; }

    /// <summary>The Gaussian part of <see cref="StampErrorMetres"/>.</summary>
    public double NoiseMetres { get; init; }

    /// <summary>What noise, detours and wild detections add to the stamp.</summary>
    public double StampErrorMetres { get; set; }

    public double PowerDbm { get; set; }

    /// <summary>How far the first path lies below the whole signal.</summary>
    public double FirstPathDeficitDb { get; set; }

    /// <summary>The error of the receiver's carrier-offset estimate, as a fraction.</summary>
    public double CarrierOffsetError { get; set; }
}
