namespace Twlas.Dw3000
{
    /// <summary>The calibration in a chip's one-time memory. It is kept, so that waking need not read it again.</summary>
    internal sealed class FactoryTrim
    {
        private const int GainTableMarker = 0x10000240;

        public bool HasRegulatorTrim;
        public int Bias;
        public int Channel9Regulator;
        public bool HasGainTable;

        /// <summary>0 on a chip that was never trimmed.</summary>
        public int Crystal;
        public int PllStartCode;

        public void Read(RegisterBus registers)
        {
            int regulatorLow = ReadWord(registers, 0x04);
            int regulatorHigh = ReadWord(registers, 0x05);
            Bias = (ReadWord(registers, 0x0A) >> 16) & 0x1F;
            HasRegulatorTrim = regulatorLow != 0 && regulatorHigh != 0 && Bias != 0;
            Channel9Regulator = (regulatorLow >> 16) & 0x0F;
            HasGainTable = ReadWord(registers, 0x20) == GainTableMarker;
            Crystal = ReadWord(registers, 0x1E) & 0x7F;
            PllStartCode = ReadWord(registers, 0x35);
        }

        // Bits 2 and 3 of OTP_CFG program the memory, for good: only 1 and 2 may be written here.
        private static int ReadWord(RegisterBus registers, int address)
        {
            registers.Write16(Register.OtpCfg, 1);
            registers.Write16(Register.OtpAddr, address);
            registers.Write16(Register.OtpCfg, 2);
            return registers.Read(Register.OtpRdata);
        }
    }
}
