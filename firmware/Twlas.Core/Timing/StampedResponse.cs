namespace Twlas.Timing
{
    /// <summary>One anchor's part of a <see cref="StampedRound"/>. Stamps have 40 bits.</summary>
    internal sealed class StampedResponse
    {
        /// <summary>The anchor's place in the site's list, 0 to 31.</summary>
        public int SiteIndex;
        public long RequestRxNetworkStamp;
        public long ResponseTxNetworkStamp;
        public long ResponseRxLocalStamp;

        /// <summary>The anchor's own estimate of its sync error variance, in square centimetres, 0 to 65535.</summary>
        public int SyncVarianceCm2;

        /// <summary>Total power over first-path power, in sixteenths, at most 4095; 0 when unknown.</summary>
        public int PowerRatio16;
    }
}
