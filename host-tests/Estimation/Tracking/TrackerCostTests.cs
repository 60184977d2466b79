using System.Numerics;
using Twlas.Estimation;
using Twlas.Metering;
using Xunit.Abstractions;
using static Twlas.Tests.Estimation.Tracking.TrackScene;

namespace Twlas.Tests.Estimation.Tracking;

/// <summary>The fix rate follows the longer rounds, so these hold the 90th percentile, in the timing model.</summary>
public sealed class TrackerCostTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("8 anchors, 3D", 15.0)]
    [InlineData("8 anchors, 3D, 5 Hz", 15.2)]
    [InlineData("4 anchors, fixed height", 11.7)]
    [InlineData("listener", 20)]
    [InlineData("supplied velocity", 22.5)]
    [InlineData("one blocked path", 21.5)]
    [InlineData("cold start", 52)]
    public void A_round_costs_no_more_than(string name, double milliseconds)
    {
        TrackScene scene = name switch
        {
            "8 anchors, 3D, 5 Hz" => new(RoomAnchors, Drone) { PeriodSeconds = 0.2, FirstDelaySeconds = 0.015, SlotSeconds = 0.006 },
            "4 anchors, fixed height" => new(CeilingAnchors, Circle(new Vector3(10, 7, 1), 5, 1.5)) { PeriodSeconds = 0.033, Options = new() { HasHeight = true, HeightMetres = 1 } },
            _ => new(RoomAnchors, Drone) { PeriodSeconds = 0.05, Kind = name == "listener" ? RoundKind.Overheard : RoundKind.TwoWay },
        };
        scene.Spoil = o => Lengthen(o, name == "one blocked path" && o.SiteIndex == 2 ? 1 : 0);
        scene.SpoilRound = round => (round.HasVelocity, round.VxMps, round.VyMps) = (name == "supplied velocity", scene.VelocityNow().X, scene.VelocityNow().Y);
        scene.Run(2);

        List<Work> costs = [];
        for (int i = 0; i < 400; i++)
        {
            if (name == "cold start")
            {
                scene.Tracker.Reset();
                scene.LoseClock();
            }

            Round round = scene.NextRound();
            FixStatus status = default;
            costs.Add(Meter.Measure(() => status = scene.Tracker.Update(round)).Total);
            scene.Absorb(status);
        }

        Work usual = costs.OrderBy(cost => cost.Microseconds).ElementAt(costs.Count * 9 / 10);
        output.WriteLine($"{name}: {usual.Microseconds / 1000:0.0} ms, {usual.Instructions} instructions");
        Assert.InRange(usual.Microseconds / 1000, 1, milliseconds);
        Assert.Equal(0, costs.Sum(cost => cost.Allocations));
    }
}
