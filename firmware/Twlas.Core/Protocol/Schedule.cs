using Twlas.Timing;

namespace Twlas.Protocol
{
    /// <summary>
    /// How air time is divided. Every second of network time holds the same number of equal cells, and
    /// a cell is a beacon, a join window, a request and its responses. Offsets are from marker to marker.
    /// </summary>
    internal sealed class Schedule
    {
        /// <summary>A grant is one bit per cell in a signed long.</summary>
        public const int MaxCellsPerSecond = 60;

        /// <summary>So soon after the beacon that only the primary's receiver is on.</summary>
        public const int JoinOffsetUs = 500;

        /// <summary>How far from its place a request may be and still be answered.</summary>
        public const int RequestToleranceUs = 200;

        /// <summary>The primary may use every fourth cell for a round of its own; those have no join window.</summary>
        public const long OwnRoundCells = 0x0888_8888_8888_8888;

        public const int MaxSlownessPercent = 1000;

        /// <summary>Steps at every change, which also ends every grant.</summary>
        public int Generation;
        public int CellsPerSecond = 1;
        public int RequestOffsetUs;

        /// <summary>From the request to the first response.</summary>
        public int TurnaroundUs;
        public int SlotUs;

        /// <summary>The slowest node that these times allow for; 100 is the timing model's nominal board.</summary>
        public int SlownessPercent;
        public int AnchorsPerRound;
        public bool Survey;

        // The same in ticks; see Derive.
        public long CellTicks = Ticks.PerSecond;
        public long RequestOffsetTicks;
        public long TurnaroundTicks;
        public long SlotTicks;
        public int CellUs = 1_000_000;

        /// <summary>From the beacon to the last response that a cell has room for.</summary>
        public int LastResponseUs => RequestOffsetUs + TurnaroundUs + ((AnchorsPerRound - 1) * SlotUs);

        /// <summary>
        /// How long after a frame's marker to give up on it: its tail, the error of the board's timer, and the
        /// time from the last look at the radio to the look at that timer.
        /// </summary>
        public int GraceUs;

        /// <summary>When a survey round's report is sent: its sender needs about two turnarounds to work it out.</summary>
        public int ReportOffsetUs => LastResponseUs + (110 * SlownessPercent);

        /// <summary>Call after changing the fields above.</summary>
        public void Derive()
        {
            CellTicks = Ticks.PerSecond / CellsPerSecond;
            CellUs = 1_000_000 / CellsPerSecond;
            GraceUs = 200 + (4 * SlownessPercent);
            RequestOffsetTicks = Ticks.FromMicroseconds(RequestOffsetUs);
            TurnaroundTicks = Ticks.FromMicroseconds(TurnaroundUs);
            SlotTicks = Ticks.FromMicroseconds(SlotUs);
        }

        /// <summary>Counts cells from the start of network time, to the one that holds this time.</summary>
        public long CellAt(long networkTicks) =>
            (networkTicks / Ticks.PerSecond * CellsPerSecond) + (networkTicks % Ticks.PerSecond / CellTicks);

        /// <summary>The start of the first cell at or after this time that has its bit in the mask, which must hold one.</summary>
        public long NextStart(long notBeforeNetworkTicks, long cellMask)
        {
            long intoSecondTicks = notBeforeNetworkTicks % Ticks.PerSecond;
            long secondTicks = notBeforeNetworkTicks - intoSecondTicks;
            int index = (int)((intoSecondTicks + CellTicks - 1) / CellTicks);
            long ahead = (cellMask & ((1L << CellsPerSecond) - 1)) >> index;
            if (ahead == 0)
            {
                secondTicks += Ticks.PerSecond;
                index = 0;
                ahead = cellMask;
            }

            for (; (ahead & 1) == 0; ahead >>= 1)
            {
                index++;
            }

            return secondTicks + (index * CellTicks);
        }
    }
}
