using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Medium;

/// <summary>
/// The frames that are on the air or about to be. Nodes run ahead of one another, so a frame is
/// posted when it is commanded, and a receiver calls <see cref="Settle"/> before it trusts the list.
/// </summary>
internal sealed class Air
{
    // Longer than the longest frame and its flight.
    private static readonly long FrameSpanTicks = TrueTime.FromMicroseconds(400);

    private readonly List<Transmission> _byStart = [];
    private readonly Propagation _propagation;
    private readonly IFrameInjector[] _injectors;
    private readonly List<IEnumerator<Transmission>> _sources;
    private readonly Dice _dice;
    private long _settledTicks;
    private long _reportedTicks;
    private long _nextSourceTicks;

    public Air(Propagation propagation, IEnumerable<IFrameInjector> injectors, IEnumerable<IFrameSource> sources, Dice dice)
    {
        _propagation = propagation;
        _injectors = [.. injectors];
        _dice = dice;
        _sources = [.. sources.Select((source, index) => source.Transmissions(dice.Fork(-1 - index)).GetEnumerator()).Where(source => source.MoveNext())];
    }

    /// <summary>Raised in order of start for each radiated frame, once nothing can change it, with the frames it overlapped.</summary>
    public event Action<Transmission, IReadOnlyList<Transmission>>? Retired;

    /// <summary>Runs the nodes that could still start or stop a frame before the given time.</summary>
    public Action<long>? RunSendersUpTo { get; set; }

    /// <summary>Changes whenever the list does.</summary>
    public long Version { get; private set; }

    /// <summary>
    /// Frames posted for a time that some receiver had already looked past; it sees them at its next look, if it is still on.
    /// That takes two nodes that both poll for long within one pass. Zero means the run was exact.
    /// </summary>
    public int CausalityBreaches { get; private set; }

    public void Post(Transmission transmission)
    {
        CausalityBreaches += transmission.StartTicks < _settledTicks ? 1 : 0;
        Insert(transmission);
        for (int i = 0; i < _injectors.Length && !transmission.IsWithheld; i++)
        {
            if (_injectors[i].Answer(transmission, _dice.Fork(transmission.MarkerTicks + i)) is { } injected)
            {
                Insert(injected);
            }
        }
    }

    public void Cut(Transmission transmission, long trueTicks)
    {
        transmission.CutTicks = Math.Min(transmission.CutTicks, trueTicks);
        Version++;
    }

    /// <summary>Afterwards every frame that starts before this time is in the list.</summary>
    public void Settle(long trueTicks)
    {
        if (trueTicks > _settledTicks)
        {
            RunSendersUpTo?.Invoke(trueTicks);
            DrawFromSources(trueTicks);
            _settledTicks = Math.Max(_settledTicks, trueTicks);
        }
    }

    /// <summary>The first frame the antenna can detect that starts at or after a time.</summary>
    /// <param name="receiver">Who listens.</param>
    /// <param name="channel">On which channel.</param>
    /// <param name="fromTicks">The earliest start that counts.</param>
    /// <param name="known">An earlier answer, reused if it still holds.</param>
    public Arrival? FirstArrival(Antenna receiver, int channel, long fromTicks, Arrival? known)
    {
        for (int i = FirstStartingFrom(fromTicks); i < _byStart.Count; i++)
        {
            Transmission candidate = _byStart[i];
            if (Reaches(candidate, receiver, channel)
                && (known?.Transmission == candidate ? known : _propagation.Carry(candidate, receiver)) is { IsLost: false } arrival)
            {
                return arrival;
            }
        }

        return null;
    }

    /// <summary>When another frame first disturbs this one at the antenna, or <see cref="TrueTime.Never"/>. The stronger frame does not win.</summary>
    public long FirstInterferenceTicks(Arrival arrival, Antenna receiver)
    {
        for (int i = FirstStartingFrom(arrival.StartTicks - FrameSpanTicks); i < _byStart.Count && _byStart[i].StartTicks < arrival.EndTicks; i++)
        {
            Transmission other = _byStart[i];
            if (other != arrival.Transmission && Reaches(other, receiver, arrival.Transmission.Channel)
                && _propagation.FlightTicks(other, receiver) is >= 0 and long flightTicks
                && Math.Min(other.EndTicks, other.CutTicks) + flightTicks > arrival.StartTicks)
            {
                return other.StartTicks + flightTicks;
            }
        }

        return TrueTime.Never;
    }

    /// <summary>Reports and forgets old frames. Every node and every receiver must have reached this time.</summary>
    public void RetireBefore(long trueTicks)
    {
        // A frame stays one span after it is reported, for the later frames that overlap it.
        int reportedCount = FirstStartingFrom(_reportedTicks);
        _reportedTicks = Math.Max(_reportedTicks, trueTicks - FrameSpanTicks);
        for (int i = reportedCount; i < _byStart.Count && _byStart[i].StartTicks < _reportedTicks; i++)
        {
            if (_byStart[i].IsRadiated)
            {
                Retired?.Invoke(_byStart[i], Overlapping(_byStart[i]));
            }
        }

        _byStart.RemoveRange(0, FirstStartingFrom(_reportedTicks - FrameSpanTicks));
        _byStart.RemoveAll(transmission => transmission.CutTicks <= transmission.StartTicks);
    }

    /// <summary>Adds what transmitters other than the nodes send up to this time.</summary>
    public void DrawFromSources(long trueTicks)
    {
        if (trueTicks < _nextSourceTicks)
        {
            return;
        }

        _nextSourceTicks = TrueTime.Never;
        for (int i = _sources.Count - 1; i >= 0; i--)
        {
            bool hasMore = true;
            while (hasMore && _sources[i].Current.StartTicks <= trueTicks)
            {
                Insert(_sources[i].Current);
                hasMore = _sources[i].MoveNext();
            }

            if (hasMore)
            {
                _nextSourceTicks = Math.Min(_nextSourceTicks, _sources[i].Current.StartTicks);
            }
            else
            {
                _sources.RemoveAt(i);
            }
        }
    }

    private static bool Reaches(Transmission transmission, Antenna receiver, int channel) =>
        transmission.IsRadiated && transmission.Channel == channel && transmission.Sender.Index != receiver.Index;

    private Transmission[] Overlapping(Transmission frame)
    {
        Transmission[] found = [];
        for (int i = FirstStartingFrom(frame.StartTicks - FrameSpanTicks); i < _byStart.Count && _byStart[i].StartTicks < frame.EndTicks; i++)
        {
            Transmission other = _byStart[i];
            if (other != frame && other.IsRadiated && other.Channel == frame.Channel && other.EndTicks > frame.StartTicks)
            {
                found = [.. found, other];
            }
        }

        return found;
    }

    private void Insert(Transmission transmission)
    {
        _byStart.Insert(FirstStartingFrom(transmission.StartTicks + 1), transmission);
        Version++;
    }

    // From the end, because what anyone asks about is recent.
    private int FirstStartingFrom(long trueTicks)
    {
        int index = _byStart.Count;
        while (index > 0 && _byStart[index - 1].StartTicks >= trueTicks)
        {
            index--;
        }

        return index;
    }
}
