using System.Numerics;
using Twlas.Estimation;
using static Twlas.Tests.Estimation.Tracking.TrackScene;

namespace Twlas.Tests.Estimation.Tracking;

public sealed class TrackerAccuracyTests
{
    private static readonly Func<double, Vector3> FloorWalk = Circle(new Vector3(10, 7.5f, 1), 5, 1.5);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_drone_is_followed_within_the_targets_and_the_covariance_is_honest(int seed)
    {
        TrackScore score = TrackScore.Of(new TrackScene(RoomAnchors, Drone, seed).Run(60));

        Assert.InRange(score.ValidShare, 0.99, 1);
        Assert.InRange(score.PositionMetres, 0, 0.09);
        Assert.InRange(score.VelocityMps, 0, 0.85);
        Assert.InRange(score.ClockNanoseconds, 0, 0.15);
        Assert.InRange(score.CoveredShare, 0.9, 0.99);
    }

    [Fact]
    public void Sync_error_that_the_anchors_do_not_report_stays_out_of_the_position()
    {
        TrackScore clean = TrackScore.Of(new TrackScene(RoomAnchors, Drone).Run(60));
        TrackScore unsynced = TrackScore.Of(new TrackScene(RoomAnchors, Drone) { SyncErrorMetres = 0.5 }.Run(60));

        Assert.InRange(unsynced.PositionMetres, 0, 1.05 * clean.PositionMetres);

        // The mean of eight errors of 0.5 m is 0.59 ns.
        Assert.InRange(unsynced.ClockNanoseconds, 0.3, 0.6);
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.1)]
    [InlineData(0.5)]
    public void The_noise_is_measured(double noiseMetres)
    {
        TrackScene scene = new(RoomAnchors, Drone) { NoiseMetres = noiseMetres };

        scene.Run(60);

        Assert.Equal(noiseMetres, Math.Sqrt(scene.Tracker.Noise.StampVarianceM2), 0.15 * noiseMetres);
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(-0.3, true)]
    [InlineData(0.3, false)]
    public void A_common_range_bias_is_found_among_the_anchors(double biasMetres, bool clockCarried)
    {
        TrackScene scene = new(RoomAnchors, Drone) { RangeBiasMetres = biasMetres, SpoilRound = round => round.ClockCarried &= clockCarried };

        List<TrackSample> run = scene.Run(20);

        Assert.Equal(biasMetres, run[^1].Fix.RangeBiasMetres, 0.03);
        Assert.InRange(TrackScore.Of(run).PositionMetres, 0, 0.1);
    }

    [Fact]
    public void The_bias_is_held_outside_the_anchors_and_its_doubt_is_reported()
    {
        TrackScene scene = new(RoomAnchors, Circle(new Vector3(45, 4, 1), 5, 1)) { RangeBiasMetres = 0.3, Options = new() { HasHeight = true, HeightMetres = 1 } };

        List<TrackSample> run = scene.Run(30);

        Assert.Equal(run[0].Fix.RangeBiasMetres, run[^1].Fix.RangeBiasMetres);
        Assert.InRange(TrackScore.Of(run).CoveredShare, 0.9, 1);
    }

    [Theory]
    [InlineData(0, 0.07, 0.45)]
    [InlineData(5, 0.3, 6)]
    public void A_supplied_velocity_helps_and_a_wrong_one_does_not_lose_the_tag(float wrongByMps, double positionMetres, double velocityMps)
    {
        TrackScene scene = new(RoomAnchors, Drone);
        scene.SpoilRound = round =>
        {
            Vector3 v = scene.VelocityNow() + (0.2f * new Vector3((float)scene.Gaussian(), (float)scene.Gaussian(), (float)scene.Gaussian()));
            (round.HasVelocity, round.VxMps, round.VyMps, round.VzMps) = (true, v.X + wrongByMps, v.Y, v.Z);
        };

        List<TrackSample> run = scene.Run(30);

        TrackScore score = TrackScore.Of(run);
        Assert.InRange(score.ValidShare, 0.9, 1);
        Assert.InRange(score.PositionMetres, 0, positionMetres);
        Assert.InRange(score.VelocityMps, 0, velocityMps);
        Assert.DoesNotContain(run, sample => sample.IsConfidentlyWrong);
    }

    [Fact]
    public void Errors_that_last_are_not_claimed_to_average_out()
    {
        static IEnumerable<TrackSample> Run(int seed)
        {
            TrackScene scene = new(RoomAnchors, Circle(new Vector3(5, 4, 1), 2, 0.5), seed) { PeriodSeconds = 0.02, NoiseMetres = 0.04 };
            double[] biasesMetres = [.. RoomAnchors.Select(_ => 0.05 * scene.Gaussian())];
            scene.Spoil = o => Lengthen(o, biasesMetres[o.SiteIndex]);
            return scene.Run(30)[750..];
        }

        // Not 95 %: the part of the biases that looks like a shift of position shows in no residual.
        Assert.InRange(TrackScore.Of([.. Enumerable.Range(0, 12).SelectMany(Run)]).CoveredShare, 0.7, 1);
    }

    [Fact]
    public void The_fixed_preset_averages_a_still_tag_far_below_the_noise()
    {
        TrackScene scene = new(RoomAnchors, _ => new Vector3(3, 3, 1)) { Options = new() { Motion = Motion.Fixed } };

        Assert.InRange(TrackScore.Of(scene.Run(40)[100..]).PositionMetres, 0, 0.025);
    }

    [Fact]
    public void A_vehicle_at_50_metres_a_second_is_followed_through_slow_slots()
    {
        Vector3[] corners = [new(-300, -300, 0), new(-300, 300, 0), new(300, 300, 0), new(300, -300, 0)];
        TrackScene scene = new(corners, Circle(default, 250, 50)) { FirstDelaySeconds = 0.01, SlotSeconds = 0.01, Options = new() { HasHeight = true, Motion = Motion.Vehicle } };

        // One round with the velocity known has a bound of 0.077 m.
        Assert.InRange(TrackScore.Of(scene.Run(30)[10..]).PositionMetres, 0, 0.077);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 20)]
    [InlineData(true, 0.1)]
    [InlineData(true, 1)]
    public void Tags_and_listeners_walk_through_changing_anchors_with_no_restart(bool listens, double periodSeconds)
    {
        Vector3[] hall = [.. Enumerable.Range(0, 16).Select(k => new Vector3(k % 4 * 40 / 3f, k / 4 * 10, (k + (k / 4)) % 2 == 0 ? 0.5f : 6))];
        TrackScene scene = new(hall, Circle(new Vector3(20, 15, 1.2f), 12, 1.3))
        {
            Kind = listens ? RoundKind.Overheard : RoundKind.TwoWay,
            PeriodSeconds = periodSeconds,
            Options = new() { Motion = Motion.Walking },
        };

        TrackScore score = TrackScore.Of(scene.Run(200 * periodSeconds));

        Assert.InRange(score.ValidShare, 0.97, 1);
        Assert.InRange(score.PositionMetres, 0, 0.2);
        Assert.InRange(score.ClockNanoseconds, 0, 0.5);
        Assert.Equal(0, scene.Tracker.Estimate.ResetCount);
    }

    [Fact]
    public void Level_anchors_need_a_height_or_a_side()
    {
        List<TrackSample> Run(EstimatorOptions options) => new TrackScene(CeilingAnchors, FloorWalk) { Options = options }.Run(30);

        Assert.All(Run(new()), sample => Assert.Equal(FixStatus.CoplanarAnchors, sample.Fix.Status));
        Assert.InRange(TrackScore.Of(Run(new() { HasHeight = true, HeightMetres = 1 })).PositionMetres, 0, 0.07);
        Assert.InRange(TrackScore.Of(Run(new() { Side = PlaneSide.Below })).PositionMetres, 0, 0.25);
        Assert.All(Run(new() { Side = PlaneSide.Above }), sample => Assert.InRange(sample.Fix.ZMetres, 3, 7));
    }

    [Fact]
    public void Anchors_along_a_line_are_refused_by_name()
    {
        TrackScene scene = new([new(0, 0, 3), new(5, 0, 3), new(10, 0, 3), new(20, 0, 3)], FloorWalk) { Options = new() { HasHeight = true, HeightMetres = 1 } };

        Assert.All(scene.Run(1), sample => Assert.Equal(FixStatus.CollinearAnchors, sample.Fix.Status));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Floats_last_for_hours_with_the_origin_kilometres_away(bool listens)
    {
        TrackScene scene = new(RoomAnchors, Drone) { Kind = listens ? RoundKind.Overheard : RoundKind.TwoWay, Origin = new Vector3(5000, -7000, 900) };
        for (int round = 0; round < 72_000; round++)
        {
            scene.Step();
        }

        TrackScore score = TrackScore.Of(scene.Run(60));

        Assert.Equal(0, scene.Tracker.Estimate.ResetCount);
        Assert.InRange(score.PositionMetres, 0, listens ? 0.13 : 0.09);
        Assert.InRange(score.CoveredShare, 0.9, 0.995);
    }
}
