using Twlas.Simulation.Engine;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;
using Twlas.Tests.Dw3000;
using Xunit.Abstractions;

namespace Twlas.Tests;

/// <summary>The public API, used as an embedding application would.</summary>
public class TagTests(ITestOutputHelper output)
{
    private const int TagId = BuiltIn.TagId;

    [Fact]
    public void The_public_surface_is_what_has_been_promised() =>
        Assert.Equal(
            ["Counter", "Fix", "FixStatus", "IBoard", "IOutputPort", "IRadioBus", "Tag"],
            typeof(Tag).Assembly.GetExportedTypes().Select(type => type.Name).Order(StringComparer.Ordinal));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Mode_1_needs_the_applications_velocity(bool feedsVelocity)
    {
        List<(FixStatus Status, double ErrorMetres)> rounds = [];

        Embed("estimator=mode1", 1, 4, (tag, node, _) =>
        {
            double seconds = TrueTime.ToSeconds(node.Clock.NowTicks);
            double fixSeconds = seconds - ((node.Hardware.ReadMicroseconds() - tag.Fix.BoardMicroseconds) * 1e-6);
            rounds.Add((tag.Fix.Status, (new Vector3D(tag.Fix.XMetres, tag.Fix.YMetres, tag.Fix.ZMetres) - node.Plan.Path.PositionAt(fixSeconds)).Length));
            Vector3D velocity = node.Plan.Path.VelocityAt(seconds);
            if (feedsVelocity)
            {
                tag.SetVelocity((float)velocity.X, (float)velocity.Y, (float)velocity.Z);
            }
        });

        Assert.InRange(rounds.Count, 25, 40);
        Assert.All(rounds.Skip(1), round => Assert.Equal(feedsVelocity ? FixStatus.Ok : FixStatus.NoVelocity, round.Status));
        Assert.Equal(feedsVelocity, rounds.Skip(1).All(round => round.ErrorMetres < 0.5));
    }

    [Fact]
    public void The_covariance_comes_in_the_documented_order_and_the_counters_count()
    {
        float[] covariance = new float[6];
        int rounds = 0;
        int counted = 0;

        Embed("height_m=1.5", 1, 2, (tag, _, _) =>
        {
            tag.Fix.CopyPositionCovariance(covariance);
            rounds++;
            counted = tag.GetCount(Counter.Rounds);
        });

        // At a fixed height xz, yz and zz are zero, which shows where each element went.
        Assert.Equal([0f, 0f, 0f], new[] { covariance[2], covariance[4], covariance[5] });
        Assert.InRange(covariance[1] * covariance[1], float.Epsilon, covariance[0] * covariance[3]);
        Assert.InRange(rounds, 10, 20);
        Assert.Equal(rounds, counted);
    }

    [Theory]
    [InlineData(1, 200)]
    [InlineData(3, 500)]
    public void Board_time_converts_to_network_time_within_the_stated_accuracy(double cpuScale, double limitUs)
    {
        List<double> errorsUs = [];

        Embed("rate_hz=5", cpuScale, 8, (tag, node, simulator) =>
        {
            long boardUs = node.Hardware.ReadMicroseconds();
            long trueNetworkTicks = simulator[BuiltIn.PrimaryId].Chip.Counters[0].CountAt(node.Clock.NowTicks);
            if (tag.TryToNetworkTime(boardUs, out long networkNs))
            {
                errorsUs.Add(Math.IEEERemainder((networkNs / 1000.0) - (trueNetworkTicks / 63_897.6), (1L << 40) / 63_897.6));
                Assert.True(tag.TryToBoardTime(networkNs, out long backUs));
                Assert.Equal(boardUs, backUs);
                Assert.False(tag.TryToNetworkTime(boardUs + 61_000_000, out _));
            }
        });

        output.WriteLine($"from {errorsUs.Min():F0} to {errorsUs.Max():F0} us");
        Assert.InRange(errorsUs.Count, 20, 40);
        Assert.All(errorsUs, error => Assert.InRange(error, -limitUs, limitUs));
    }

    [Theory]
    [InlineData("role=anchor\nid=2", "role must be tag or listener")]
    [InlineData("role=tag\nid=2\nrate_hz=fast", "line 3")]
    public void Wrong_settings_are_refused_with_the_cause(string settings, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => Unconnected(settings)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.NegativeInfinity)]
    [InlineData(1001f)]
    public void A_velocity_that_is_no_velocity_is_refused(float vyMps) =>
        Assert.Throws<ArgumentException>(() => Unconnected("role=tag\nid=2").SetVelocity(0, vyMps, 0));

    [Fact]
    public void Before_any_fix_there_is_no_position_and_no_network_time()
    {
        Tag tag = Unconnected("role=tag\nid=2");

        Assert.False(tag.Fix.IsValid);
        Assert.False(tag.TryToNetworkTime(0, out _));
    }

    private static Tag Unconnected(string settings) => new(settings, new ScriptedChip(), new ScriptedChip(), new Nodes.FuzzingRadio(0, false, false));

    private static void Embed(string setting, double cpuScale, double seconds, Action<Tag, SimulatedNode, Simulator> onRound)
    {
        Simulator? simulator = null;
        simulator = new Simulator((BuiltIn.Room with { CpuScale = cpuScale }).WithNode(TagId, plan => plan with
        {
            Program = hardware =>
            {
                DirectWiring wiring = new(hardware);
                Tag tag = new($"role=tag\nid={TagId}\noutput=none\n{setting}", wiring, wiring, wiring);
                return () =>
                {
                    if (tag.Poll())
                    {
                        onRound(tag, simulator![TagId], simulator);
                    }
                };
            },
        }));
        simulator.RunUntil(seconds);
    }
}
