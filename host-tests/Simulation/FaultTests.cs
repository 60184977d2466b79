using System.Numerics;
using Twlas.Esp32.Host;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;
using Twlas.Simulation.Scenarios;
using Twlas.Tests.Simulation.Radio;

namespace Twlas.Tests.Simulation;

/// <summary>That each fault really strikes: a recovery test proves nothing otherwise.</summary>
public sealed class FaultTests
{
    private const int Trials = 2000;

    private static readonly Antenna Sender = new(0, 1, Trajectory.Fixed(default));
    private static readonly Antenna Hearer = new(1, 2, Trajectory.Fixed(new Vector3D(5, 0, 0)));

    [Fact]
    public void Stamps_carry_the_scenarios_noise() =>
        Assert.Equal(0.1, Math.Sqrt(Arrivals(0.1).Average(arrival => arrival.StampErrorMetres * arrival.StampErrorMetres)), 0.005);

    [Fact]
    public void Loss_takes_its_share_on_the_links_of_its_nodes_only()
    {
        Assert.Equal(0.1, Share(new LostFrames(0.1) { Nodes = [2] }, arrival => arrival.IsLost), 0.02);
        Assert.Equal(0, Share(new LostFrames(0.1) { Nodes = [3] }, arrival => arrival.IsLost));
    }

    [Fact]
    public void Wild_stamps_are_metres_wrong_either_way()
    {
        Assert.Equal(0.1, Share(new WildStamps(0.2), arrival => arrival.StampErrorMetres is >= 1 and <= 20), 0.02);
        Assert.Equal(0.1, Share(new WildStamps(0.2), arrival => arrival.StampErrorMetres is <= -1 and >= -20), 0.02);
    }

    [Fact]
    public void A_garbled_frame_differs_and_passes_its_FCS() =>
        Assert.Equal(1, Share(new GarbledFrames(1), arrival => Frames.IsIntact(arrival.Bytes) && !arrival.Bytes.SequenceEqual(arrival.Transmission.Bytes)));

    [Fact]
    public void A_blocked_spell_lengthens_both_directions_alike()
    {
        Propagation propagation = new(0, 100, [new BlockedPaths(1, SpellSeconds: 1000)], new Dice(1));
        double outwardMetres = propagation.Carry(new Transmission(Sender, 5, 1_000_000, new byte[12]), Hearer)!.StampErrorMetres;

        Assert.InRange(outwardMetres, 1e-6, 10);
        Assert.Equal(outwardMetres, propagation.Carry(new Transmission(Hearer, 5, 9_000_000, new byte[12]), Sender)!.StampErrorMetres);
    }

    [Fact]
    public void A_recorded_error_replaces_the_noise_and_a_missing_range_loses_the_frame()
    {
        Arrival[] arrivals = Arrivals(0.1, new RecordedRangeErrors(2, [0, 1], new Dictionary<int, double[]> { [1] = [0.25, double.NaN] }));

        Assert.All(arrivals[..990], arrival => Assert.Equal((0.25, false), (Math.Round(arrival.StampErrorMetres, 9), arrival.IsLost)));
        Assert.All(arrivals[1010..], arrival => Assert.True(arrival.IsLost));
    }

    [Fact]
    public void Corruption_shows_as_each_receive_error_and_as_an_empty_good_frame()
    {
        ChipRig rig = new(0, new CorruptFrames(1));
        (ChipHost sender, ChipHost receiver) = (rig.AddReady(), rig.AddReady(3));
        HashSet<long> outcomes = [];
        for (int frame = 0; frame < 60; frame++)
        {
            receiver.Send("81");
            receiver.Send("85");
            sender.Transmit();
            outcomes.Add(receiver.Status & 0x0401_D000);
            Assert.True((receiver.Status & 0x4000) == 0 || (receiver.Read(0x00, 0x4C, 2) & 0x7F) == 0);
        }

        Assert.Equal([1 << 12, 1 << 14, 1 << 15, 1 << 16, 1 << 26], outcomes.Order());
    }

    [Fact]
    public void Recurring_foreign_frames_fill_each_spell_and_no_gap()
    {
        ForeignFrames fault = new(100, default) { StartSeconds = 2, EndSeconds = 3, EverySeconds = 10 };
        IEnumerable<int> seconds = fault.Transmissions(new Dice(1)).Take(250).Select(frame => (int)TrueTime.ToSeconds(frame.MarkerTicks));

        Assert.Equal([2, 12, 22], seconds.Distinct());
    }

