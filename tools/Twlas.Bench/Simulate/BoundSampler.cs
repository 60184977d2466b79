using Twlas.Analysis;
using Twlas.Estimation;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using TrueVector = Twlas.Simulation.Physics.Vector3D;

namespace Twlas.Bench.Simulate;

/// <summary>The Cramér-Rao bound of one round alone, as an RMS over the rounds that were on the air.</summary>
internal sealed record RoundBound(string Estimator, double PositionRmseM, double VelocityRmseMps, double ClockRmseNs);

/// <summary>Watches the air for the geometry and timing of the tags' rounds.</summary>
internal sealed class BoundSampler
{
    private const int MostRounds = 400;
    private const double NanosecondsPerMetre = 1e9 / 299_792_458.0;

    private readonly Simulator _simulator;
    private readonly Thinned<Transmission[]> _rounds = new(MostRounds);
    private readonly List<Transmission> _round = [];

    public BoundSampler(Simulator simulator)
    {
        _simulator = simulator;
        simulator.Air.Retired += (frame, _) => OnFrame(frame);
    }

    /// <summary>Null when no round determines a position, or the stamps have no Gaussian noise to bound.</summary>
    public RoundBound? Bound()
    {
        (Method Method, Prediction Prediction)[] bounds = [.. FullRounds().SelectMany(BoundOf)];
        if (bounds.Length == 0)
        {
            return null;
        }

        double velocityMps = Rms(bound => bound.VelocityRmseMps);
        return new RoundBound(
            Reporting.Options.NameOf(bounds[0].Method),
            Rms(bound => bound.PositionRmseMetres),
            velocityMps > 0 ? velocityMps : double.NaN,
            Rms(bound => bound.OffsetRmseMetres) * NanosecondsPerMetre);

        double Rms(Func<Prediction, double> figure) => Math.Sqrt(bounds.Average(bound => Math.Pow(figure(bound.Prediction), 2)));
    }

    private static Analysis.Vector3D Convert(TrueVector vector) => new(vector.X, vector.Y, vector.Z);

    // A round that lost many responses has a bound of metres, which would swamp the rest.
    private IEnumerable<Transmission[]> FullRounds() => _rounds.Items.GroupBy(round => round.Length).OrderBy(group => group.Key).TakeLast(1).SelectMany(group => group);

    private IEnumerable<(Method, Prediction)> BoundOf(Transmission[] round)
    {
        Transmission request = round[0];
        double noiseMetres = _simulator.Scenario.NoiseMetres;
        if (noiseMetres == 0 || _simulator.Scenario.Faults.Any(fault => fault is Simulation.Faults.RecordedRangeErrors)
            || _simulator.Nodes[request.Sender.Index].Settings is not { Role: NodeRole.Tag } settings)
        {
            yield break;
        }

        // The tracker has no one-round bound of its own: it solves Mode 2's unknowns with a prior on top.
        Method method = settings.Estimator.Kind switch
        {
            EstimatorKind.Mode1 => Method.Mode1,
            EstimatorKind.Stationary => Method.Stationary,
            EstimatorKind.OneWay => Method.OneWay,
            _ => Method.Mode2,
        };
        Exchange[] exchanges = [.. round.Skip(1).Select(response => new Exchange(Convert(response.Position), TrueTime.ToSeconds(response.MarkerTicks - request.MarkerTicks), noiseMetres))];
        Scene scene = new(exchanges, Convert(request.Position))
        {
            HeightKnown = settings.Estimator.HasHeight,
            VelocityMps = Convert(_simulator.Nodes[request.Sender.Index].Plan.Path.VelocityAt(TrueTime.ToSeconds(request.MarkerTicks))),
        };
        if (ErrorAnalysis.Bound(scene, method) is { } bound)
        {
            yield return (method, bound);
        }
    }

    private void OnFrame(Transmission frame)
    {
        FrameKind kind = frame.Kind();
        if (kind is FrameKind.Request or FrameKind.Beacon && _round.Count > 0)
        {
            _rounds.Add([.. _round]);
            _round.Clear();
        }

        // The primary makes requests too, to check its anchors.
        if ((kind == FrameKind.Request && _simulator.Nodes[frame.Sender.Index].Plan.IsLocated) || (kind == FrameKind.Response && _round.Count > 0))
        {
            _round.Add(frame);
        }
    }
}
