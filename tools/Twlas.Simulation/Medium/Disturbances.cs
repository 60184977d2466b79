using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Medium;

/// <summary>Something that happens to frames between two antennas.</summary>
internal interface ILinkDisturbance
{
    /// <param name="arrival">The frame, to be altered.</param>
    /// <param name="receiver">Who gets it.</param>
    /// <param name="dice">A stream of this frame at this receiver.</param>
    /// <param name="lasting">The same for the whole run: fork it for whatever outlives one frame.</param>
    void Disturb(Arrival arrival, Antenna receiver, Dice dice, Dice lasting);
}

/// <summary>Something that puts frames on the air in answer to those the nodes send.</summary>
internal interface IFrameInjector
{
    /// <summary>A further frame, starting no earlier than the one given, or null. It may withhold the one given.</summary>
    Transmission? Answer(Transmission sent, Dice dice);
}

/// <summary>A transmitter that is not a node.</summary>
internal interface IFrameSource
{
    /// <summary>Its frames in order of time, drawn as the run needs them.</summary>
    IEnumerable<Transmission> Transmissions(Dice dice);
}
