using MathNet.Numerics;
using Twlas.Simulation.Physics;

namespace Twlas.Tests.Simulation.Physics;

public sealed class CrystalTests
{
    // The figures were measured on the stamps of the seu-dw3000-pair and ghent-industrial recordings, noise included.
    [Theory]
    [InlineData(Crystal.RestlessWander, 0.05, 0.22, 0.1, 0.30)]
    [InlineData(Crystal.RestlessWander, 0.05, 0.22, 1, 7.0)]
    [InlineData(Crystal.RestlessWander, 0.05, 1, 0.1, 1.5)]
    [InlineData(Crystal.RestlessWander, 0.05, 1, 1, 11.2)]
    [InlineData(Crystal.QuietWander, 0.427, 2, 0.43, 0.24)]
    [InlineData(Crystal.QuietWander, 0.427, 2, 2.1, 0.87)]
    public void A_pair_defeats_a_straight_line_about_as_the_recorded_pairs_do(double wander, double stepSeconds, double windowSeconds, double aheadSeconds, double recordedNs)
    {
        const double StampNoiseNs = 0.1;
        Crystal one = new(3, wander, new Dice(1));
        Crystal other = new(-2, wander, new Dice(2));
        Dice noise = new(3);
        double[] window = [.. Enumerable.Range(0, (int)(windowSeconds / stepSeconds) + 1).Select(step => -step * stepSeconds)];
        double rmsNs = Math.Sqrt(Enumerable.Range(1, 1000).Average(trial =>
        {
            (double intercept, double slope) = Fit.Line(window, [.. window.Select(seconds => OffsetNs((3 * trial) + seconds))]);
            return Math.Pow(OffsetNs((3 * trial) + aheadSeconds) - intercept - (slope * aheadSeconds), 2);
        }));

        Assert.InRange(rmsNs / recordedNs, 0.8, 1.35);

        double OffsetNs(double seconds) =>
            ((one.LocalAt(TrueTime.FromSeconds(seconds)) - other.LocalAt(TrueTime.FromSeconds(seconds))) / 63.8976) + (StampNoiseNs * noise.Gaussian());
    }

    [Fact]
    public void A_steady_crystal_is_right_to_the_tick_after_eight_hours()
    {
        const long EightHoursTicks = 8 * 3600 * 63_897_600_000;

        // Adding up 1.7 million knots costs a fraction of a tick in rounding.
        Assert.InRange(new Crystal(20, 0, new Dice(1)).LocalAt(EightHoursTicks) - EightHoursTicks - (EightHoursTicks / 50_000), -2, 2);
    }

    [Fact]
    public void A_restless_crystal_stays_within_its_tolerance_and_can_be_inverted_a_wrap_ahead()
    {
        Crystal crystal = new(19.5, Crystal.RestlessWander, new Dice(4));
        for (int minute = 0; minute < 360; minute += 3)
        {
            long nowTicks = TrueTime.FromSeconds(60.0 * minute);
            long laterTicks = nowTicks + (1L << 40);
            Assert.InRange(crystal.TrueAt(crystal.LocalAt(laterTicks), nowTicks) - laterTicks, -1, 1);
            Assert.InRange(crystal.RateErrorAt(nowTicks), 19e-6, 20e-6);
        }
    }
}
