namespace Twlas.Dw3000
{
    /// <summary>
    /// What may differ between radios. The rest is fixed: 6.8 Mb/s, a 128-symbol preamble, PAC 8, code 9,
    /// Decawave's 8-symbol SFD, the standard PHR and no STS.
    /// </summary>
    internal sealed class RadioOptions
    {
        public int Channel;
        public int AntennaDelayTicks;

        /// <summary>The byte repeated through TX_POWER; 0 takes the vendor's example for the channel.</summary>
        public int TxPower;

        /// <summary>The SPI clock once the PLL has locked.</summary>
        public int SpiHertz;
    }
}
