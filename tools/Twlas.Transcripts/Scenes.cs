using Twlas.SelfTest.Replay;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;

namespace Twlas.Transcripts;

/// <summary>The simulations that the self-test replays. They are short, because they must fit in its assembly.</summary>
internal static class Scenes
{
    private const int AnchorId = 2;
    private const int SleeperId = 102;
    private const int DiagnosticId = 300;
    private const long CounterTicks = 1L << 40;

    /// <summary>Every radio's counter wraps once the tag has its first fixes, and later it is deaf for a few responses.</summary>
    private static Scenario Room => (BuiltIn.Room with { Seconds = 3.3 })
        .With(NodePlan.At(BuiltIn.ListenerId, NodeRole.Listener, 3, 5, 1))
        .WithEach(node => node with { Chip = chip => chip with { CounterStartTicks = CounterTicks - TrueTime.FromSeconds(2.6) } })
        .With(new LostFrames(0.15) { Nodes = [BuiltIn.TagId], StartSeconds = 2.8 });

    /// <summary>Level anchors; one tag is told neither its height nor its side of them, and another sleeps between rounds.</summary>
    private static Scenario Ceiling => (BuiltIn.FloorFast with { Seconds = 4 })
        .WithSettings(NodeRole.Tag, "height_m=", "rate_hz=4")
        .With(NodePlan.At(SleeperId, NodeRole.Tag, 6, 5, 1).WithSettings("height_m=1", "rate_hz=2", "sleep=on"), NodePlan.At(DiagnosticId, NodeRole.Diagnostic, 3, 3, 1));

    private static Scenario Survey => new Scenario { Seconds = 1.5, Nodes = [.. BuiltIn.FloorFast.Nodes.Where(node => node.IsAnchor)] }
        .WithSettings(NodeRole.Primary, "survey=1,2,3,4");

    public static MemoryRecording Record() => new(
    [
        .. Record(Room, new()
        {
            [BuiltIn.TagId] = ("a tag, through a wrap and lost frames,", Happenings.Fixes | Happenings.Wrap | Happenings.LostFrame),
            [BuiltIn.ListenerId] = ("a listener", Happenings.Fixes),
            [AnchorId] = ("an anchor", Happenings.Rounds),
            [BuiltIn.PrimaryId] = ("the primary", Happenings.Rounds),
        }),
        .. Record(Ceiling, new()
        {
            [BuiltIn.TagId] = ("a tag under level anchors", Happenings.DegenerateGeometry),
            [SleeperId] = ("a sleeping tag", Happenings.Fixes | Happenings.Sleep),
            [DiagnosticId] = ("the diagnostic role", Happenings.None),
        }),
        .. Record(Survey, new()
        {
            [BuiltIn.PrimaryId] = ("a surveying primary", Happenings.Rounds),
            [AnchorId] = ("a surveying anchor", Happenings.Rounds),
        }),
    ]);

    private static IEnumerable<ushort[]> Record(Scenario scenario, Dictionary<int, (string Name, Happenings Happenings)> wanted)
    {
        Dictionary<int, Recorder> recorders = [];
        RunOptions options = new()
        {
            KeepsOutput = false,
            Decorate = (id, hardware) => wanted.TryGetValue(id, out (string Name, Happenings Happenings) part)
                ? recorders[id] = new Recorder(hardware, part.Name, part.Happenings)
                : hardware,
        };
        new Simulator(scenario, options).RunUntil(scenario.Seconds);
        return wanted.Keys.Select(id => recorders[id].Transcript);
    }
}
