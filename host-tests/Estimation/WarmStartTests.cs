using Twlas.Analysis;
using Twlas.Estimation;
using Twlas.Metering;
using Twlas.Tests.Estimation.Support;
using Xunit.Abstractions;

namespace Twlas.Tests.Estimation;

/// <summary>Round after round, as on a tag: 2 ms slots, 10 Hz, and 0.1 m each of noise and sync error.</summary>
public class WarmStartTests(ITestOutputHelper output)
{
    private static readonly Exchange[] Exchanges = Sites.Exchanges(Sites.Room, 0.002, syncMetres: 0.1);

    [Theory]
    [InlineData(Method.Mode2, 1.3, 23)]
    [InlineData(Method.Mode1, 1.1, 21)]
    [InlineData(Method.Stationary, 1.1, 21)]
    [InlineData(Method.OneWay, 1.2, 23)]
    public void A_drone_is_followed_as_well_as_from_cold_in_fewer_iterations(Method method, double mostIterations, double mostMilliseconds)
    {
        const int Rounds = 1000;
        Random random = new(8);
        SingleRoundEstimator estimator = new(Drone(0, random).OptionsFor(method));
        double warmM2 = 0, coldM2 = 0, iterations = 0, microseconds = 0;
        for (int i = 0; i < Rounds; i++)
        {
            Trial trial = Drone(0.1 * i, random);
            Round round = Carried(trial);
            Work work = Meter.Measure(() => Assert.Equal(FixStatus.Ok, estimator.Update(round))).Total;
            Assert.Equal(0, work.Allocations);
            microseconds += work.Microseconds;
            iterations += estimator.Descent.Iterations;
            warmM2 += Math.Pow(trial.ErrorMetres(estimator.Estimate), 2);
            coldM2 += Math.Pow(trial.ErrorMetres(trial.Solve(method).Estimate), 2);
        }

        output.WriteLine($"{Math.Sqrt(warmM2 / Rounds):F4} m (cold {Math.Sqrt(coldM2 / Rounds):F4}), {iterations / Rounds:F2} iterations, {microseconds / Rounds / 1000:F1} ms");
        Assert.InRange(Math.Sqrt(warmM2 / coldM2), 0.9, 1.02);
        Assert.InRange(iterations / Rounds, 1, mostIterations);
        Assert.InRange(microseconds / Rounds / 1000, 1, mostMilliseconds);
    }

    [Fact]
    public void A_tag_carried_far_away_is_found_in_the_next_round()
    {
        Random random = new(9);
        SingleRoundEstimator estimator = new(Drone(0, random).OptionsFor(Method.Mode2));
        for (int i = 0; i < 100; i++)
        {
            Trial trial = new(new Scene(Exchanges, random.Within(new(-10, -10, 0.5), new(20, 20, 2.5))), offsetMetres: 1, driftMps: 10);
            Assert.Equal(FixStatus.Ok, estimator.Update(Carried(trial)));
            Assert.InRange(trial.ErrorMetres(estimator.Estimate), 0, 0.2);
        }
    }

    [Fact]
    public void A_failed_round_gives_no_clock_and_does_not_spoil_the_next()
    {
        Random random = new(10);
        SingleRoundEstimator estimator = new(Drone(0, random).OptionsFor(Method.Mode2));
        Assert.Equal(FixStatus.Ok, estimator.Update(Carried(Drone(0, random))));
        Round wild = Carried(Drone(0.1, random));
        wild.Observations[3].TauMetres += 80;

        Assert.NotEqual(FixStatus.Ok, estimator.Update(wild));
        Assert.False(estimator.Estimate.HasClock);

        Trial next = Drone(0.2, random);
        Assert.Equal(FixStatus.Ok, estimator.Update(Carried(next)));
        Assert.InRange(next.ErrorMetres(estimator.Estimate), 0, 0.6);
    }

    [Fact]
    public void When_only_the_ceiling_anchors_answer_the_geometry_is_checked_again()
    {
        Trial trial = Drone(0, new Random(11));
        SingleRoundEstimator estimator = trial.CreateEstimator(Method.Mode1);
        Assert.Equal(FixStatus.Ok, estimator.Update(Carried(trial)));
        Assert.Equal(FixStatus.CoplanarAnchors, estimator.Update(Carried(new Trial(trial.Scene with { Exchanges = Exchanges[4..] }))));
    }

    private static Trial Drone(double seconds, Random random)
    {
        double a = 1.2 * seconds;
        Scene scene = new(Exchanges, new(5 + (3.5 * Math.Sin(a)), 4 + (1.5 * Math.Sin(2 * a)), 1.5 + (0.5 * Math.Cos(a))))
        {
            VelocityMps = new Vector3D(3.5 * Math.Cos(a), 3 * Math.Cos(2 * a), -0.5 * Math.Sin(a)) * 1.2,
        };

        // The carried clock is out by the last round's error in drift.
        return new Trial(scene, random, offsetMetres: random.Between(-3, 3), driftMps: random.Between(-30, 30));
    }

    private static Round Carried(Trial trial)
    {
        Round round = trial.ToRound();
        (round.ElapsedSeconds, round.ClockCarried) = (0.1f, true);
        return round;
    }
}
