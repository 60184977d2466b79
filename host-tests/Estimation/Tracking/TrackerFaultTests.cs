using System.Numerics;
using Twlas.Estimation;
using Twlas.Metering;
using static Twlas.Tests.Estimation.Tracking.TrackScene;

namespace Twlas.Tests.Estimation.Tracking;

public sealed class TrackerFaultTests
{
    [Theory]
    [InlineData(1.0)]
    [InlineData(-0.8)]
    [InlineData(-2.0)]
    [InlineData(30.0)]
    [InlineData(1e6)]
    public void A_wrong_range_is_named_from_the_cold_start_on_and_forgiven_afterwards(double errorMetres)
    {
        TrackScene scene = new(RoomAnchors, Drone) { Spoil = o => Lengthen(o, o.SiteIndex == 5 ? errorMetres : 0) };

        List<TrackSample> faulty = scene.Run(10);
        scene.Spoil = _ => { };
        List<TrackSample> mended = scene.Run(3)[10..];

        Assert.InRange(faulty.Count(sample => sample.RejectedMask == 1 << 5), 90, 100);
        Assert.InRange(TrackScore.Of(faulty).PositionMetres, 0, 0.12);
        Assert.InRange(mended.Count(sample => sample.RejectedMask != 0), 0, 2);
    }

    [Fact]
    public void An_anchor_far_out_of_sync_keeps_its_range_and_loses_its_say_in_the_clock()
    {
        TrackScene scene = new(RoomAnchors, Drone)
        {
            Spoil = o => (o.RhoMetres, o.TauMetres) = o.SiteIndex == 2 ? (o.RhoMetres + 40, o.TauMetres - 40) : (o.RhoMetres, o.TauMetres),
        };

        List<TrackSample> run = scene.Run(20);

        Assert.InRange(run.Count(sample => sample.RejectedMask != 0), 0, 6);
        Assert.InRange(TrackScore.Of(run).ClockNanoseconds, 0, 0.2);
    }

