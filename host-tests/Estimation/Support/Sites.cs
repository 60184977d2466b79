using Twlas.Analysis;

namespace Twlas.Tests.Estimation.Support;

/// <summary>Anchor layouts, and scenes on them.</summary>
internal static class Sites
{
    public static readonly Vector3D[] Square = [new(-300, -300), new(-300, 300), new(300, 300), new(300, -300)];

    public static readonly Vector3D[] Room =
        [new(0, 0, 0), new(10, 0, 0), new(10, 8, 0), new(0, 8, 0), new(0, 0, 3), new(10, 0, 3), new(10, 8, 3), new(0, 8, 3)];

    public static readonly Vector3D[] Hall =
        [new(1, 2, 0.5), new(38, -1, 9), new(41, 27, 1.5), new(-2, 31, 11), new(19, 33, 0.2), new(22, -3, 4), new(18, 14, 12), new(30, 12, -1)];

    public static readonly Vector3D[] Ceiling = [new(0, 0, 4), new(6, -1, 4), new(11, 0, 4), new(10, 8, 4), new(4, 5, 4), new(0, 9, 4)];

    /// <summary>The anchors answer one slot apart. When staggered, each has a request of its own half a slot earlier.</summary>
    public static Exchange[] Exchanges(IEnumerable<Vector3D> anchors, double slotSeconds = 0.01, double noiseMetres = 0.1, double syncMetres = 0, bool staggered = false) =>
        [.. anchors.Select((anchor, i) => new Exchange(anchor, (i + 1) * slotSeconds, noiseMetres)
        {
            SyncNoiseMetres = syncMetres,
            RhoDelaySeconds = staggered ? (i + 0.5) * slotSeconds : 0,
        })];

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static Vector3D Within(this Random random, Vector3D low, Vector3D high) =>
        new(random.Between(low.X, high.X), random.Between(low.Y, high.Y), random.Between(low.Z, high.Z));

    /// <summary>A tag in the hall, whose anchors are moved by up to 2 m, with unequal noise and sync error.</summary>
    public static Scene IrregularScene(Random random, bool heightKnown, bool staggered = false)
    {
        IEnumerable<Vector3D> anchors = Hall.Select(anchor => anchor + random.Within(new(-2, -2, -0.5), new(2, 2, 0.5)));
        Exchange[] exchanges = [.. Exchanges(anchors, staggered: staggered).Select(exchange => exchange with
        {
            NoiseMetres = random.Between(0.05, 0.15),
            RhoNoiseMetres = random.Between(0.05, 0.15),
            SyncNoiseMetres = random.Between(0, 0.15),
        })];
        return new Scene(exchanges, random.Within(new(6, 5, 1), new(33, 25, 7)))
        {
            VelocityMps = random.Within(new(-10, -10, heightKnown ? 0 : -3), new(10, 10, heightKnown ? 0 : 3)),
            HeightKnown = heightKnown,
        };
    }
}
