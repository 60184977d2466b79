using Twlas.Nodes;
using Twlas.Settings;

namespace Twlas.Tests.Nodes;

/// <summary>A million bad frames in all. A float division by zero or a comparison with NaN also fails these tests.</summary>
public class FrameFuzzTests
{
    private const int FramesEach = 125_000;

    [Theory]
    [InlineData("role=tag", Counter.Fixes)]
    [InlineData("role=tag\nrate_hz=max\nestimator=mode2\nraw_stamps=on", Counter.Fixes)]
    [InlineData("role=tag\nrate_hz=7.5\nheight_m=1\noutput=dwm1001-lec", Counter.Fixes)]
    [InlineData("role=listener\nrate_hz=max", Counter.Fixes)]
    [InlineData("role=anchor", Counter.Rounds)]
    [InlineData("role=anchor\n# survey", Counter.Rounds)]
    [InlineData("role=primary\nanchor.2=0,0,0\nanchor.1=5,0,3\nanchor.3=0,5,0\nanchor.4=5,5,3", Counter.Rounds)]
    [InlineData("role=primary\nsurvey=2,1,3,4", Counter.Rounds)]
    public void Random_and_mutated_frames_cause_no_exception_and_no_hang(string lines, Counter work)
    {
        NodeSettings settings = SettingsParser.Parse("id=2\n" + lines, out string error) ?? throw new ArgumentException(error);
        FuzzingRadio radio = new(seed: lines.Length, playsPrimary: settings.Role != NodeRole.Primary, survey: lines.Contains("survey", StringComparison.Ordinal));
        Node node = Node.Create(settings, radio, radio, radio, radio);

        int workByHalfWay = 0;
        for (int polls = 0; radio.BadFrames < FramesEach; polls++)
        {
            Assert.True(polls < 200 * FramesEach, $"The node stopped reading frames after {radio.BadFrames}.");
            workByHalfWay = radio.BadFrames < FramesEach / 2 ? node.Counters.Values[(int)work] : workByHalfWay;
            node.Poll();
        }

        // It was still doing its job in the second half, so the frames met the working code and did not wedge it.
        Assert.InRange(node.Counters.Values[(int)work] - workByHalfWay, 50, int.MaxValue);
        Assert.InRange(node.Counters.Values[(int)Counter.MalformedFrames], 100, int.MaxValue);
    }
}
