namespace Twlas.Simulation.Physics;

/// <summary>Where an antenna truly is at each second of the run.</summary>
internal sealed class Trajectory(Func<double, Vector3D> positionAtSeconds)
{
    public static Trajectory Fixed(Vector3D position) => new(_ => position);

    /// <summary>Each axis swings about the centre on a sine of its own: circles, figures of eight, smooth wandering.</summary>
    public static Trajectory Sines(Vector3D centre, Vector3D amplitude, Vector3D radiansPerSecond, Vector3D phaseRadians) =>
        new(seconds => centre + new Vector3D(
            amplitude.X * Math.Sin((radiansPerSecond.X * seconds) + phaseRadians.X),
            amplitude.Y * Math.Sin((radiansPerSecond.Y * seconds) + phaseRadians.Y),
            amplitude.Z * Math.Sin((radiansPerSecond.Z * seconds) + phaseRadians.Z)));

    /// <summary>Straight lines between points at rising times; at rest before the first and after the last.</summary>
    public static Trajectory Through(double[] timesSeconds, Vector3D[] points) => new(seconds =>
    {
        int found = Array.BinarySearch(timesSeconds, seconds);
        int next = found >= 0 ? found : ~found;
        if (next == 0 || next == points.Length)
        {
            return points[Math.Min(next, points.Length - 1)];
        }

        double share = (seconds - timesSeconds[next - 1]) / (timesSeconds[next] - timesSeconds[next - 1]);
        return points[next - 1] + ((points[next] - points[next - 1]) * share);
    });

    public Vector3D PositionAt(double seconds) => positionAtSeconds(seconds);

    public Vector3D VelocityAt(double seconds)
    {
        const double HalfStepSeconds = 1e-3;
        return (PositionAt(seconds + HalfStepSeconds) - PositionAt(seconds - HalfStepSeconds)) * (0.5 / HalfStepSeconds);
    }
}
