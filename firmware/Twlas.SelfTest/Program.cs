using System;
using Twlas.SelfTest.Replay;

namespace Twlas.SelfTest
{
    /// <summary>Runs on the nanoCLR virtual device or a bare ESP32, and needs no radio.</summary>
    internal static class Program
    {
        public static void Main()
        {
            FlashRecording recording = new();
            Report report = new(Console.WriteLine, recording.DesktopResults());
            Suite.Check(recording, report);
            Stages.Time(report);
            report.Finish();
        }
    }
}
