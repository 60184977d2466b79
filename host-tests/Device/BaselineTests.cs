using Twlas.Estimation;
using Twlas.Metering;
using Twlas.SelfTest.Exercises;
using Twlas.Tests.Metering;
using Xunit.Abstractions;

namespace Twlas.Tests.Device;

public sealed class BaselineTests(ITestOutputHelper output)
{
    /// <summary>The self-test times this comparison on nanoCLR; here it is counted, so it runs everywhere.</summary>
    [Fact]
    public void The_textbook_iteration_takes_eight_times_the_firmwares_instructions()
    {
        IterationPair pair = new();
        Flight flight = new(new EstimatorOptions());
        flight.Advance();
        Type woven = WovenCopy.Of(typeof(TextbookIteration));
        object textbook = Activator.CreateInstance(woven, flight.Round)!;
        pair.StartTextbook();
        pair.Textbook.State.CopyTo((float[])woven.GetField(nameof(TextbookIteration.State))!.GetValue(textbook)!, 0);
        pair.StartFirmware();

        Work baseline = Meter.Measure(() => woven.GetMethod(nameof(TextbookIteration.Iterate))!.Invoke(textbook, null)).Total;
        Work firmware = Meter.Measure(pair.IterateFirmware).Total;

        output.WriteLine($"Textbook: {baseline}\nFirmware: {firmware}");
        Assert.InRange(firmware.Instructions, 1, baseline.Instructions / 8);
    }
}
