using System.Numerics;
using Twlas.Bench.Replay;
using Twlas.Estimation;
using Twlas.Estimation.Tracking;

namespace Twlas.Tests.Estimation.Tracking;

/// <summary>Makes rounds from the paper's two equations, in double precision, and plays the caller that keeps the clock.</summary>
internal sealed class TrackScene(Vector3[] anchors, Func<double, Vector3> path, int seed = 1)
{
    public static readonly Vector3[] RoomAnchors =
        [new(0, 0, 0), new(10, 0, 3), new(10, 8, 0), new(0, 8, 3), new(0, 0, 3), new(10, 0, 0), new(10, 8, 3), new(0, 8, 0)];

    public static readonly Vector3[] CeilingAnchors = [new(0, 0, 3), new(20, 0, 3), new(20, 15, 3), new(0, 15, 3)];

    private readonly Round round = new();
    private Tracker? tracker;
    private bool clockCarried;

    // The true clock less the caller's prediction.
    private double offsetMetres = 170, driftMps = -9000;

    public Random Random { get; } = new(seed);

    public EstimatorOptions Options { get; init; } = new();

    public Tracker Tracker => tracker ??= new Tracker(Options);

    public RoundKind Kind { get; init; } = RoundKind.TwoWay;

    public double PeriodSeconds { get; init; } = 0.1;

    public double FirstDelaySeconds { get; init; } = 0.003;

    public double SlotSeconds { get; init; } = 0.002;

    public double NoiseMetres { get; init; } = 0.1;

    /// <summary>Sync error that the anchors do not report.</summary>
    public double SyncErrorMetres { get; init; }

    public double RangeBiasMetres { get; init; }

    /// <summary>Drift variance gained per second: the restless recorded pair by default.</summary>
    public double WanderDensity { get; init; } = 12;

    public Vector3 Origin { get; init; }

    /// <summary>Whether an anchor answers, given its index.</summary>
    public Func<int, bool> Answers { get; set; } = _ => true;

    /// <summary>Spoils an observation, or the round, before the tracker sees it.</summary>
    public Action<Observation> Spoil { get; set; } = _ => { };

    public Action<Round> SpoilRound { get; set; } = _ => { };

    public double NowSeconds { get; private set; }

    public static Vector3 Drone(double t) => new((float)(5 + (3.5 * Math.Sin(1.2 * t))), (float)(4 + (1.5 * Math.Sin(2.4 * t))), (float)(1.5 + (0.5 * Math.Cos(1.2 * t))));

    public static Func<double, Vector3> Circle(Vector3 centre, double radiusMetres, double speedMps) =>
        t => centre + new Vector3((float)(radiusMetres * Math.Cos(speedMps * t / radiusMetres)), (float)(radiusMetres * Math.Sin(speedMps * t / radiusMetres)), 0);

    public static void Lengthen(Observation observation, double metres)
    {
        observation.RhoMetres += (float)metres;
        observation.TauMetres += (float)metres;
    }

    public double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - Random.NextDouble())) * Math.Cos(2 * Math.PI * Random.NextDouble());

    public Vector3 VelocityNow() => (path(NowSeconds + 0.005) - path(NowSeconds - 0.005)) / 0.01f;

    /// <summary>As after a radio restart: the caller has only a guess again.</summary>
    public void LoseClock() => (clockCarried, offsetMetres, driftMps) = (false, 250 * Gaussian() / 3, 6000 * Gaussian());

    public Round NextRound()
    {
        NowSeconds += PeriodSeconds;
        double kick = Gaussian() * Math.Sqrt(WanderDensity * PeriodSeconds);
        offsetMetres += clockCarried ? PeriodSeconds * (driftMps + (kick / 2) + (Gaussian() * Math.Sqrt(WanderDensity * PeriodSeconds / 12))) : 0;
        driftMps += kick;
        (round.Kind, round.ElapsedSeconds, round.ClockCarried, round.Count) = (Kind, (float)PeriodSeconds, clockCarried, 0);
        int[] asked = [.. Enumerable.Range(0, anchors.Length).OrderBy(i => anchors.Length > Round.Capacity ? Vector3.Distance(anchors[i], path(NowSeconds)) + (6 * Random.NextDouble()) : 0).Take(Round.Capacity)];
        for (int slot = 0; slot < asked.Length; slot++)
        {
            if (Answers(asked[slot]))
            {
                Observe(round.Observations[round.Count++], asked[slot], FirstDelaySeconds + (slot * SlotSeconds));
            }
        }

        SpoilRound(round);
        return round;
    }

    public TrackSample Absorb(FixStatus status)
    {
        Estimate e = Tracker.Estimate;
        clockCarried = e.HasClock;
        if (e.HasClock)
        {
            offsetMetres -= e.OffsetMetres;
            driftMps -= e.DriftMps;
        }

        Vector3 error = new Vector3(e.XMetres, e.YMetres, e.ZMetres) - Origin - path(NowSeconds);
        return new TrackSample(NowSeconds, ReplayFix.Of(0, status, e, []), error, new Vector3(e.VxMps, e.VyMps, e.VzMps) - VelocityNow(), offsetMetres, e.RejectedMask);
    }

    public TrackSample Step() => Absorb(Tracker.Update(NextRound()));

    public List<TrackSample> Run(double seconds) => [.. Enumerable.Range(0, (int)Math.Round(seconds / PeriodSeconds)).Select(_ => Step())];

    private void Observe(Observation o, int index, double delaySeconds)
    {
        Vector3 anchor = anchors[index];
        double sync = SyncErrorMetres * Gaussian();
        double outward = Vector3.Distance(anchor, path(NowSeconds)) + RangeBiasMetres + (NoiseMetres * Gaussian());
        double back = Vector3.Distance(anchor, path(NowSeconds + delaySeconds)) + RangeBiasMetres + (NoiseMetres * Gaussian());
        (o.SiteIndex, o.TauDelaySeconds, o.PowerRatio) = (index, (float)delaySeconds, 0);
        (o.AnchorXMetres, o.AnchorYMetres, o.AnchorZMetres) = (anchor.X + Origin.X, anchor.Y + Origin.Y, anchor.Z + Origin.Z);
        o.RhoMetres = (float)(Kind == RoundKind.Ranges ? back : outward - offsetMetres + sync);
        o.TauMetres = (float)(Kind == RoundKind.Ranges ? back : back + offsetMetres + (driftMps * delaySeconds) - sync);
        Spoil(o);
    }
}
