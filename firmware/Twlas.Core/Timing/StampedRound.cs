namespace Twlas.Timing
{
    /// <summary>One round as integers, exactly as the radio gave it. The same rounds always give the same fixes.</summary>
    internal sealed class StampedRound
    {
        public const int Capacity = 8;

        public readonly StampedResponse[] Responses = new StampedResponse[Capacity];
        public int Count;

        /// <summary>When the request left, as a count on this node's radio. A listener puts its first reception here.</summary>
        public long RequestLocalTicks;

        /// <summary>Network time of the same instant to within milliseconds: it restores the bits that stamps lack.</summary>
        public long RoughNetworkTicks;

        public int NetworkEpoch;

        /// <summary>Steps when this node's radio restarts; local times of two epochs do not compare.</summary>
        public int LocalEpoch;

        /// <summary>A listener's round: <see cref="StampedResponse.RequestRxNetworkStamp"/> is unused.</summary>
        public bool Overheard;

        /// <summary>Whether the application gave a recent velocity, in the three fields below.</summary>
        public bool HasVelocity;
        public int VxMmPerSecond;
        public int VyMmPerSecond;
        public int VzMmPerSecond;

        public StampedRound()
        {
            for (int i = 0; i < Capacity; i++)
            {
                Responses[i] = new StampedResponse();
            }
        }
    }
}
