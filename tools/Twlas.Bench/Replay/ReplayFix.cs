using Twlas.Estimation;

namespace Twlas.Bench.Replay;

/// <summary>A position's covariance, in square metres. A fixed height has none.</summary>
internal readonly record struct Spread(double Xx, double Xy, double Xz, double Yy, double Yz, double Zz)
{
    public double SigmaMetres => Math.Sqrt(Xx + Yy + Zz);

    /// <summary>Whether an error lies inside the 95 % ellipse, or with a free height the 95 % ellipsoid.</summary>
    public bool Covers(double x, double y, double? z)
    {
        double yGivenX = y - (Xy / Xx * x), yVariance = Yy - (Xy * Xy / Xx);
        double square = (x * x / Xx) + (yGivenX * yGivenX / yVariance);
        if (z is null || Zz == 0)
        {
            return square <= 5.991;
        }

        double yz = Yz - (Xy * Xz / Xx);
        double zGivenBoth = z.Value - (Xz / Xx * x) - (yz / yVariance * yGivenX);
        return square + (zGivenBoth * zGivenBoth / (Zz - (Xz * Xz / Xx) - (yz * yz / yVariance))) <= 7.815;
    }
}

/// <summary>The outcome of one replayed epoch or round. The numbers mean something only while <see cref="IsValid"/>.</summary>
internal sealed record ReplayFix(
    decimal TimeSeconds, FixStatus Status, double XMetres, double YMetres, double ZMetres, double VxMps, double VyMps, double VzMps,
    Spread Spread, double RangeBiasMetres, int AnchorsUsed, int ResetCount, IReadOnlyList<string> RejectedAnchors)
{
    /// <summary>The tag or listener, for a round from a node's log.</summary>
    public int? NodeId { get; init; }

    public bool IsValid => Status <= FixStatus.Coasting;

    public static ReplayFix Of(decimal timeSeconds, FixStatus status, Estimate e, IReadOnlyList<string> rejectedAnchors) => new(
        timeSeconds, status, e.XMetres, e.YMetres, e.ZMetres, e.VxMps, e.VyMps, e.VzMps,
        new Spread(e.CovarianceXx, e.CovarianceXy, e.CovarianceXz, e.CovarianceYy, e.CovarianceYz, e.CovarianceZz),
        e.RangeBiasMetres, e.AnchorsUsed, e.ResetCount, rejectedAnchors);
}
