using Twlas.Settings;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Scenarios;

/// <summary>The scenarios that <c>twlas simulate</c> knows by name. Anchor 1 is the primary; tags count from 101 and listeners from 201.</summary>
internal static class BuiltIn
{
    public const int PrimaryId = 1;
    public const int TagId = 101;
    public const int ListenerId = 201;

    private const double Quarter = Math.PI / 2;

    public static Scenario Room { get; } = new()
    {
        Name = "room",
        Nodes =
        [
            .. Anchors(new(0, 0, 0), new(10, 0, 0), new(10, 8, 0), new(0, 8, 0), new(0, 0, 3), new(10, 0, 3), new(10, 8, 3), new(0, 8, 3)),
            new NodePlan(TagId, NodeRole.Tag, Trajectory.Sines(new(5, 4, 1.5), new(3.5, 1.5, 0.5), new(1.2, 2.4, 1.2), new(0, 0, Quarter))).WithSettings("rate_hz=10"),
        ],
    };

    public static Scenario RoomFast { get; } = Room.WithSettings(NodeRole.Tag, "rate_hz=max") with { Name = "room-fast" };

    public static Scenario FloorFast { get; } = new()
    {
        Name = "floor-fast",
        Nodes =
        [
            .. Anchors(new(0, 0, 2.5), new(20, 0, 2.5), new(20, 15, 2.5), new(0, 15, 2.5)),
            new NodePlan(TagId, NodeRole.Tag, Trajectory.Sines(new(10, 7.5, 1), new(7, 4, 0), new(0.35, 0.7, 0), default)).WithSettings("rate_hz=max", "height_m=1"),
        ],
    };

    /// <summary>The vehicle drives a circle of 250 m radius.</summary>
    public static Scenario Field { get; } = new Scenario
    {
        Name = "field",
        RangeMetres = double.PositiveInfinity,
        Nodes =
        [
            .. Anchors(new(-300, -300, 0), new(-300, 300, 0), new(300, 300, 0), new(300, -300, 0)),
            new NodePlan(TagId, NodeRole.Tag, Trajectory.Sines(default, new(250, 250, 0), new(0.2, 0.2, 0), new(Quarter, 0, 0))).WithSettings("rate_hz=10", "height_m=0", "motion=vehicle"),
        ],
    }.WithSettings(NodeRole.Primary, "slot_us=10000", "turnaround_us=10000");

    public static Scenario Crowd { get; } = new()
    {
        Name = "crowd",
        Seconds = 40,
        SettleSeconds = 10,
        Nodes =
        [
            .. Anchors([.. HallAnchors()]),
            .. Enumerable.Range(TagId, 20).Select(id => Walker(id, NodeRole.Tag).WithSettings("rate_hz=1")),
            .. Enumerable.Range(ListenerId, 10).Select(id => Walker(id, NodeRole.Listener)),
        ],
    };

    /// <summary>The restarts recur at unrelated periods, so a long run meets them in every combination.</summary>
    public static Scenario Hostile { get; } = (Room with { Name = "hostile", Seconds = 60 }).With(
        new LostFrames(0.1),
        new BlockedPaths(0.1),
        new WildStamps(0.01),
        new ForeignFrames(20, new Vector3D(14, 4, 1.5)),
        new PowerCut { Nodes = [3], StartSeconds = 10, EndSeconds = 12, EverySeconds = 37 },
        new PowerCut { Nodes = [6], StartSeconds = 21, EndSeconds = 21, EverySeconds = 71 },
        new PowerCut { Nodes = [PrimaryId], StartSeconds = 30, EndSeconds = 30, EverySeconds = 113 },
        new PowerCut { Nodes = [TagId], StartSeconds = 44, EndSeconds = 44, EverySeconds = 97 });

    public static IReadOnlyList<Scenario> All { get; } = [Room, RoomFast, FloorFast, Field, Crowd, Hostile];

    public static Scenario? Find(string name) => All.FirstOrDefault(scenario => scenario.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Anchors numbered from 1, the first of them the primary.</summary>
    public static IEnumerable<NodePlan> Anchors(params Vector3D[] positions) =>
        positions.Select((position, index) => new NodePlan(PrimaryId + index, index == 0 ? NodeRole.Primary : NodeRole.Anchor, Trajectory.Fixed(position)));

    /// <summary>A four-by-four grid of walls and pillars, alternately at knee height and under the roof, from the middle outwards.</summary>
    private static IEnumerable<Vector3D> HallAnchors() =>
        from column in (int[])[1, 2, 0, 3]
        from row in (int[])[1, 2, 0, 3]
        select new Vector3D(Math.Round(column * 40.0 / 3, 1), row * 10, (column + row) % 2 == 0 ? 6 : 0.5);

    /// <summary>Someone crossing the hall in loops at up to 1.6 m/s. The loops are the same for every seed.</summary>
    private static NodePlan Walker(int id, NodeRole role)
    {
        Dice dice = new(id);
        Vector3D reach = new(dice.Between(8, 18), dice.Between(6, 13), 0.03);
        Vector3D centre = new(dice.Between(reach.X + 1, 39 - reach.X), dice.Between(reach.Y + 1, 29 - reach.Y), dice.Between(1, 1.5));
        Vector3D pace = new(dice.Between(0.8, 1.2) / reach.X, dice.Between(0.7, 1.1) / reach.Y, 1);
        Vector3D phase = new Vector3D(dice.Uniform(), dice.Uniform(), dice.Uniform()) * Math.Tau;
        return new NodePlan(id, role, Trajectory.Sines(centre, reach, pace, phase)).WithSettings("motion=walking");
    }
}
