using Twlas.Timing;

namespace Twlas.Tests.Timing;

public class TicksTests
{
    private const long Wrap = 1L << 40;

    [Theory]
    [InlineData(500, 200, 300)]
    [InlineData(200, 500, -300)]
    [InlineData(5, Wrap - 5, 10)]
    [InlineData(Wrap - 5, 5, -10)]
    [InlineData((Wrap / 2) - 1, 0, (Wrap / 2) - 1)]
    [InlineData(Wrap / 2, 0, -Wrap / 2)]
    public void Difference_takes_the_short_way_round(long later, long earlier, long expected) =>
        Assert.Equal(expected, Ticks.Difference(later, earlier));

    [Theory]
    [InlineData(7, (3 * Wrap) - 100, (3 * Wrap) + 7)]
    [InlineData(Wrap - 7, (3 * Wrap) + 100, (3 * Wrap) - 7)]
    public void Extend_crosses_the_wrap_both_ways(long stamp, long near, long expected) =>
        Assert.Equal(expected, Ticks.Extend(stamp, near));

    [Fact]
    public void A_wrap_lasts_the_data_sheets_17_2074_seconds() => Assert.Equal(172_074, Ticks.ToNanoseconds(Wrap) / 100_000);

    [Fact]
    public void Nanoseconds_convert_after_four_years_without_overflow()
    {
        const long Seconds = 4L * 365 * 86_400;
        Assert.Equal(Seconds * 1_000_000_000, Ticks.ToNanoseconds(Seconds * 128 * 499_200_000));
    }
}
