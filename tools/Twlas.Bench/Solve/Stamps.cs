using Twlas.Analysis;

namespace Twlas.Bench.Solve;

/// <summary>One anchor's row of a round, as the paper gives it: in seconds, with the whole clock offset still in it.</summary>
internal readonly record struct Stamps(Vector3D AnchorMetres, double RhoSeconds, double TauSeconds, double TauDelaySeconds)
{
    public double RhoDelaySeconds { get; init; }

    /// <summary>Standard deviations of the two stamps; 0 means the solver's.</summary>
    public double RhoSigmaMetres { get; init; }

    public double TauSigmaMetres { get; init; }

    public double SyncSigmaMetres { get; init; }
}

/// <summary>A round's answer in the caller's frame and clock. The numbers mean something only when the status is ok.</summary>
internal readonly record struct Solution(FixStatus Status, Vector3D PositionMetres, double OffsetSeconds, double? DriftPpm, Vector3D? VelocityMps, double SigmaMetres);
