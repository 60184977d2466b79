using Twlas.SelfTest;

namespace Twlas.Transcripts;

/// <summary>The build step that records the self-test's transcripts. A check that fails here fails again, visibly, in the tests.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        if (arguments is not [string output])
        {
            Console.Error.WriteLine("Usage: Twlas.Transcripts OUTPUT.cs");
            return 2;
        }

        MemoryRecording recording = Scenes.Record();
        Report desktop = new(_ => { }, desktopResults: null);
        Suite.Check(recording, desktop);
        File.WriteAllText(output, FlashSource.Of(recording, desktop.Results()));
        return 0;
    }
}
