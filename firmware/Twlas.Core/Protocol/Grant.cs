namespace Twlas.Protocol
{
    internal enum GrantStatus
    {
        None,

        /// <summary>The rate that was asked for.</summary>
        Whole,

        /// <summary>As much as the tag's own speed and the length of a round allow.</summary>
        LimitedBySpeed,

        /// <summary>Less than was asked for, because other tags hold the rest.</summary>
        LimitedByLoad,
        ScheduleFull,
    }

    /// <summary>A tag's request for air time, or an anchor's report of its speed.</summary>
    internal sealed class Join
    {
        public int Id;

        /// <summary>Random for each boot: it tells a restarted tag, or a second one, from the first with this id.</summary>
        public int Nonce;
        public bool IsTag;
        public int SlownessPercent;

        /// <summary>0 asks for as much as possible.</summary>
        public int RateMillihertz;

        /// <summary>From a round's last response until the tag can receive again.</summary>
        public int ComputeUs;
    }

    /// <summary>The primary's answer to a tag's <see cref="Join"/>.</summary>
    internal sealed class Grant
    {
        public int TagId;
        public int Nonce;
        public GrantStatus Status;

        /// <summary>Bit k is set when cell k of every second is the tag's.</summary>
        public long Cells;
    }
}
