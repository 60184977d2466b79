namespace Twlas.Protocol
{
    /// <summary>
    /// How long the parts of a cell must be. Each is a fixed part, for air time, and a part that grows with
    /// the slowest node's slowness. The figures are the firmware's longest paths in the timing model.
    /// </summary>
    internal static class SlotTimes
    {
        /// <summary>After the last response: its tail, the request's tolerance, and the beacon's preamble with a guard.</summary>
        private const int TailUs = 700;

        /// <summary>Sets the times for a slowness, except those that the user fixed, and returns the shortest cell.</summary>
        public static int Apply(Schedule schedule, int slownessPercent, int fixedSlotUs, int fixedTurnaroundUs)
        {
            schedule.SlownessPercent = slownessPercent;

            // A survey round's sender learns of its turn from the beacon just before.
            schedule.RequestOffsetUs = schedule.Survey ? 1500 + (64 * slownessPercent) : 700 + (31 * slownessPercent);
            schedule.TurnaroundUs = fixedTurnaroundUs != 0 ? fixedTurnaroundUs : 500 + (50 * slownessPercent);
            schedule.SlotUs = fixedSlotUs != 0 ? fixedSlotUs : SlotUs(slownessPercent);

            // In a survey the primary also prints each report, at about 3 ms a line.
            return schedule.Survey ? schedule.ReportOffsetUs + (350 * slownessPercent) : schedule.LastResponseUs + TailUs;
        }

        /// <summary>The tag must get through a response in one slot, and be listening again before the next preamble.</summary>
        private static int SlotUs(int slownessPercent)
        {
            int throughUs = 110 + (185 * slownessPercent / 10);
            int againUs = 420 + (140 * slownessPercent / 10);
            return throughUs > againUs ? throughUs : againUs;
        }
    }
}
