using Twlas.Estimation;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;

namespace Twlas.Simulation.Scoring;

/// <summary>Notices each round that one node concludes, and finds the truth for the instant that it names.</summary>
internal sealed class FixJudge(SimulatedNode node, SimulatedNode? primary)
{
    // The 95 % points of chi-square with two and three degrees of freedom.
    private const double Limit2D = 5.9915;
    private const double Limit3D = 7.8147;

    private static readonly long LongestRoundTicks = TrueTime.FromSeconds(1);

    private Fix? _watched;
    private int _roundCount;

    // The primary's counter that the node's present epoch refers to, and the whole wraps between the two.
    private (int Epoch, SystemCounter Counter, long WrapTicks)? _network;

    /// <summary>The round concluded since the last call, or null.</summary>
    public ScoredFix? Look()
    {
        Fix? fix = node.Fix;
        if (fix != _watched)
        {
            (_watched, _roundCount) = (fix, 0);
        }

        if (fix is null || fix.RoundCount == _roundCount)
        {
            return null;
        }

        _roundCount = fix.RoundCount;
        return Score(fix);
    }

    /// <summary>Judges any fix of this node, such as one that an embedding program holds.</summary>
    public ScoredFix Score(Fix fix)
    {
        long nowTicks = node.Clock.NowTicks;
        long instantTicks = fix.IsValid ? InstantOf(fix.LocalTicks, nowTicks) : nowTicks;
        double seconds = TrueTime.ToSeconds(instantTicks);
        ScoredFix scored = new(node, fix.Status)
        {
            Seconds = seconds,
            ReadySeconds = TrueTime.ToSeconds(nowTicks),
            TruePosition = node.Antenna.Path.PositionAt(seconds),
            TrueVelocity = node.Plan.Path.VelocityAt(seconds),
        };
        if (!fix.IsValid)
        {
            return scored;
        }

        Estimate estimate = fix.Estimate;
        Vector3D position = new(estimate.XMetres, estimate.YMetres, estimate.ZMetres);
        return scored with
        {
            Position = position,
            Velocity = estimate.HasVelocity ? new Vector3D(estimate.VxMps, estimate.VyMps, estimate.VzMps) : null,
            SigmaMetres = Math.Sqrt(estimate.CovarianceXx + estimate.CovarianceYy + estimate.CovarianceZz),
            IsInside95 = IsInside95(position - scored.TruePosition, estimate),
            ClockErrorNs = ClockErrorTicks(fix, instantTicks) / TrueTime.TicksPerSecond * 1e9,
            AnchorsUsed = estimate.AnchorsUsed,
        };
    }

    // The Mahalanobis distance through an LDL' factorisation, which stops after y when z is fixed.
    internal static bool IsInside95(Vector3D error, Estimate estimate)
    {
        double dx = estimate.CovarianceXx;
        double lyx = estimate.CovarianceXy / dx;
        double dy = estimate.CovarianceYy - (lyx * lyx * dx);
        double ey = error.Y - (lyx * error.X);
        double horizontal = (error.X * error.X / dx) + (ey * ey / dy);
        if (estimate.CovarianceZz == 0)
        {
            return dx > 0 && dy > 0 && horizontal <= Limit2D;
        }

        double lzx = estimate.CovarianceXz / dx;
        double lzy = (estimate.CovarianceYz - (lzx * lyx * dx)) / dy;
        double dz = estimate.CovarianceZz - (lzx * lzx * dx) - (lzy * lzy * dy);
        double ez = error.Z - (lzx * error.X) - (lzy * ey);
        return dx > 0 && dy > 0 && dz > 0 && horizontal + (ez * ez / dz) <= Limit3D;
    }

    /// <summary>The radio may have been reset between the round and the end of the pass, so the counter before is tried too.</summary>
    private long InstantOf(long localTicks, long nowTicks) =>
        node.Chip.Counters.Select(counter => counter.TrueNearest(localTicks, node.Clock.PassStartTicks))
            .FirstOrDefault(trueTicks => trueTicks >= node.Clock.PassStartTicks - LongestRoundTicks && trueTicks <= nowTicks + LongestRoundTicks, nowTicks);

    private double ClockErrorTicks(Fix fix, long instantTicks)
    {
        if (primary is null || primary.Chip.Counters.Count == 0)
        {
            return double.NaN;
        }

        // Just after a restart a fix may still be in the old epoch, which is no error if it says so.
        if (_network?.Epoch != fix.NetworkEpoch)
        {
            SystemCounter counter = primary.Chip.Counters.MinBy(candidate => Math.Abs(SystemCounter.Centre(fix.NetworkTicks - candidate.CountAt(instantTicks))))!;
            long differenceTicks = fix.NetworkTicks - counter.CountAt(instantTicks);
            _network = (fix.NetworkEpoch, counter, differenceTicks - SystemCounter.Centre(differenceTicks));
        }

        return fix.NetworkTicks - _network.Value.Counter.CountAt(instantTicks) - _network.Value.WrapTicks;
    }
}
