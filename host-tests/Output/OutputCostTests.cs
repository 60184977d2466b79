using Twlas.Metering;
using Twlas.Output;
using Twlas.Timing;
using Xunit.Abstractions;

namespace Twlas.Tests.Output;

/// <summary>What each format costs in the timing model, over 20 s of the <c>room</c> scenario's flight at 25 Hz.</summary>
public sealed class OutputCostTests(ITestOutputHelper log)
{
    private const double ConsoleCharacterUs = 11;

    [Theory]
    [InlineData("output=none", 0.1, 0.1)]
    [InlineData("output=twlas", 4, 4.5)]
    [InlineData("output=twlas\noutput_port=uart", 2.9, 3.5)]
    [InlineData("output=ardupilot", 7.2, 7.2)]
    [InlineData("output=px4", 7.2, 7.2)]
    [InlineData("output=nmea\norigin=47.4,8.5,488", 6.5, 7)]
    [InlineData("output=dwm1001", 2, 2)]
    [InlineData("output=dwm1001-lec", 6.5, 6.5)]
    [InlineData("raw_stamps=on", 27, 30)]
    public void A_round_stays_within_its_budget_and_allocates_nothing(string settings, double meanMs, double worstMs)
    {
        WriterRig rig = new(settings);
        List<double> costsMs = [];
        for (int round = 0; round < 505; round++)
        {
            Fly(rig, round * 0.04);
            Work work = Meter.Measure(() => rig.Writer.Write(rig.Fix, rig.Round)).Total;
            int characters = rig.Settings.OutputOnUart ? 0 : rig.TakeBytes().Length;
            rig.Idle(40);
            Assert.Equal(0, work.Allocations);
            costsMs.Add((work.Microseconds + (characters * ConsoleCharacterUs)) / 1000);
        }

        // The first rounds lay out lines and labels.
        costsMs.RemoveRange(0, 5);
        string figures = $"{settings.Replace('\n', ' ')}: mean {costsMs.Average():F2} ms, worst {costsMs.Max():F2} ms";
        log.WriteLine(figures);
        Assert.True(costsMs.Average() <= meanMs && costsMs.Max() <= worstMs, figures);
        Assert.Equal(0, rig.Writer.SkippedRounds);
    }

    [Theory]
    [InlineData("output=twlas")]
    [InlineData("output=px4")]
    [InlineData("output=dwm1001\noutput_port=uart")]
    public void Service_is_nearly_free_when_nothing_is_due(string settings)
    {
        WriterRig rig = new WriterRig(settings).Idle(10);
        rig.Writer.Service(rig.NowUs);
        Assert.InRange(Meter.Measure(() => rig.Writer.Service(rig.NowUs)).Microseconds, 1, 100);
    }

    [Fact]
    public void No_service_call_takes_over_3_ms_whatever_the_autopilot_sends()
    {
        WriterRig rig = new("output=px4\norigin=47.4,8.5");
        Random random = new(7);
        for (int step = 0; step < 3000; step++)
        {
            byte[] noise = new byte[random.Next(3) == 0 ? random.Next(20) : 0];
            random.NextBytes(noise);
            rig.Receive(step % 20 == 0 ? MavlinkBytes.TimesyncRequest(step) : noise);
            Work work = Meter.Measure(() => rig.Idle(1)).Total;
            Assert.InRange(work.Microseconds, 0, 3000);
            Assert.Equal(0, work.Allocations);
        }
    }

    [Fact]
    public void A_counter_line_takes_under_2_ms_once_its_name_is_known()
    {
        WriterRig rig = new();
        StatusWriter status = new(rig, 100);
        string[] names = [.. Enumerable.Range(0, 40).Select(i => $"counter_name_{i}")];
        Array.ForEach(names, name => status.Counter(name, 0));
        foreach (string name in names)
        {
            rig.TakeBytes();

            // A copy, as nanoCLR makes of a literal.
            Work work = Meter.Measure(() => status.Counter(new string(name), 12_345)).Total;
            Assert.InRange(work.Microseconds + (rig.TakeBytes().Length * ConsoleCharacterUs), 1, 2000);
            Assert.Equal(0, work.Allocations);
        }
    }

    private static void Fly(WriterRig rig, double seconds)
    {
        double a = 1.2 * seconds;
        (rig.Estimate.XMetres, rig.Estimate.VxMps) = ((float)(5 + (3.5 * Math.Sin(a))), (float)(4.2 * Math.Cos(a)));
        (rig.Estimate.YMetres, rig.Estimate.VyMps) = ((float)(4 + (1.5 * Math.Sin(2 * a))), (float)(3.6 * Math.Cos(2 * a)));
        (rig.Estimate.ZMetres, rig.Estimate.VzMps) = ((float)(1.5 + (0.5 * Math.Cos(a))), (float)(-0.6 * Math.Sin(a)));
        rig.Fix.NetworkTicks = (long)(seconds * Ticks.PerSecond);
        rig.Fix.BoardUs = rig.NowUs;
    }
}
