namespace Twlas.Output.Mavlink
{
    /// <summary>
    /// CRC-16/MCRF4XX. It is linear, so passing any fixed number of bytes is two table look-ups on the
    /// state plus a constant: words and whole constant stretches then cost about what one byte does.
    /// </summary>
    internal sealed class MavlinkCrc
    {
        public const int Start = 0xFFFF;

        /// <summary>The usual table for one byte.</summary>
        public readonly ushort[] ByteTable = new ushort[256];

        private readonly ushort[]?[] _tables = new ushort[37][];

        public MavlinkCrc()
        {
            for (int bit = 1; bit < 256; bit <<= 1)
            {
                int crc = bit;
                for (int i = 0; i < 8; i++)
                {
                    crc = (crc >> 1) ^ ((crc & 1) * 0x8408);
                }

                Extend(ByteTable, bit, crc);
            }
        }

        /// <summary>Given a linear table's entries below <paramref name="bit"/>, and that bit's effect, fills as many again.</summary>
        public static void Extend(ushort[] table, int bit, int effect)
        {
            for (int i = 0; i < bit; i++)
            {
                table[bit + i] = (ushort)(table[i] ^ effect);
            }
        }

        public int Over(int crc, byte[] bytes, int start, int end)
        {
            ushort[] table = ByteTable;
            for (int i = start; i < end; i++)
            {
                crc = (crc >> 8) ^ table[(crc ^ bytes[i]) & 0xFF];
            }

            return crc;
        }

        public int OverZeros(int crc, int count)
        {
            ushort[] table = ByteTable;
            for (; count > 0; count--)
            {
                crc = (crc >> 8) ^ table[crc & 0xFF];
            }

            return crc;
        }

        /// <summary>What each value of the state's low byte becomes after this many zeros; the high byte's is that for one fewer.</summary>
        public ushort[] AfterZeros(int count)
        {
            ushort[]? table = count == 1 ? ByteTable : _tables[count];
            if (table == null)
            {
                table = new ushort[256];
                for (int bit = 1; bit < 256; bit <<= 1)
                {
                    Extend(table, bit, OverZeros(bit, count));
                }

                _tables[count] = table;
            }

            return table;
        }
    }
}
