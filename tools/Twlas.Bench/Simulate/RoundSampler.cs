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

/// <summary>A busy pass of a node's loop, with the activity that took most of it.</summary>
internal sealed record Pass(SimulatedNode Node, long StartTicks, long EndTicks, Activity Mostly);

/// <summary>Watches the air for the geometry and timing of the tags' rounds, and keeps one stretch of it whole.</summary>
internal sealed class RoundSampler
{
    private const int MostRounds = 400;
    private const double NanosecondsPerMetre = 1e9 / 299_792_458.0;

    // Long enough to hold a round of a tag at 1 Hz and the beacon before it.
    private static readonly long StretchTicks = TrueTime.FromSeconds(1.5);

    private readonly Simulator _simulator;
    private readonly Thinned<Transmission[]> _rounds = new(MostRounds);
    private readonly List<Transmission> _round = [];
    private readonly List<Transmission> _frames = [];
    private readonly List<Pass> _passes = [];
    private readonly long _stretchStartTicks;

    public RoundSampler(Simulator simulator)
    {
        _simulator = simulator;
        _stretchStartTicks = TrueTime.FromSeconds(simulator.Scenario.SettledFromSeconds);
        simulator.Air.Retired += (frame, _) => OnFrame(frame);
        simulator.Worked += OnWorked;
    }

    /// <summary>Every frame of a stretch just after the network has settled.</summary>
    public IReadOnlyList<Transmission> Frames => _frames;

    /// <summary>The passes of that stretch.</summary>
    public IReadOnlyList<Pass> Passes => _passes;

    /// <summary>Null when no round determines a position, or the stamps have no Gaussian noise to bound.</summary>
    public RoundBound? Bound()
    {
        (Method Method, Prediction Prediction)[] bounds = [.. _rounds.Items.SelectMany(BoundOf)];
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

        // A round that lost many responses has a bound of metres, which would swamp the rest.
        if (round.Length == _rounds.Items.Max(other => other.Length) && ErrorAnalysis.Bound(scene, method) is { } bound)
        {
            yield return (method, bound);
        }
    }

    private bool IsInStretch(long trueTicks) => trueTicks >= _stretchStartTicks && trueTicks < _stretchStartTicks + StretchTicks;

    private void OnFrame(Transmission frame)
    {
        if (IsInStretch(frame.StartTicks))
        {
            _frames.Add(frame);
        }

        FrameKind kind = frame.Kind();
        if (kind is FrameKind.Request or FrameKind.Beacon && _round.Count > 0)
        {
            _rounds.Add([.. _round]);
            _round.Clear();
        }

        if (kind == FrameKind.Request || (kind == FrameKind.Response && _round.Count > 0))
        {
            _round.Add(frame);
        }
    }

    private void OnWorked(SimulatedNode node)
    {
        if (IsInStretch(node.Clock.NowTicks))
        {
            long[] ticks = node.Clock.PassTicks.ToArray();
            _passes.Add(new Pass(node, node.Clock.PassStartTicks, node.Clock.NowTicks, (Activity)Array.IndexOf(ticks, ticks.Max())));
        }
    }
}
