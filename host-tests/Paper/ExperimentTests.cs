using Twlas.Analysis;
using Twlas.Bench.Paper;

namespace Twlas.Tests.Paper;

/// <summary>
/// The paper's experiments at its own number of runs. The expected figures come from a separate
/// double-precision implementation of the paper, and from its Table II.
/// </summary>
public class ExperimentTests
{
    [Theory]
    [InlineData(Method.Mode1, 0.01, 0.771, 0.489)]
    [InlineData(Method.Mode1, 10, 0.771, 0.489)]
    [InlineData(Method.Mode2, 0.01, 1.012, 0.514)]
    [InlineData(Method.Mode2, 10, 1.012, 0.514)]
    [InlineData(Method.OneWay, 0.01, 1.057, 0.535)]
    [InlineData(Method.OneWay, 10, 1.057, 0.535)]
    public void The_error_is_within_2_percent_of_the_bound(Method method, double noiseMetres, double positionPerNoise, double offsetPerNoise)
    {
        AccuracyPoint point = new AccuracyExperiment(method) { NoiseMetres = noiseMetres }.Run(PaperResults.PaperRuns, seed: 31);
        AssertMatches(point, positionPerNoise * noiseMetres, offsetPerNoise * noiseMetres, 0.02);
        Assert.InRange(Claims.WorstDeparture([point]), 0, 0.02);
        Assert.Equal(method == Method.Mode2 ? 67 : 0, (point.VelocityRmseMps ?? 0) / noiseMetres, 1.5);
    }

    [Theory]
    [InlineData(5, 0, 0.077, 0.049)]
    [InlineData(5, 10, 0.095, 0.050)]
    [InlineData(5, 30, 0.183, 0.062)]
    [InlineData(5, 50, 0.289, 0.080)]
    [InlineData(10, 10, 0.135, 0.055)]
    [InlineData(10, 30, 0.343, 0.089)]
    [InlineData(10, 50, 0.562, 0.134)]
    [InlineData(20, 10, 0.236, 0.070)]
    [InlineData(20, 30, 0.673, 0.159)]
    [InlineData(20, 50, 1.116, 0.256)]
    public void Ignoring_the_motion_costs_what_the_reference_found(int slotMs, double speedMps, double positionMetres, double offsetMetres) => AssertMatches(
        new AccuracyExperiment(Method.Stationary) { SlotSeconds = slotMs / 1000.0, SpeedMps = speedMps }.Run(PaperResults.PaperRuns, seed: 32), positionMetres, offsetMetres, 0.03);

    [Theory]
    [InlineData(4, 0.090, 0.050)]
    [InlineData(12, 0.154, 0.057)]
    [InlineData(20, 0.236, 0.070)]
    public void A_wrong_velocity_costs_what_the_reference_found(double errorMps, double positionMetres, double offsetMetres) =>
        AssertMatches(new AccuracyExperiment(Method.Mode1) { VelocityErrorMps = errorMps }.Run(PaperResults.PaperRuns, seed: 33), positionMetres, offsetMetres, 0.03);

    [Theory]
    [InlineData(Method.Mode1)]
    [InlineData(Method.Mode2)]
    public void With_no_guess_at_least_99_99_percent_succeed(Method method) =>
        Assert.InRange(new SuccessExperiment(method, null).Run(100_000, seed: 34).SuccessPercent, 99.99, 100);

    [Fact]
    public void From_a_guess_200_m_off_mode_2_fails_about_as_often_as_the_papers()
    {
        SuccessPoint point = new SuccessExperiment(Method.Mode2, 200).Run(20_000, seed: 35);
        Assert.Equal(98.83, point.SuccessPercent, 0.8);
        Assert.True(point.Wrong > 0 && point.Refused > point.Wrong);
    }

    [Fact]
    public void The_error_is_stable_after_two_iterations_and_the_third_step_ends_them()
    {
        IReadOnlyList<IterationPoint> points = IterationExperiment.Run(Method.Mode2, 4000, seed: 36);
        Assert.InRange(points[0].PositionRmseM, 1, 50);
        Assert.All(points.Skip(1), point => Assert.Equal(0.1012, point.PositionRmseM, 0.004));
        Assert.Equal(3, points.First(point => point.StepM < IterationExperiment.ThresholdMetres).Iterations);
    }

    private static void AssertMatches(AccuracyPoint point, double positionMetres, double offsetMetres, double share)
    {
        Assert.Equal(0, point.Refused);
        Assert.Equal(1, point.PositionRmseM / positionMetres, share);
        Assert.Equal(1, point.OffsetRmseM / offsetMetres, share);
        Assert.Equal(1, point.PositionTheoryM / positionMetres, share);
        Assert.Equal(1, point.OffsetTheoryM / offsetMetres, share);
    }
}
