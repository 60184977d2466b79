using System.Numerics;
using Twlas.Bench.Replay;

namespace Twlas.Tests.Estimation.Tracking;

/// <summary>One round's outcome beside the truth.</summary>
internal sealed record TrackSample(double Seconds, ReplayFix Fix, Vector3 ErrorMetres, Vector3 VelocityErrorMps, double ClockErrorMetres, int RejectedMask)
{
    public bool IsConfidentlyWrong => Fix.IsValid && ErrorMetres.Length() > 1 && Fix.Spread.SigmaMetres < 0.2;
}

/// <summary>The errors of the valid fixes in a run.</summary>
internal sealed record TrackScore(double ValidShare, double PositionMetres, double VelocityMps, double ClockNanoseconds, double CoveredShare)
{
    public static TrackScore Of(IReadOnlyList<TrackSample> run)
    {
        TrackSample[] valid = [.. run.Where(sample => sample.Fix.IsValid)];
        double Rms(Func<TrackSample, double> error) => Math.Sqrt(valid.Sum(sample => error(sample) * error(sample)) / valid.Length);
        return new TrackScore(
            (double)valid.Length / run.Count, Rms(s => s.ErrorMetres.Length()), Rms(s => s.VelocityErrorMps.Length()), Rms(s => s.ClockErrorMetres / 0.299792458),
            (double)valid.Count(s => s.Fix.Spread.Covers(s.ErrorMetres.X, s.ErrorMetres.Y, s.ErrorMetres.Z)) / valid.Length);
    }
}
