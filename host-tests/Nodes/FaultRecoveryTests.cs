using Twlas.Simulation.Faults;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;
using Xunit.Abstractions;

namespace Twlas.Tests.Nodes;

/// <summary>One fault at a time in <c>room</c>, at a strength that stops or nearly stops the fixes.</summary>
public class FaultRecoveryTests(ITestOutputHelper output)
{
    private const int Primary = BuiltIn.PrimaryId;
    private const int Anchor = 4;
    private const int TagId = BuiltIn.TagId;
    private const double StartSeconds = 2.5;

    /// <summary>A fault with no duration strikes once.</summary>
    private static readonly Dictionary<string, (Fault Fault, double Seconds)> _faults = new()
    {
        ["lost"] = (new LostFrames(1), 1.5),
        ["lost for long"] = (new LostFrames(1), 5),
        ["corrupt"] = (new CorruptFrames(0.7), 1.5),
        ["garbled"] = (new GarbledFrames(0.2), 1.5),
        ["repeated"] = (new RepeatedFrames(1), 1.5),
        ["repeated next round"] = (new RepeatedFrames(0.5, 0.1003), 1.5),
        ["delayed"] = (new DelayedFrames(0.5), 1.5),
        ["barely delayed"] = (new DelayedFrames(0.2, 2e-8), 1.5),
        ["foreign"] = (new ForeignFrames(1000, new Vector3D(12, 4, 1)), 1.5),
        ["unknown version"] = (new UnknownVersion(1), 1.5),
        ["wild stamps"] = (new WildStamps(0.1), 1.5),
        ["dead"] = (new PowerCut(), 1.5),
        ["restart"] = (new PowerCut(), 0),
        ["moved"] = (new Moved(new Vector3D(1.5, -1, 0)), 1.5),
        ["hang"] = (new RadioHang(), 1.5),
        ["brief hang"] = (new RadioHang(), 0.01),
        ["reset"] = (new RadioReset(), 0),
        ["all ones"] = (new RadioAllOnes(), 1.5),
        ["bit errors"] = (new SpiBitErrors(1e-4), 1.5),
        ["collector"] = (new CollectorPause(), 0),
        ["warming"] = (new CrystalWarming(5, 2), 1.5),
    };

    public static TheoryData<string, int> Cases()
    {
        TheoryData<string, int> cases = [];
        foreach ((string name, (Fault fault, _)) in _faults)
        {
            int[] victims = fault switch
            {
                ForeignFrames => [0],
                LinkFault or FrameFault => [0, Primary, TagId],
                Moved => [Primary, Anchor],
                _ => [Primary, Anchor, TagId],
            };
            Array.ForEach(victims, victim => cases.Add(name, victim));
        }

        return cases;
    }

    /// <param name="victim">0 is every node.</param>
    [Theory]
    [MemberData(nameof(Cases))]
    public void Good_fixes_resume_in_time_and_none_is_confidently_wrong(string name, int victim)
    {
        (Fault fault, double seconds) = _faults[name];
        double endSeconds = StartSeconds + seconds;
        double limitSeconds = victim == Primary && fault is PowerCut ? 5 : 2;
        Scenario scenario = BuiltIn.Room.With(fault with { Nodes = victim == 0 ? [] : [victim], StartSeconds = StartSeconds, EndSeconds = endSeconds });
        List<ScoredFix> fixes = [];

        Scoreboard board = Scoreboard.Run(scenario with { Seconds = endSeconds + limitSeconds + 1 }, fixes.Add);

        // Resumed means that the second from then on holds nine good fixes of the ten.
        double[] good = [.. fixes.Where(fix => fix.Status == FixStatus.Ok && fix.ErrorMetres < 0.5 && fix.Seconds > endSeconds).Select(fix => fix.ReadySeconds)];
        double resumedSeconds = good.FirstOrDefault(from => good.Count(at => at >= from && at < from + 1) >= 9, double.PositiveInfinity) - endSeconds;
        output.WriteLine($"resumed after {resumedSeconds:F2} s");
        Assert.InRange(resumedSeconds, 0, limitSeconds);
        Assert.Equal(0, board.Tags.ConfidentlyWrong);
        Assert.All(board.Simulator.Nodes, node => Assert.Null(node.LastFailure));
    }
}
