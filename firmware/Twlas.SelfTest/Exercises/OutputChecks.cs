namespace Twlas.SelfTest.Exercises
{
    /// <summary>Parses the settings for each output format and has it write a few seconds of fixes.</summary>
    internal static class OutputChecks
    {
        private const int Rounds = 16;

        public static void Run(Report report)
        {
            foreach (string format in OutputRig.Formats())
            {
                OutputRig rig = new(format);
                for (int i = 0; i < Rounds; i++)
                {
                    rig.Advance();
                    rig.Writer.Write(rig.Fix, rig.Round);
                    rig.Writer.Service(rig.GetMicroseconds());
                }

                report.Check(format + " writes " + rig.SentBytes + " bytes", rig.SentBytes > 0, rig.Sent);
            }
        }
    }
}