    [Fact]
    public void A_broken_bus_reads_all_ones_while_it_lasts()
    {
        SimulatedNode node = Board(new RadioAllOnes { EndSeconds = 1 });
        Assert.Equal(0xFFFFFFFF, ReadIdentity(node));

        node.Hardware.SleepThread(1000);
        Assert.Equal(0xDECA0302, ReadIdentity(node));
    }

    [Fact]
    public void SPI_bit_errors_come_at_their_rate()
    {
        SimulatedNode node = Board(new SpiBitErrors(0.001));
        int singleFlips = Enumerable.Range(0, 10_000).Count(_ => BitOperations.PopCount(ReadIdentity(node) ^ 0xDECA0302) == 1);

        Assert.InRange(singleFlips, 250, 370);
    }

    [Fact]
    public void A_hung_radio_needs_a_reset_after_the_fault_has_ended()
    {
        SimulatedNode node = Board(new RadioHang { EndSeconds = 1 });
        Assert.True(IsHungAfterReset());

        node.Hardware.SleepThread(1000);
        Assert.True(node.Chip.IsHung);
        Assert.False(IsHungAfterReset());

        bool IsHungAfterReset()
        {
            node.Hardware.DrivePin(27, PinDrive.Low);
            node.Hardware.DrivePin(27, PinDrive.Floating);
            node.Hardware.SleepThread(10);
            ReadIdentity(node);
            return node.Chip.IsHung;
        }
    }

    [Fact]
    public void A_radio_that_resets_itself_loses_its_registers()
    {
        SimulatedNode node = Board(new RadioReset { StartSeconds = 1 });
        node.Hardware.TransferSpi([0xC0, 0xB0, 0x78, 0x56], [], SpiCall.Words);
        Assert.Equal(0x5678, node.Chip.Peek(0x00, 0x2C, 2));

        node.Hardware.SleepThread(1000);
        ReadIdentity(node);
        Assert.Equal(0, node.Chip.Peek(0x00, 0x2C, 2));
    }

    [Fact]
    public void A_radio_on_other_pins_does_not_answer() => Assert.Equal(0u, ReadIdentity(Board(new LostFrames(0), new Wiring(new SpiPins(14, 12, 13, 15), 27))));

    [Fact]
    public void A_moved_anchor_is_elsewhere_while_the_primary_is_told_its_old_place()
    {
        Simulator simulator = new(BuiltIn.Room.With(new Moved(new Vector3D(0, 1, 0)) { Nodes = [2], EndSeconds = 1 }));

        Assert.Equal((new Vector3D(10, 1, 0), new Vector3D(10, 0, 0)), (simulator[2].Antenna.Path.PositionAt(0), simulator[2].Antenna.Path.PositionAt(1)));
        Assert.Contains("anchor.2=10,0,0\n", simulator[1].SettingsFile);
    }

    [Fact]
    public void A_warming_crystal_has_gone_63_percent_of_the_way_after_one_time_constant()
    {
        Simulator simulator = new(BuiltIn.FloorFast.WithEach(node => node with { CrystalPpm = 1, CrystalWander = 0 }).With(new CrystalWarming(5, 10) { StartSeconds = 2 }));
        simulator.RunUntil(1);

        Assert.Equal(1 + (5 * 0.632), 1e6 * simulator[2].Chip.Counter!.Crystal.RateErrorAt(TrueTime.FromSeconds(12)), 0.01);
    }

    private static double Share(LinkFault fault, Func<Arrival, bool> counts) => Arrivals(0, fault).Count(counts) / (double)Trials;

    /// <summary>A frame every millisecond.</summary>
    private static Arrival[] Arrivals(double noiseMetres, params ILinkDisturbance[] faults)
    {
        Propagation propagation = new(noiseMetres, 100, faults, new Dice(1));
        return [.. Enumerable.Range(0, Trials).Select(frame => propagation.Carry(new Transmission(Sender, 5, TrueTime.FromSeconds(frame / 1e3), Frames.Seal(new byte[20])), Hearer)!)];
    }

    private static SimulatedNode Board(Fault fault, Wiring? wiring = null)
    {
        NodePlan plan = NodePlan.At(1, NodeRole.Tag, 0, 0, 0) with { Wiring = wiring, Chip = _ => new ChipOptions() };
        SimulatedNode node = new Simulator(new Scenario { Nodes = [plan], Faults = [fault] })[1];
        node.Step(hardware => hardware.OpenSpi(Wiring.Makerfabs.Spi, 7_000_000));
        return node;
    }

    private static uint ReadIdentity(SimulatedNode node)
    {
        byte[] received = new byte[6];
        node.Hardware.TransferSpi([0x40, 0, 0, 0, 0, 0], received, SpiCall.Words);
        return BitConverter.ToUInt32(received, 2);
    }
}
