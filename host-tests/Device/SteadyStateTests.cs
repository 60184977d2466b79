using System.Text.RegularExpressions;
using Twlas.Metering;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Scenarios;
using Xunit.Abstractions;

namespace Twlas.Tests.Device;

/// <summary>Memory once a network is running. The woven Core counts every allocation that its IL, which is the device's, would make on nanoCLR.</summary>
public sealed class SteadyStateTests(ITestOutputHelper output)
{
    private const int HeapLimitBytes = 40 * 1024;
    private const string Origin = "origin=51.5,-0.1,30";

    /// <summary>Long enough for one pass over the health lines, which fills their cache of names.</summary>
    private const double SettledSeconds = 5;
    private const double EndSeconds = 8;

    private static readonly string[][] TagSettings =
    [
        ["raw_stamps=on"],
        ["output=ardupilot", Origin, "estimator=mode1", "rate_hz=5"],
        ["output=px4", Origin, "estimator=mode2", "rate_hz=6"],
        ["output=nmea", Origin, "estimator=stationary"],
        ["output=dwm1001-lec", "estimator=one-way"],
    ];

    private static readonly Lazy<(Simulator Run, Dictionary<int, long> Settled)> Network = new(RunNetwork);

    [Fact]
    public void Core_allocates_at_start_up_and_then_not_at_all()
    {
        (Simulator run, Dictionary<int, long> settled) = Network.Value;

        Assert.All(run.Nodes, node =>
        {
            Assert.True(node.Counters!.Values[(int)Counter.Rounds] > 0, $"Node {node.Id} took no part.");
            Assert.NotEqual(0, settled[node.Id]);
            Assert.True(settled[node.Id] == CoreAllocations(node), $"Node {node.Id} allocated after saying: {string.Join(' ', Regex.Matches(node.ConsoleText, "note .*"))}");
        });
    }

    [Fact]
    public void Every_nodes_heap_stays_under_40_KB()
    {
        Assert.All(Network.Value.Run.Nodes, node =>
        {
            Assert.True(node.Board?.Node is not null, node.ConsoleText);
            int bytes = ManagedHeap.BytesOf(node.Board.Node);
            output.WriteLine($"{node.Plan.Role} {string.Join(' ', node.Plan.Settings)}: {bytes} bytes");
            Assert.InRange(bytes, 1, HeapLimitBytes);
        });
    }

    /// <summary>By nanoCLR's layout: an object is a header and a block a field, an array two blocks and its data.</summary>
    [Fact]
    public void The_heap_is_counted_in_blocks()
    {
        int statics = ManagedHeap.BytesOf(0);

        Assert.Equal(12 * (2 + 4), ManagedHeap.BytesOf(new float[10]) - statics);
        Assert.Equal(12 * (2 + 2 + 1 + 7), ManagedHeap.BytesOf(new[] { new Twlas.Protocol.SiteAnchor(), null }) - statics);
    }

    private static long CoreAllocations(SimulatedNode node) => node.Clock.Tally.Total.Allocations - node.Clock.Tally[Area.Board].Allocations;

    private static (Simulator, Dictionary<int, long>) RunNetwork()
    {
        Scenario scenario = BuiltIn.Room.WithSettings(NodeRole.Tag, "rate_hz=2")
            .With(TagSettings.Select((lines, index) => NodePlan.At(BuiltIn.TagId + 1 + index, NodeRole.Tag, 2 + index, 3, 1).WithSettings(["rate_hz=2", .. lines])))
            .With(NodePlan.At(BuiltIn.ListenerId, NodeRole.Listener, 3, 5, 1))
            .WithEach(node => node.WithSettings("health_s=1"))
            .With(new LostFrames(0.05), new WildStamps(0.02));
        Simulator run = new(scenario);
        run.RunUntil(SettledSeconds);
        Dictionary<int, long> settled = run.Nodes.ToDictionary(node => node.Id, CoreAllocations);
        run.RunUntil(EndSeconds);
        return (run, settled);
    }
}
