using System.Buffers.Binary;

namespace Twlas.Tests.Output;

/// <summary>One MAVLink 2 frame, its checksum verified.</summary>
internal sealed record MavlinkMessage(int Sequence, int System, int Component, int Id, byte[] Payload);

/// <summary>MAVLink 2 framing bit by bit, from the protocol's description, sharing nothing with the firmware.</summary>
internal static class MavlinkBytes
{
    private static readonly Dictionary<int, byte> CrcExtras = new() { [0] = 50, [30] = 39, [48] = 41, [49] = 39, [102] = 158, [103] = 208, [111] = 34, [331] = 91 };

    public static byte[] Frame(int id, byte[] payload, byte system = 1, bool signed = false)
    {
        byte[] cut = payload[..Math.Max(1, payload.AsSpan().LastIndexOfAnyExcept((byte)0) + 1)];
        byte[] body = [(byte)cut.Length, (byte)(signed ? 1 : 0), 0, 0, system, 1, (byte)id, (byte)(id >> 8), 0, .. cut];
        return [0xFD, .. body, .. BitConverter.GetBytes(Crc([.. body, CrcExtras[id]])), .. new byte[signed ? 13 : 0]];
    }

    public static byte[] TimesyncRequest(long askerNs) => Frame(111, [.. new byte[8], .. BitConverter.GetBytes(askerNs)]);

    /// <summary>Fails on any byte that is not part of a sound frame.</summary>
    public static List<MavlinkMessage> Split(byte[] stream)
    {
        List<MavlinkMessage> messages = [];
        for (ReadOnlySpan<byte> rest = stream; !rest.IsEmpty; rest = rest[(rest[1] + 12)..])
        {
            (int end, int id) = (rest[1] + 10, rest[7] | (rest[8] << 8) | (rest[9] << 16));
            Assert.Equal(0xFD, rest[0]);
            Assert.Equal(Crc([.. rest[1..end], CrcExtras[id]]), BinaryPrimitives.ReadUInt16LittleEndian(rest[end..]));
            Assert.NotEqual(0, rest[end - 1]);
            messages.Add(new MavlinkMessage(rest[4], rest[5], rest[6], id, rest[10..end].ToArray()));
        }

        return messages;
    }

    private static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFFFF;
        foreach (byte value in bytes)
        {
            for (int bit = 0; bit < 8; bit++)
            {
                crc = ((crc ^ (value >> bit)) & 1) == 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
            }
        }

        return (ushort)crc;
    }
}
