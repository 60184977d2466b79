namespace Twlas.Protocol
{
    /// <summary>The primary's record of one tag.</summary>
    internal sealed class Lease
    {
        public int Id;
        public int Nonce;

        /// <summary>0 asks for as much as possible.</summary>
        public int RateMillihertz;
        public int ComputeUs;
        public int SlownessPercent;
        public long Cells;
        public long HeardUs;

        /// <summary>Another tag has joined with this id. Either this one restarted, or it will be heard again.</summary>
        public bool Superseded;

        /// <summary>It was heard again: there are two.</summary>
        public bool Duplicate;
    }
}
