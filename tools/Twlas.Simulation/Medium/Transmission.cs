using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Medium;

/// <summary>One frame leaving an antenna. Times are true ticks.</summary>
internal sealed class Transmission(Antenna sender, int channel, long markerTicks, byte[] bytes)
{
    public Antenna Sender { get; } = sender;

    public int Channel { get; } = channel;

    public long MarkerTicks { get; } = markerTicks;

    public long StartTicks { get; } = markerTicks - Frames.BeforeMarkerTicks;

    public long EndTicks { get; } = markerTicks + Frames.AfterMarkerTicks(bytes.Length);

    public Vector3D Position { get; } = sender.PositionAt(markerTicks);

    /// <summary>FCS included.</summary>
    public byte[] Bytes { get; } = bytes;

    /// <summary>The fraction by which the sender's carrier is fast.</summary>
    public double RateError { get; init; }

    /// <summary>Put on the air by a fault, not by a node's firmware.</summary>
    public bool IsInjected { get; init; }

    /// <summary>The frame this is a copy of; a copy of a frame that never left does not leave either.</summary>
    public Transmission? Original { get; init; }

    /// <summary>When the transmitter was stopped, if before the end.</summary>
    public long CutTicks { get; set; } = TrueTime.Never;

    /// <summary>The sender believes it went out, but a fault radiates a copy in its place.</summary>
    public bool IsWithheld { get; set; }

    public bool IsRadiated => !IsWithheld && CutTicks > StartTicks && Original?.IsCut != true;

    public bool IsCut => CutTicks < EndTicks;
}
