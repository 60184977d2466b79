using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Faults;

/// <summary>A fault that each receiver of a frame suffers on its own.</summary>
internal abstract record LinkFault : Fault, ILinkDisturbance
{
    public void Disturb(Arrival arrival, Antenna receiver, Dice dice, Dice lasting)
    {
        if (IsActiveAt(arrival.MarkerTicks) && (Concerns(receiver.Id) || Concerns(arrival.Transmission.Sender.Id)))
        {
            Strike(arrival, receiver, dice, lasting);
        }
    }

    protected static byte[] WithFlippedBits(byte[] frame, Dice dice)
    {
        byte[] damaged = [.. frame];
        long firstBit = dice.Below(8 * Math.Max(frame.Length - Frames.FcsLength, 1));
        for (long bit = firstBit; bit < Math.Min(firstBit + 16, 8 * frame.Length); bit++)
        {
            damaged[bit / 8] ^= (byte)(bit == firstBit || dice.Chance(0.25) ? 1 << (int)(bit % 8) : 0);
        }

        return damaged;
    }

    protected abstract void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting);
}

/// <summary>This share of receptions is never detected.</summary>
internal sealed record LostFrames(double Share) : LinkFault
{
    protected override void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting) => arrival.IsLost |= dice.Chance(Share);
}

/// <summary>This share of receptions fails in one of the ways the chip reports, or yields an empty "good" frame.</summary>
internal sealed record CorruptFrames(double Share) : LinkFault
{
    protected override void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting)
    {
        if (dice.Chance(Share))
        {
            arrival.Bytes = WithFlippedBits(arrival.Bytes, dice);
            arrival.Decoding = (Decoding)dice.Below(Enum.GetValues<Decoding>().Length);
        }
    }
}

/// <summary>This share of receptions has wrong bits and still passes the FCS, as one damaged frame in 65,536 does.</summary>
internal sealed record GarbledFrames(double Share) : LinkFault
{
    protected override void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting)
    {
        if (dice.Chance(Share))
        {
            arrival.Bytes = Frames.Seal(WithFlippedBits(arrival.Bytes, dice));
        }
    }
}

/// <summary>This share of stamps is wrong by 1 to 20 m either way, with nothing in the diagnostics to show it.</summary>
internal sealed record WildStamps(double Share) : LinkFault
{
    protected override void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting)
    {
        if (dice.Chance(Share))
        {
            arrival.StampErrorMetres += dice.LogUniform(1, 20) * (dice.Chance(0.5) ? 1 : -1);
        }
    }
}

/// <summary>
/// Each link is blocked for this share of the time, in spells. A spell lengthens the path both ways
/// by an exponentially distributed detour, and usually, not always, weakens the first path.
/// </summary>
internal sealed record BlockedPaths(double Share, double MeanDetourMetres = BlockedPaths.UsualDetourMetres, double SpellSeconds = 1) : LinkFault
{
    public const double UsualDetourMetres = 0.5;

    // Fitted to the blocked rows of the Ghent recording: median 7.6 dB, 66 % above 6 dB.
    private const double DeficitMedianDb = 7.6;
    private const double LastingLogSigma = 0.53;
    private const double FrameLogSigma = 0.22;
    private const double LossDb = 4;

    protected override void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting)
    {
        int sender = arrival.Transmission.Sender.Index;
        Dice link = lasting.Fork((Math.Min(sender, receiver.Index) * 4096L) + Math.Max(sender, receiver.Index));
        Dice spell = link.Fork((long)((TrueTime.ToSeconds(arrival.MarkerTicks) / SpellSeconds) + link.Uniform()));
        if (spell.Chance(Share))
        {
            arrival.StampErrorMetres += spell.Exponential(MeanDetourMetres);
            arrival.FirstPathDeficitDb = DeficitMedianDb * Math.Exp((LastingLogSigma * spell.Gaussian()) + (FrameLogSigma * dice.Gaussian()));
            arrival.PowerDbm -= LossDb;
        }
    }
}

/// <summary>The path between two nodes is longer, or shorter, than their positions say. On a path to the primary that is a sync error.</summary>
internal sealed record PathError(int OneId, int OtherId, double Metres) : LinkFault
{
    protected override void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting)
    {
        int senderId = arrival.Transmission.Sender.Id;
        if ((senderId == OneId && receiver.Id == OtherId) || (senderId == OtherId && receiver.Id == OneId))
        {
            arrival.StampErrorMetres += Metres;
        }
    }
}

/// <summary>Errors measured by real radios, in place of the noise between one tag and its anchors.</summary>
/// <param name="TagId">The tag.</param>
/// <param name="TimesSeconds">Rising.</param>
/// <param name="ErrorsMetres">By anchor id, one per time; NaN is a range that the real radio missed.</param>
internal sealed record RecordedRangeErrors(int TagId, double[] TimesSeconds, IReadOnlyDictionary<int, double[]> ErrorsMetres) : LinkFault
{
    protected override void Strike(Arrival arrival, Antenna receiver, Dice dice, Dice lasting)
    {
        int senderId = arrival.Transmission.Sender.Id;
        if ((senderId == TagId || receiver.Id == TagId) && ErrorsMetres.TryGetValue(senderId == TagId ? receiver.Id : senderId, out double[]? errors))
        {
            int found = Array.BinarySearch(TimesSeconds, TrueTime.ToSeconds(arrival.MarkerTicks));
            double errorMetres = errors[found >= 0 ? found : Math.Max(~found - 1, 0)];
            arrival.IsLost |= double.IsNaN(errorMetres);
            arrival.StampErrorMetres += double.IsNaN(errorMetres) ? 0 : errorMetres - arrival.NoiseMetres;
        }
    }
}
