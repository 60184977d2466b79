using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.SelfTest.Exercises;
using Twlas.Timing;

namespace Twlas.SelfTest
{
    /// <summary>Times the stages of a round on whatever runs this. Times depend on the load, so they are reported, not judged.</summary>
    internal static class Stages
    {
        private const int Batches = 60;
        private const long BeaconTicks = 1_600_000_000;

        public static void Time(Report report) => report.Guard("timing", () =>
        {
            TimeIteration(report);
            Time(report, Decoding(), ClockFiltering(), Solving("mode2", EstimatorKind.Mode2), Solving("tracked", EstimatorKind.Tracked));
            foreach (string format in OutputRig.Formats())
            {
                OutputRig rig = new(format) { Listening = false };
                Time(report, new Stopwatch("output, " + format, rig.Advance, () => rig.Writer.Write(rig.Fix, rig.Round)));
            }
        });

        private static void TimeIteration(Report report)
        {
            IterationPair pair = new();
            long[] nanoseconds = Time(
                report,
                new Stopwatch("iteration, textbook", pair.StartTextbook, pair.Textbook.Iterate),
                new Stopwatch("iteration, firmware", pair.StartFirmware, pair.IterateFirmware));
            report.Print("time  Mode 2, 3D, 8 anchors: the firmware's iteration is " + Tenths(10 * nanoseconds[0] / nanoseconds[1]) + " times as fast as the textbook's");
        }

        private static Stopwatch Decoding()
        {
            ushort[] frame = new ushort[ResponseFrame.Bytes / 2];
            StampedRound round = new();
            return new Stopwatch("decode 8 responses", Nothing, () =>
            {
                foreach (StampedResponse response in round.Responses)
                {
                    ResponseFrame.Read(frame, response);
                }
            });
        }

        private static Stopwatch ClockFiltering()
        {
            ClockFilter filter = new();
            long ticks = 0;
            return new Stopwatch("clock filter, one beacon", () => ticks += BeaconTicks, () => filter.Update(ticks, ticks + (ticks >> 17)));
        }

        private static Stopwatch Solving(string name, EstimatorKind kind)
        {
            Flight flight = new(new EstimatorOptions { Kind = kind });
            return new Stopwatch("solve, " + name, flight.Advance, () => flight.Solve());
        }

        /// <summary>The stages take turns, so that all see the same spells of load. An empty stage gives the stopwatch's own cost.</summary>
        private static long[] Time(Report report, params Stopwatch[] stages)
        {
            Stopwatch empty = new("nothing", Nothing, Nothing);
            for (int batch = 0; batch < Batches; batch++)
            {
                empty.RunBatch();
                foreach (Stopwatch stage in stages)
                {
                    stage.RunBatch();
                }
            }

            long[] nanoseconds = new long[stages.Length];
            for (int i = 0; i < stages.Length; i++)
            {
                nanoseconds[i] = stages[i].Nanoseconds - empty.Nanoseconds;
                report.Print("time  " + stages[i].Name + ": " + Tenths(nanoseconds[i] / 100) + " us");
            }

            return nanoseconds;
        }

        private static void Nothing()
        {
        }

        private static string Tenths(long tenths) => (tenths / 10) + "." + (tenths % 10);
    }
}
