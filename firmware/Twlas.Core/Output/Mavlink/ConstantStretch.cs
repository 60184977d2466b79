namespace Twlas.Output.Mavlink
{
    /// <summary>Up to 36 bytes of a frame that never change, reduced to their effect on the checksum.</summary>
    internal sealed class ConstantStretch
    {
        public readonly ushort[] Low;
        public readonly ushort[] High;
        public readonly int Constant;

        public ConstantStretch(MavlinkCrc crc, byte[] bytes, int start, int end)
        {
            Low = crc.AfterZeros(end - start);
            High = crc.AfterZeros(end - start - 1);
            Constant = crc.Over(0, bytes, start, end);
        }
    }
}
