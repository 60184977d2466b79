using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Faults;

/// <summary>A fault that radiates a copy of a share of the frames that nodes send, from where they are.</summary>
internal abstract record FrameFault(double Share) : Fault, IFrameInjector
{
    public Transmission? Answer(Transmission sent, Dice dice) =>
        IsActiveAt(sent.MarkerTicks) && Concerns(sent.Sender.Id) && dice.Chance(Share) ? Strike(sent) : null;

    // The copy has an antenna of its own, so that the first sender can hear it too.
    protected static Transmission Copy(Transmission sent, double delaySeconds, byte[] bytes) =>
        new(sent.Sender with { Index = -1 }, sent.Channel, sent.MarkerTicks + TrueTime.FromSeconds(delaySeconds), bytes)
        {
            RateError = sent.RateError,
            IsInjected = true,
            Original = sent,
        };

    protected abstract Transmission? Strike(Transmission sent);
}

/// <summary>The frame is heard again a little later.</summary>
internal sealed record RepeatedFrames(double Share, double DelaySeconds = 0.001) : FrameFault(Share)
{
    protected override Transmission Strike(Transmission sent) => Copy(sent, DelaySeconds, sent.Bytes);
}

/// <summary>The frame is heard only later than its sender believes.</summary>
internal sealed record DelayedFrames(double Share, double DelaySeconds = 0.001) : FrameFault(Share)
{
    protected override Transmission Strike(Transmission sent)
    {
        sent.IsWithheld = true;
        return Copy(sent, DelaySeconds, sent.Bytes);
    }
}

/// <summary>The frame goes out as if from firmware with a later version of the protocol.</summary>
internal sealed record UnknownVersion(double Share) : FrameFault(Share)
{
    protected override Transmission? Strike(Transmission sent)
    {
        if (sent.Bytes.Length <= FrameView.VersionOffset + Frames.FcsLength)
        {
            return null;
        }

        byte[] bytes = [.. sent.Bytes];
        bytes[FrameView.VersionOffset] = 0x7F;
        sent.IsWithheld = true;
        return Copy(sent, 0, Frames.Seal(bytes));
    }
}

/// <summary>Another system on the same channel, at random moments: data frames of its own PAN, acknowledgements and arbitrary bytes.</summary>
internal sealed record ForeignFrames(double RateHz, Vector3D Position, int Channel = 5) : Fault, IFrameSource
{
    public IEnumerable<Transmission> Transmissions(Dice dice)
    {
        Antenna antenna = new(-2, 0, Trajectory.Fixed(Position));
        double lengthSeconds = EndSeconds - StartSeconds;

        // Counted in the time for which the fault is active. The fixed part lets one frame end before the next.
        double activeSeconds = 0;
        while (lengthSeconds > 0)
        {
            activeSeconds += 0.0004 + dice.Exponential(1 / RateHz);
            double spells = Math.Floor(activeSeconds / lengthSeconds);
            if (spells > 0 && EverySeconds == 0)
            {
                yield break;
            }

            double seconds = StartSeconds + (spells * EverySeconds) + (activeSeconds % lengthSeconds);
            yield return new Transmission(antenna, Channel, TrueTime.FromSeconds(seconds), Compose(dice)) { IsInjected = true };
        }
    }

    private static byte[] Compose(Dice dice)
    {
        ReadOnlySpan<byte> dataHeader = [0x41, 0x88, 0x00, 0xCA, 0xDE, 0xFF, 0xFF];
        ReadOnlySpan<byte> acknowledgement = [0x02, 0x00];
        long kind = dice.Below(4);
        byte[] frame = new byte[kind == 0 ? 5 : 12 + dice.Below(Frames.LongestLength - 11)];
        dice.Fill(frame);
        (kind == 0 ? acknowledgement : kind == 1 ? [] : dataHeader).CopyTo(frame);
        return Frames.Seal(frame);
    }
}
