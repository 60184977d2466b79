using Twlas.Analysis;
using Twlas.Estimation;
using Twlas.Tests.Estimation.Support;

namespace Twlas.Tests.Estimation;

/// <summary>Measurements that are missing, wild or contradictory. A division by zero or a NaN in the firmware fails any of these.</summary>
public class BadRoundTests
{
    private static readonly Scene InRoom = new(Sites.Exchanges(Sites.Room, 0.002), new(3, 5, 1));

    [Fact]
    public void Mode_1_needs_a_velocity()
    {
        Trial trial = new(InRoom);
        Round round = trial.ToRound();
        round.HasVelocity = false;
        Assert.Equal(FixStatus.NoVelocity, trial.CreateEstimator(Method.Mode1).Update(round));
    }

    [Theory]
    [InlineData(Method.Mode2)]
    [InlineData(Method.Stationary)]
    public void Responses_with_no_delay_cannot_show_the_drift(Method method) =>
        Assert.Equal(FixStatus.WeakTiming, new Trial(InRoom with { Exchanges = Sites.Exchanges(Sites.Room, 0) }).Solve(method).Status);

    [Theory]
    [InlineData(float.PositiveInfinity, 0)]
    [InlineData(3e8f, 0)]
    [InlineData(5, -1)]
    public void An_unusable_number_is_named(float rhoMetres, float syncVarianceM2)
    {
        Trial trial = new(InRoom);
        Round round = trial.ToRound();
        (round.Observations[2].RhoMetres, round.Observations[2].SyncVarianceM2) = (rhoMetres, syncVarianceM2);
        Assert.Equal(FixStatus.InvalidMeasurement, trial.CreateEstimator(Method.Mode2).Update(round));
    }

    [Theory]
    [InlineData(Method.Mode2)]
    [InlineData(Method.Stationary)]
    public void A_blocked_path_widens_the_covariance_and_a_wild_one_is_refused(Method method)
    {
        Random random = new(13);
        for (int run = 0; run < 200; run++)
        {
            Trial trial = new(InRoom, random);
            int anchor = run % 8;
            double excessMetres = run < 160 ? random.Between(1, 5) : random.Between(15, 100);
            trial.Measured[anchor] += excessMetres;
            trial.Measured[8 + anchor] += excessMetres;

            (FixStatus status, Estimate e) = trial.Solve(method);

            Assert.True(status != FixStatus.Ok || run < 160);
            Assert.True(status != FixStatus.Ok || trial.ErrorMetres(e) < 4 * Math.Sqrt(e.CovarianceXx + e.CovarianceYy + e.CovarianceZz));
        }
    }

    [Theory]
    [ClassData(typeof(EveryProblem))]
    public void Random_rounds_end_in_a_finite_fix_or_a_reason(Method method, bool heightKnown, bool staggered)
    {
        Random random = new(14);
        HashSet<FixStatus> seen = [];
        Round round = new() { HasVelocity = true, ClockCarried = true, ElapsedSeconds = 0.1f };
        for (int batch = 0; batch < 40; batch++)
        {
            EstimatorOptions options = new()
            {
                Kind = Enum.Parse<EstimatorKind>(method.ToString()),
                HasHeight = heightKnown,
                Side = (PlaneSide)(batch % 3),
                NoiseMetres = MathF.Pow(10, random.Next(-3, 3)),
                InconsistentSigmas = batch % 2 == 0 ? 20 : 1e6f,
            };
            SingleRoundEstimator estimator = staggered || batch < 20 ? SingleRoundEstimator.ForAnyExchange(options) : new(options);
            for (int run = 0; run < 100; run++)
            {
                Scramble(round, random, staggered);
                FixStatus status = estimator.Update(round);
                seen.Add(status);
                Estimate e = estimator.Estimate;
                Assert.True(status != FixStatus.Ok || (float.IsFinite(e.XMetres + e.YMetres + e.ZMetres + e.VxMps + e.OffsetMetres + e.DriftMps + e.CovarianceZz) && e.CovarianceXx > 0));
            }
        }

        Assert.Superset(new HashSet<FixStatus> { FixStatus.TooFewAnchors, FixStatus.CollinearAnchors, FixStatus.NoConvergence }, seen);
    }

    /// <summary>Any scale from a millimetre to 10 km, and often small whole multiples of it, which make exact coincidences.</summary>
    private static void Scramble(Round round, Random random, bool staggered)
    {
        (float site, float stamps, float delays) = (MathF.Pow(10, random.Next(-3, 5)), MathF.Pow(10, random.Next(-3, 5)), MathF.Pow(10, random.Next(-7, 1)));
        bool whole = random.Next(2) == 0;
        round.Count = random.Next(9);
        round.VxMps = Draw(site);
        foreach (Observation o in round.Observations)
        {
            (o.AnchorXMetres, o.AnchorYMetres, o.AnchorZMetres) = (Draw(site), Draw(site), Draw(site));
            (o.RhoMetres, o.TauMetres, o.SyncVarianceM2) = (Draw(stamps), Draw(stamps), Math.Abs(Draw(stamps)));
            (o.RhoDelaySeconds, o.TauDelaySeconds) = (staggered ? Draw(delays) : 0, Draw(delays));
        }

        float Draw(float scale) => scale * (whole ? random.Next(-1, 2) : (float)random.Between(-1, 1));
    }
}
