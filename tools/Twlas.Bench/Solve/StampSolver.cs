using Twlas.Analysis;
using Twlas.Estimation;

namespace Twlas.Bench.Solve;

/// <summary>
/// Runs the firmware's float solver on rounds given in seconds and in any frame. As a tag does in integers, it first
/// takes out what a float cannot hold: the bulk of the clock's offset and drift, and the site's distance from its origin.
/// </summary>
internal sealed class StampSolver
{
    public const double LightMps = 299_792_458;
    public const int MostAnchors = 64;

    /// <summary>A slope past any crystal's is noise, or a wild stamp.</summary>
    private const double LargestDrift = 1e-3;

    private readonly Round _round = new(MostAnchors);
    private readonly EstimatorKind _kind;
    private readonly double? _heightMetres;
    private Vector3D _originMetres;
    private double _offsetSeconds;
    private double _drift;

    /// <param name="options">The estimator's; its height and capacity are set here.</param>
    /// <param name="heightMetres">The tag's z, if it is known.</param>
    public StampSolver(EstimatorOptions options, double? heightMetres)
    {
        (options.HasHeight, options.HeightMetres, options.MostAnchors) = (heightMetres is not null, 0, MostAnchors);
        (_kind, _heightMetres) = (options.Kind, heightMetres);
        Estimator = SingleRoundEstimator.ForAnyExchange(options);
    }

    public SingleRoundEstimator Estimator { get; }

    /// <summary>Solves one round alone, with no guess.</summary>
    public Solution Solve(ReadOnlySpan<Stamps> stamps, Vector3D? velocityMps)
    {
        Estimator.Reset();
        return Restore(Estimator.Update(Reduce(stamps, velocityMps)));
    }

    /// <summary>Solves one round from a guess alone.</summary>
    public Solution SolveFrom(ReadOnlySpan<Stamps> stamps, Vector3D? velocityMps, Vector3D guessMetres)
    {
        Round round = Reduce(stamps, velocityMps);
        Vector3D guess = guessMetres - _originMetres;
        return Restore(Estimator.SolveFrom(round, (float)guess.X, (float)guess.Y, (float)guess.Z));
    }

    /// <summary>The round as the firmware takes it, with its first anchor at the origin of x and y. The instance is reused.</summary>
    public Round Reduce(ReadOnlySpan<Stamps> stamps, Vector3D? velocityMps)
    {
        Vector3D velocity = velocityMps ?? default;
        (_round.HasVelocity, _round.VxMps, _round.VyMps, _round.VzMps) = (velocityMps is not null, (float)velocity.X, (float)velocity.Y, (float)velocity.Z);
        _round.Count = stamps.Length;
        if (stamps.IsEmpty)
        {
            return _round;
        }

        _originMetres = stamps[0].AnchorMetres with { Z = _heightMetres ?? stamps[0].AnchorMetres.Z };
        bool rhoAlone = _kind == EstimatorKind.OneWay && !IsStaggered(stamps);
        (_offsetSeconds, _drift) = rhoAlone ? (-stamps[0].RhoSeconds, 0) : FitClock(stamps);
        for (int i = 0; i < stamps.Length; i++)
        {
            ref readonly Stamps row = ref stamps[i];
            Observation observation = _round.Observations[i];
            Vector3D anchor = row.AnchorMetres - _originMetres;
            (observation.AnchorXMetres, observation.AnchorYMetres, observation.AnchorZMetres) = ((float)anchor.X, (float)anchor.Y, (float)anchor.Z);
            observation.RhoMetres = (float)((row.RhoSeconds + _offsetSeconds + (_drift * row.RhoDelaySeconds)) * LightMps);
            observation.TauMetres = rhoAlone ? 0 : (float)((row.TauSeconds - _offsetSeconds - (_drift * row.TauDelaySeconds)) * LightMps);
            observation.RhoDelaySeconds = (float)row.RhoDelaySeconds;
            observation.TauDelaySeconds = (float)row.TauDelaySeconds;
            observation.RhoVarianceM2 = (float)(row.RhoSigmaMetres * row.RhoSigmaMetres);
            observation.TauVarianceM2 = (float)(row.TauSigmaMetres * row.TauSigmaMetres);
            observation.SyncVarianceM2 = (float)(row.SyncSigmaMetres * row.SyncSigmaMetres);
        }

        return _round;
    }

    private static bool IsStaggered(ReadOnlySpan<Stamps> stamps)
    {
        foreach (ref readonly Stamps row in stamps)
        {
            if (row.RhoDelaySeconds != 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The line through the first and last exchanges' offsets. Any line near the truth serves, since the solver corrects it.</summary>
    private static (double OffsetSeconds, double Drift) FitClock(ReadOnlySpan<Stamps> stamps)
    {
        (double firstSeconds, double firstOffsetSeconds) = Middle(stamps[0]);
        (double lastSeconds, double lastOffsetSeconds) = Middle(stamps[^1]);
        double slope = (lastOffsetSeconds - firstOffsetSeconds) / (lastSeconds - firstSeconds);
        double drift = Math.Abs(slope) < LargestDrift && Math.Abs(lastSeconds - firstSeconds) > 0.1 * Math.Abs(firstSeconds) ? slope : 0;
        return (firstOffsetSeconds - (drift * firstSeconds), drift);

        static (double, double) Middle(in Stamps row) => ((row.TauDelaySeconds + row.RhoDelaySeconds) / 2, (row.TauSeconds - row.RhoSeconds) / 2);
    }

    private Solution Restore(FixStatus status)
    {
        if (status != FixStatus.Ok)
        {
            return new Solution { Status = status };
        }

        Estimate estimate = Estimator.Estimate;
        return new Solution(
            status,
            _originMetres + new Vector3D(estimate.XMetres, estimate.YMetres, estimate.ZMetres),
            _offsetSeconds + (estimate.OffsetMetres / LightMps),
            Estimator.Problem.HoldsDrift ? null : (_drift + (estimate.DriftMps / LightMps)) * 1e6,
            _kind == EstimatorKind.OneWay ? null : new Vector3D(estimate.VxMps, estimate.VyMps, estimate.VzMps),
            Math.Sqrt(estimate.CovarianceXx + estimate.CovarianceYy + estimate.CovarianceZz));
    }
}
