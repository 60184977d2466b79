namespace Twlas
{
    /// <summary>
    /// The wires to a DW3000: SPI mode 0 and the reset line. Each call is one chip selection.
    /// Words go out low byte first, as nanoFramework's <c>ushort[]</c> overloads send them on an
    /// ESP32; they cost under half as much as the byte overloads.
    /// </summary>
    public interface IRadioBus
    {
        /// <summary>A full-duplex transfer. The two arrays have the same length.</summary>
        void Transfer(ushort[] sent, ushort[] received);

        /// <summary>Sends the whole array.</summary>
        void WriteWords(ushort[] sent);

        /// <summary>Sends the whole array; for the odd lengths that words cannot express.</summary>
        void WriteBytes(byte[] sent);

        /// <summary>Pulls RSTn low, or lets it float. It must never be driven high.</summary>
        void HoldReset(bool held);

        /// <summary>Sets the SPI clock to this or less. Called before the first transfer, then only to change it.</summary>
        void SetClock(int hertz);
    }
}
