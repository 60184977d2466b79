using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Bench.Simulate;

/// <summary>A libpcap file of IEEE 802.15.4 frames with their FCS, stamped in nanoseconds of true time at the RMARKER.</summary>
internal sealed class PcapWriter : IDisposable
{
    private const uint NanosecondMagic = 0xA1B23C4D;
    private const uint Ieee802154WithFcs = 195;

    private readonly BinaryWriter _file;

    public PcapWriter(Stream stream)
    {
        _file = new BinaryWriter(stream);
        _file.Write(NanosecondMagic);
        _file.Write((ushort)2);
        _file.Write((ushort)4);

        // Two unused fields, then the longest frame.
        _file.Write(0L);
        _file.Write(Frames.LongestLength);
        _file.Write(Ieee802154WithFcs);
    }

    public void Write(Transmission frame)
    {
        (long seconds, long ticks) = Math.DivRem(frame.MarkerTicks, TrueTime.FromSeconds(1));
        _file.Write((uint)seconds);
        _file.Write((uint)(TrueTime.ToSeconds(ticks) * 1e9));
        _file.Write(frame.Bytes.Length);
        _file.Write(frame.Bytes.Length);
        _file.Write(frame.Bytes);
    }

    public void Dispose() => _file.Dispose();
}
