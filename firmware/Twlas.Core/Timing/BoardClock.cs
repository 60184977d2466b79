namespace Twlas.Timing
{
    /// <summary>
    /// Pairs the board's microsecond timer with the radio's count, so that deadlines cost no SPI. The two
    /// crystals part by some 40 us a second, so the pair is renewed every second.
    /// </summary>
    internal sealed class BoardClock
    {
        public long BoardUs;
        public long LocalTicks;

        public long ToLocalTicks(long boardUs) => LocalTicks + ((boardUs - BoardUs) * Ticks.PerFiveMicroseconds / 5);

        public long ToBoardUs(long localTicks) => BoardUs + ((localTicks - LocalTicks) * 5 / Ticks.PerFiveMicroseconds);
    }
}
