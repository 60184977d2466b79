using System.Reflection;
using Twlas.Metering;
using Twlas.Timing;
using Xunit.Sdk;

namespace Twlas.Tests.Metering;

public sealed class WeaverTests
{
    private static readonly Lazy<Type> Woven = new(() => WovenCopy.Of(typeof(WeaverSamples)));

    [Theory]
    [InlineData(0, 10)]
    [InlineData(100, 1110)]
    public void A_loop_is_counted_pass_by_pass(int limit, long instructions)
    {
        Assert.Equal(new Work(instructions, 0, 0, 0), Measure(nameof(WeaverSamples.SumBelow), limit));
        Assert.Equal(limit * (limit - 1) / 2, Invoke(nameof(WeaverSamples.SumBelow), limit));
    }

    [Fact]
    public void Calls_are_priced_by_the_timing_model()
    {
        Work work = Measure(nameof(WeaverSamples.CallBoth), -3);

        Assert.Equal(new Work(Instructions: 9, Calls: 2, LibraryCalls: 1, Allocations: 0), work);
        Assert.Equal(22.5 + 40 + 40, work.Microseconds);
    }

    [Fact]
    public void Arrays_boxes_literals_and_struct_copies_are_allocations()
    {
        Assert.Equal(3, Measure(nameof(WeaverSamples.ArrayBoxAndLiteral), 1).Allocations);
        Assert.Equal(105, Measure(nameof(WeaverSamples.CopyStruct), Guid.Empty).Microseconds);
    }

    [Fact]
    public void The_built_Core_charges_the_area_that_did_the_work()
    {
        Tally tally = Meter.Measure(() => Ticks.ToNanoseconds(12345));

        Assert.NotEqual(0, tally[Area.Timing].Instructions);
        Assert.Equal(tally.Total, tally[Area.Timing]);
    }

    [Fact]
    public void Another_threads_work_is_not_counted()
    {
        Thread other = new(() => Ticks.ToNanoseconds(12345));

        Tally tally = Meter.Measure(() =>
        {
            other.Start();
            other.Join();
        });

        Assert.Equal(default, tally.Total);
    }

    [Theory]
    [InlineData(nameof(WeaverSamples.Divide), 1f, 0f, "division by zero")]
    [InlineData(nameof(WeaverSamples.Divide), 0f, -0f, "division by zero")]
    [InlineData(nameof(WeaverSamples.Remainder), 1d, 0d, "division by zero")]
    [InlineData(nameof(WeaverSamples.Greater), float.NaN, 1f, "NaN")]
    [InlineData(nameof(WeaverSamples.Smaller), 1f, float.NaN, "NaN")]
    public void A_trap_throws_and_names_its_method(string method, object left, object right, string cause)
    {
        Assert.Throws<ArithmeticException>(() => Invoke(method, left, right));

        Assert.True(FloatTraps.Log.TryDequeue(out string? trap));
        Assert.Contains($"{cause} in WeaverSamples.{method}", trap, StringComparison.Ordinal);
    }

    [Fact]
    public void Guarded_operations_keep_their_operands_in_order()
    {
        Assert.Equal(0.25f, Invoke(nameof(WeaverSamples.Divide), 1f, 4f));
        Assert.Equal(true, Invoke(nameof(WeaverSamples.Greater), 2f, 1f));
        Assert.Equal(1f, Invoke(nameof(WeaverSamples.Smaller), 2f, 1f));
    }

    [Fact]
    public async Task A_trap_that_firmware_catches_on_another_thread_still_fails_the_test()
    {
        Assert.NotSame(FloatTraps.Unwatched, FloatTraps.Log);

        Assert.Equal(-1f, await Task.Run(() => Invoke(nameof(WeaverSamples.DivideOrMinusOne), 1f, 0f)));

        Assert.Throws<TrueException>(() => new FailOnFloatTrapsAttribute().After(null!));
        FloatTraps.Log.Clear();
    }

    private static Work Measure(string method, params object[] arguments) => Meter.Measure(() => Invoke(method, arguments)).Total;

    private static object? Invoke(string method, params object[] arguments) =>
        Woven.Value.GetMethod(method)!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);
}
