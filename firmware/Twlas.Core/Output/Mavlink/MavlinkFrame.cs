namespace Twlas.Output.Mavlink
{
    /// <summary>
    /// One unsigned MAVLink 2 message in a buffer of its own. Its length is fixed: the last byte of every
    /// payload we send is non-zero, so there is nothing to cut. Offsets count from the start of the frame.
    /// </summary>
    internal class MavlinkFrame
    {
        public const int Magic = 0xFD;
        public const int Payload = 10;

        /// <summary>MAV_COMP_ID_VISUAL_INERTIAL_ODOMETRY.</summary>
        public const int Component = 197;

        public readonly byte[] Bytes;

        protected readonly MavlinkCrc Crc;
        protected readonly int CrcExtra;

        public MavlinkFrame(MavlinkCrc crc, int system, int messageId, int crcExtra, int payloadLength)
        {
            Crc = crc;
            CrcExtra = crcExtra;
            Bytes = new byte[Payload + payloadLength + 2];
            Bytes[0] = Magic;
            Bytes[1] = (byte)payloadLength;
            Bytes[5] = (byte)system;
            Bytes[6] = Component;
            Bytes[7] = (byte)messageId;
            Bytes[8] = (byte)(messageId >> 8);
        }

        public void Set(int at, long value, int byteCount)
        {
            for (int end = at + byteCount; at < end; at++, value >>= 8)
            {
                Bytes[at] = (byte)value;
            }
        }

        /// <summary>Checksums the frame byte by byte and sends it: for short, rare messages.</summary>
        public void Send(IOutputPort port, int sequence)
        {
            byte[] bytes = Bytes;
            bytes[4] = (byte)sequence;
            int end = bytes.Length - 2;
            int crc = Crc.Over(MavlinkCrc.Start, bytes, 1, end);
            crc = (crc >> 8) ^ Crc.ByteTable[(crc ^ CrcExtra) & 0xFF];
            bytes[end] = (byte)crc;
            bytes[end + 1] = (byte)(crc >> 8);
            port.Write(bytes, end + 2);
        }
    }
}
