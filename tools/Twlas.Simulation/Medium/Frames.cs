using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Medium;

/// <summary>What IEEE 802.15.4 fixes about a frame at 6.8 Mb/s with a 128-symbol preamble and an 8-symbol SFD.</summary>
internal static class Frames
{
    public const int FcsLength = 2;
    public const int LongestLength = 127;
    public const double SymbolUs = 1.01763;

    /// <summary>From the start of the preamble to the RMARKER, which every timestamp refers to.</summary>
    public static readonly long BeforeMarkerTicks = TrueTime.FromMicroseconds((128 + 8) * SymbolUs);

    public static readonly long HeaderTicks = TrueTime.FromMicroseconds(21 * 1.02564);

    private static readonly ushort[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOfByte)];

    /// <summary>From the RMARKER to the end of a frame of this many bytes, FCS included.</summary>
    public static long AfterMarkerTicks(int length)
    {
        int parityBits = 48 * (((8 * length) + 329) / 330);
        return HeaderTicks + TrueTime.FromMicroseconds(((8 * length) + parityBits) * 0.12821);
    }

    public static int Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0;
        foreach (byte value in bytes)
        {
            crc = (crc >> 8) ^ CrcTable[(crc ^ value) & 0xFF];
        }

        return crc;
    }

    /// <summary>Overwrites the last two bytes with the FCS of the rest.</summary>
    public static byte[] Seal(byte[] frame)
    {
        int crc = Crc(frame.AsSpan(0, frame.Length - FcsLength));
        frame[^2] = (byte)crc;
        frame[^1] = (byte)(crc >> 8);
        return frame;
    }

    public static bool IsIntact(byte[] frame) => frame.Length >= FcsLength && Crc(frame) == 0;

    private static ushort CrcOfByte(int value)
    {
        for (int bit = 0; bit < 8; bit++)
        {
            value = (value >> 1) ^ ((value & 1) * 0x8408);
        }

        return (ushort)value;
    }
}
