using System;
using Twlas.Estimation;
using Twlas.Output;
using Twlas.SelfTest.Exercises;

namespace Twlas.SelfTest
{
    /// <summary>Times the stages of a tag's round on whatever runs this. Times depend on the load, so they are reported, not judged.</summary>
    internal static class Stages
    {
        private const int Batches = 60;
        private const long BatchTicks = 2 * TimeSpan.TicksPerMillisecond;

        public static void Time(Report report) => report.Guard("timing", () =>
        {
            TimeIteration(report);
            TimeEstimator(report, "mode2", EstimatorKind.Mode2);
            TimeEstimator(report, "tracked", EstimatorKind.Tracked);
            TimeOutputs(report);
        });

        private static void TimeIteration(Report report)
        {
            IterationPair pair = new();
            long textbookNs = long.MaxValue;
            long firmwareNs = long.MaxValue;

            // Taking turns, so that both see the same spells of load on a shared machine.
            for (int i = 0; i < 2 * Batches; i++)
            {
                textbookNs = Least(textbookNs, BatchNanoseconds(pair.StartTextbook, pair.Textbook.Iterate));
                firmwareNs = Least(firmwareNs, BatchNanoseconds(pair.StartFirmware, pair.IterateFirmware));
            }

            Print(report, "iteration, textbook", textbookNs);
            Print(report, "iteration, firmware", firmwareNs);
            report.Print("time  Mode 2, 3D, 8 anchors: the firmware's iteration is " + Tenths(10 * textbookNs / firmwareNs) + " times as fast as the textbook's");
        }

        private static void TimeEstimator(Report report, string name, EstimatorKind kind)
        {
            Flight flight = new(new EstimatorOptions { Kind = kind });
            Print(report, "solve, " + name, Nanoseconds(flight.Advance, () => flight.Solve()));
        }

        private static void TimeOutputs(Report report)
        {
            foreach (string format in OutputRig.Formats())
            {
                OutputRig rig = new(format) { Listening = false };
                FixWriter writer = rig.Writer;
                Print(report, "output, " + format, Nanoseconds(rig.Advance, () => writer.Write(rig.Fix, rig.Round)));
            }
        }

        /// <summary>The mean of the quickest batch: interruptions and collections only ever add time.</summary>
        private static long Nanoseconds(Action prepare, Action stage)
        {
            long bestNs = long.MaxValue;
            for (int i = 0; i < Batches; i++)
            {
                bestNs = Least(bestNs, BatchNanoseconds(prepare, stage));
            }

            return bestNs;
        }

        private static long BatchNanoseconds(Action prepare, Action stage)
        {
            long ticks = 0;
            int runs = 0;
            for (; ticks < BatchTicks; runs++)
            {
                prepare();
                long start = DateTime.UtcNow.Ticks;
                stage();
                ticks += DateTime.UtcNow.Ticks - start;
            }

            return 100 * ticks / runs;
        }

        private static long Least(long left, long right) => left < right ? left : right;

        private static void Print(Report report, string stage, long nanoseconds) => report.Print("time  " + stage + ": " + Tenths(nanoseconds / 100) + " us");

        private static string Tenths(long tenths) => (tenths / 10) + "." + (tenths % 10);
    }
}
