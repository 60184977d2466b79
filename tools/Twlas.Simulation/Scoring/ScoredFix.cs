using Twlas.Simulation.Engine;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Scoring;

/// <summary>The outcome of one round beside the truth. Without a valid status only the times and the truth mean anything.</summary>
internal sealed record ScoredFix(SimulatedNode Node, FixStatus Status)
{
    public bool IsValid => Status is FixStatus.Ok or FixStatus.Coasting;

    /// <summary>The instant that the fix describes.</summary>
    public double Seconds { get; init; }

    /// <summary>When the firmware had finished with it, output included.</summary>
    public double ReadySeconds { get; init; }

    public Vector3D Position { get; init; }

    public Vector3D TruePosition { get; init; }

    /// <summary>Null if the estimator assumes the tag is at rest.</summary>
    public Vector3D? Velocity { get; init; }

    public Vector3D TrueVelocity { get; init; }

    /// <summary>The square root of the reported covariance's trace.</summary>
    public double SigmaMetres { get; init; }

    /// <summary>Whether the truth lies in the ellipsoid, or at a fixed height the ellipse, that the covariance gives 95 %.</summary>
    public bool IsInside95 { get; init; }

    /// <summary>The fix's network time less the primary's counter at that instant; NaN without a primary.</summary>
    public double ClockErrorNs { get; init; }

    public int AnchorsUsed { get; init; }

    public double ErrorMetres => (Position - TruePosition).Length;

    public bool IsConfidentlyWrong => IsValid && ErrorMetres > 1 && SigmaMetres < 0.2;
}
