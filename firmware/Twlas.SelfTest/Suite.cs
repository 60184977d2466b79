using Twlas.SelfTest.Exercises;
using Twlas.SelfTest.Replay;

namespace Twlas.SelfTest
{
    /// <summary>Every check that is not timed. The build runs the same list on the desktop to get the results to expect.</summary>
    internal static class Suite
    {
        public static void Check(Recording recording, Report report)
        {
            report.Guard("estimators", () => EstimatorChecks.Run(report));
            report.Guard("outputs", () => OutputChecks.Run(report));
            for (int i = 0; i < recording.TranscriptCount; i++)
            {
                Tape tape = new(recording, i);
                report.Guard("a transcript", () => new NodeReplay(tape).Run(report));
            }
        }
    }
}
