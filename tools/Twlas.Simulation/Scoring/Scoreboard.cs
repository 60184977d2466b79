using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;

namespace Twlas.Simulation.Scoring;

/// <summary>Watches a run and compares it with the truth, in memory that does not grow. Create it before the run starts.</summary>
internal sealed class Scoreboard
{
    private readonly NodeScore[] _scores;
    private readonly FixJudge[] _judges;

    public Scoreboard(Simulator simulator)
    {
        Simulator = simulator;
        _scores = [.. simulator.Nodes.Select(node => new NodeScore(simulator, node))];
        _judges = [.. simulator.Nodes.Select(node => new FixJudge(node, PrimaryOf(node)))];
        simulator.Worked += OnWorked;
        simulator.Air.Retired += OnFrame;
    }

    /// <summary>Raised for every round that a tag or listener concludes, with or without a position.</summary>
    public event Action<ScoredFix>? RoundConcluded;

    public Simulator Simulator { get; }

    public IReadOnlyList<NodeScore> Nodes => _scores;

    public Accuracy Tags { get; } = new();

    public Accuracy Listeners { get; } = new();

    public long Frames { get; private set; }

    /// <summary>Frames of any kind that shared the air with another.</summary>
    public long CollidedFrames { get; private set; }

    /// <summary>Beacons, requests and responses that shared the air with another of these, once settled.</summary>
    public long ScheduledCollisions { get; private set; }

    public long LateTransmissions => _scores.Sum(score => score.LateTransmissions);

    public long LateOnceSettled => _scores.Sum(score => score.LateOnceSettled);

    /// <summary>The slowest tag's, once settled; NaN with no tag.</summary>
    public double FixRateHz => _scores.Where(score => score.Node.Plan.Role == NodeRole.Tag).Select(score => score.FixRateHz).DefaultIfEmpty(double.NaN).Min();

    /// <summary>The first node with this id.</summary>
    public NodeScore this[int id] => _scores.First(score => score.Node.Id == id);

    /// <summary>Runs a scenario to its end.</summary>
    public static Scoreboard Run(Scenario scenario, Action<ScoredFix>? onRound = null, RunOptions? options = null)
    {
        Scoreboard board = new(new Simulator(scenario, options));
        board.RoundConcluded += onRound;
        board.Simulator.RunUntil(scenario.Seconds);
        return board;
    }

    private SimulatedNode? PrimaryOf(SimulatedNode node) =>
        Simulator.Nodes.FirstOrDefault(other => other.Plan.Role == NodeRole.Primary && other.Plan.Site == node.Plan.Site);

    private void OnWorked(SimulatedNode node)
    {
        int index = node.Antenna.Index;
        _scores[index].OnWorked();
        if (node.Plan.IsLocated && _judges[index].Look() is { } fix)
        {
            _scores[index].Add(fix);
            (node.Plan.Role == NodeRole.Tag ? Tags : Listeners).Add(fix);
            RoundConcluded?.Invoke(fix);
        }
    }

    private void OnFrame(Transmission frame, IReadOnlyList<Transmission> overlapping)
    {
        Frames++;
        if (overlapping.Count > 0)
        {
            CollidedFrames++;
            bool isSettled = TrueTime.ToSeconds(frame.StartTicks) >= Simulator.Scenario.SettledFromSeconds;
            ScheduledCollisions += isSettled && frame.IsScheduled() && overlapping.Any(FrameView.IsScheduled) ? 1 : 0;
        }
    }
}
