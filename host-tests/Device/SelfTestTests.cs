using Twlas.SelfTest;
using Twlas.SelfTest.Replay;
using Twlas.Tests.Support;
using Twlas.Transcripts;
using Xunit.Abstractions;

namespace Twlas.Tests.Device;

public sealed class SelfTestTests(ITestOutputHelper output)
{
    private static readonly Lazy<MemoryRecording> Recorded = new(Scenes.Record);

    [SkippableFact]
    public void It_passes_on_nanoCLR()
    {
        NanoTools.Tool("NANOCLR");
        using ScratchFolder folder = new();

        string printed = NanoTools.Interpret(NanoTools.Convert(DeviceBuild.CorePath, folder.Root), NanoTools.Convert(DeviceBuild.SelfTestPath, folder.Root));

        output.WriteLine(printed);
        Assert.Contains("the primary sends the simulator's bytes", printed, StringComparison.Ordinal);
        Assert.Contains("times as fast as the textbook's", printed, StringComparison.Ordinal);
        Assert.Matches(@"(?m)^[1-9]\d* passed, 0 failed", printed);
    }

    [Fact]
    public void It_passes_on_the_desktop()
    {
        List<string> lines = Run(Recorded.Value, desktopResults: null);

        lines.ForEach(output.WriteLine);
        Assert.Matches(@"^[1-9]\d* passed, 0 failed$", lines[^1]);
    }

    [Fact]
    public void Its_transcripts_fit_in_one_assembly()
    {
        int bytes = FlashSource.BytesOf(Recorded.Value);

        output.WriteLine($"Transcripts: {bytes} bytes");
        Assert.InRange(bytes, 1, FlashSource.MostBytes);
    }

    [Fact]
    public void It_fails_when_a_result_is_not_the_desktops()
    {
        Report desktop = new(_ => { }, desktopResults: null);
        MemoryRecording nothing = new([]);
        Suite.Check(nothing, desktop);
        int[] results = desktop.Results();
        results[2] ^= 1;

        Assert.EndsWith("NOT as on the desktop", Assert.Single(Run(nothing, results), line => line.StartsWith("FAIL", StringComparison.Ordinal)), StringComparison.Ordinal);
    }

    [Fact]
    public void It_fails_when_a_node_sends_other_bytes()
    {
        // The tag's settings head its transcript, and it asks the primary for this rate.
        char[] tag = [.. Unpack(Recorded.Value, 0).Select(word => (char)word)];
        tag[tag.AsSpan().IndexOf("rate_hz=10") + 9] = '1';

        List<string> lines = Run(new MemoryRecording([[.. tag.Select(word => (ushort)word)]]), desktopResults: null);

        Assert.Contains(lines, line => line.StartsWith("FAIL", StringComparison.Ordinal) && line.Contains("sent other bytes", StringComparison.Ordinal));
    }

    private static IEnumerable<int> Unpack(Recording recording, int transcript)
    {
        for (Unpacker words = new(recording, transcript); !words.AtEnd;)
        {
            yield return words.Next();
        }
    }

    private static List<string> Run(Recording recording, int[]? desktopResults)
    {
        List<string> lines = [];
        Report report = new(lines.Add, desktopResults);
        Suite.Check(recording, report);
        report.Finish();
        return lines;
    }
}
