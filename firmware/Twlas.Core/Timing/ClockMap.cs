namespace Twlas.Timing
{
    /// <summary>
    /// Network time as a straight line in local time. The rate multiplies only the interval since the
    /// reference point: applied to a whole stamp it would lose precision and jump at every wrap.
    /// </summary>
    internal sealed class ClockMap
    {
        /// <summary>Links are specified to 20 ppm each; an untrimmed module may be twice that.</summary>
        public const float MaxRate = 120e-6f;

        public long LocalTicks;
        public long NetworkTicks;

        /// <summary>Network ticks per local tick, minus one.</summary>
        public float Rate;

        public long ToNetwork(long localTicks)
        {
            long interval = localTicks - LocalTicks;
            return NetworkTicks + interval + (long)(Rate * interval);
        }
    }
}