    [Fact]
    public void Responses_delayed_alike_set_neither_clock_nor_position()
    {
        TrackScene scene = new(RoomAnchors, Drone);
        scene.Run(2);
        scene.Spoil = o => o.TauMetres += o.SiteIndex < 6 ? 150_000 : 0;

        Assert.All(scene.Run(2).Where(sample => sample.Fix.IsValid), sample =>
        {
            Assert.InRange(sample.ClockErrorMetres, -2, 2);
            Assert.InRange(sample.ErrorMetres.Length(), 0, 3);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_tag_carried_elsewhere_is_found_within_a_second_and_says_so(bool listens)
    {
        TrackScene scene = new(RoomAnchors, t => t < 5.05 ? new Vector3(2, 2, 1) : new Vector3(8, 5, 2)) { Kind = listens ? RoundKind.Overheard : RoundKind.TwoWay };

        List<TrackSample> run = scene.Run(8);

        Assert.DoesNotContain(run, sample => sample.Fix.IsValid && sample.ErrorMetres.Length() > 1);
        Assert.All(run[60..], sample => Assert.Equal((FixStatus.Ok, 1), (sample.Fix.Status, sample.Fix.ResetCount)));
    }

    [Fact]
    public void A_sudden_dash_after_a_long_rest_is_followed_with_no_restart()
    {
        TrackScene scene = new(RoomAnchors, t => new Vector3((float)(5 - (3 * Math.Cos(Math.PI * Math.Clamp(t - 30, 0, 1)))), 3, 1));

        List<TrackSample> run = scene.Run(33);

        Assert.All(run[290..], sample => Assert.True(sample.Fix.IsValid && sample.ErrorMetres.Length() < 0.4, $"{sample}"));
        Assert.Equal(0, run[^1].Fix.ResetCount);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void With_too_few_anchors_it_coasts_with_growing_uncertainty_then_gives_no_fix(int anchorsLeft)
    {
        TrackScene scene = new(RoomAnchors, Circle(new Vector3(5, 4, 1), 3, 1)) { Options = new() { Motion = Motion.Walking } };
        scene.Run(10);
        scene.Answers = anchor => anchor < anchorsLeft;

        List<TrackSample> outage = scene.Run(3);
        scene.Answers = _ => true;

        TrackSample[] coasted = [.. outage.TakeWhile(sample => sample.Fix.Status == FixStatus.Coasting)];
        Assert.InRange(coasted.Length, 5, 10);
        Assert.InRange(coasted[^1].Fix.Spread.SigmaMetres / coasted[0].Fix.Spread.SigmaMetres, 1.5, 20);
        Assert.All(coasted, sample => Assert.InRange(sample.ErrorMetres.Length(), 0, 3 * sample.Fix.Spread.SigmaMetres));
        Assert.All(outage[11..], sample => Assert.Equal(FixStatus.TooFewAnchors, sample.Fix.Status));
        Assert.Equal(FixStatus.Ok, scene.Step().Fix.Status);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_lost_clock_is_found_in_one_round_and_the_track_goes_on(bool listens)
    {
        TrackScene scene = new(RoomAnchors, Drone) { Kind = listens ? RoundKind.Overheard : RoundKind.TwoWay };
        scene.Run(5);

        scene.LoseClock();
        TrackSample next = scene.Step();

        Assert.Equal((FixStatus.Ok, 0), (next.Fix.Status, next.Fix.ResetCount));
        Assert.InRange(next.ErrorMetres.Length(), 0, 0.5);
        Assert.InRange(next.ClockErrorMetres, -0.5, 0.5);
    }

    [Fact]
    public void After_seconds_of_nonsense_the_accuracy_returns()
    {
        TrackScene scene = new(RoomAnchors, Drone);
        scene.Run(5);
        scene.Spoil = o => Lengthen(o, 20 * scene.Random.NextDouble());
        scene.Run(3);
        scene.Spoil = _ => { };

        List<TrackSample> after = scene.Run(15)[50..];

        Assert.InRange(TrackScore.Of(after).PositionMetres, 0, 0.11);
        Assert.InRange(after.Average(sample => sample.Fix.Spread.SigmaMetres), 0, 0.15);
    }

    [Fact]
    public void A_reset_forgets_the_position_and_keeps_the_bias()
    {
        TrackScene scene = new(RoomAnchors, Drone) { RangeBiasMetres = 0.4 };
        scene.Run(10);

        scene.Tracker.Reset();
        TrackSample next = scene.Step();

        Assert.Equal((FixStatus.Ok, 1), (next.Fix.Status, next.Fix.ResetCount));
        Assert.Equal(0.4, next.Fix.RangeBiasMetres, 0.03);
    }

    [Theory]
    [InlineData(20, 60, 0.2)]
    [InlineData(300, 2, 0.3)]
    public void Loss_blocked_paths_and_wild_stamps_give_no_confident_wrong_fix(int runs, double seconds, double positionMetres)
    {
        List<TrackSample> all = [.. Enumerable.Range(0, runs).SelectMany(seed => Hostile(seed).Run(seconds))];

        TrackScore score = TrackScore.Of(all);
        Assert.DoesNotContain(all, sample => sample.IsConfidentlyWrong);
        Assert.InRange(score.ValidShare, 0.93, 1);
        Assert.InRange(score.PositionMetres, 0, positionMetres);
    }

    /// <summary>The desktop build throws on a float division by zero or a comparison with NaN, as the board would misbehave.</summary>
    [Fact]
    public void Any_finite_round_gives_finite_numbers_within_the_time_budget()
    {
        for (int seed = 0; seed < 84; seed++)
        {
            TrackScene scene = new(seed % 5 == 0 ? CeilingAnchors : RoomAnchors, Drone, seed)
            {
                Kind = (RoundKind)(seed % 3),
                Options = new() { HasHeight = seed % 4 == 0, Side = (PlaneSide)(seed / 3 % 3), Motion = (Motion)(seed / 7 % 4), NoiseMetres = seed % 11 == 0 ? 0.001f : 0.1f },
            };
            double share = scene.Random.NextDouble();
            float Wild(double decades) => scene.Random.NextDouble() < share * share ? (float)(Math.Pow(10, (decades + 2) * scene.Random.NextDouble()) / 100 * scene.Gaussian() / 4) : 0;
            scene.Answers = _ => scene.Random.NextDouble() > share / 2;
            scene.Spoil = o =>
            {
                (o.RhoMetres, o.TauMetres) = (Math.Clamp(o.RhoMetres + Wild(6), -1e6f, 1e6f), Math.Clamp(o.TauMetres + Wild(6), -1e6f, 1e6f));
                (o.TauDelaySeconds, o.SyncVarianceM2, o.PowerRatio) = (o.TauDelaySeconds + Wild(-1), Math.Abs(Wild(1)), Math.Abs(Wild(2)));
            };
            scene.SpoilRound = round => (round.ElapsedSeconds, round.HasVelocity, round.VxMps) = (Math.Max(0, 0.1f + Wild(4)), Wild(0) != 0, Wild(3));

            Estimator tracker = scene.Tracker;
            for (int i = 0; i < 200; i++)
            {
                Round round = scene.NextRound();
                FixStatus status = default;
                Tally cost = Meter.Measure(() => status = tracker.Update(round));
                TrackSample sample = scene.Absorb(status);

                Assert.InRange(cost.Microseconds, 0, 200_000);
                Assert.Equal(0, cost.Total.Allocations);
                Assert.True(double.IsFinite(sample.ClockErrorMetres), $"seed {seed}: {sample}");
                Assert.True(!sample.Fix.IsValid || (float.IsFinite(sample.ErrorMetres.Length()) && sample.Fix.Spread.SigmaMetres > 0), $"seed {seed}: {sample}");
            }
        }
    }

    /// <summary>A fifth of the responses lost, paths blocked a tenth of the time in spells, and one stamp in a hundred wild.</summary>
    private static TrackScene Hostile(int seed)
    {
        TrackScene scene = new(RoomAnchors, t => Drone(t + seed), seed);
        Random random = scene.Random;
        double[] detoursMetres = new double[RoomAnchors.Length];
        scene.Answers = _ => random.NextDouble() > 0.19;
        scene.Spoil = o =>
        {
            if (scene.NowSeconds < 0.15 || random.NextDouble() < 0.1)
            {
                detoursMetres[o.SiteIndex] = random.NextDouble() < 0.1 ? -0.5 * Math.Log(1 - random.NextDouble()) : 0;
            }

            Lengthen(o, detoursMetres[o.SiteIndex]);
            o.PowerRatio = random.NextDouble() < (detoursMetres[o.SiteIndex] > 0 ? 0.66 : 0.13) ? 6 : 2;
            o.RhoMetres += WildMetres();
            o.TauMetres += WildMetres();
        };
        return scene;

        float WildMetres() => random.NextDouble() < 0.01 ? (float)Math.Pow(10, 6 * random.NextDouble()) * ((2 * random.Next(2)) - 1) : 0;
    }
}
