using Twlas.Simulation.Faults;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;

namespace Twlas.Tests.Simulation.Radio;

/// <summary>Sending and receiving between chip models, against the figures in Qorvo's documents.</summary>
public sealed class ChipRadioTests
{
    private const long FrameTimeout = 1 << 17;

    private readonly ChipRig _rig = new();

    [Theory]
    [InlineData(12, 178.4)]
    [InlineData(41, 208.1)]
    [InlineData(48, 221.5)]
    [InlineData(127, 314.8)]
    public void Air_time_matches_the_published_table(int length, double microseconds) =>
        Assert.Equal(microseconds, TrueTime.ToMicroseconds(Frames.BeforeMarkerTicks + Frames.AfterMarkerTicks(length)), 0.05);

    [Fact]
    public void A_frame_arrives_with_the_FCS_that_a_real_chip_gave_it()
    {
        (ChipHost sender, ChipHost receiver) = (_rig.AddReady(), _rig.AddReady(3));
        receiver.Send("85");
        sender.Transmit("41 88 79 CA DE 57 41 56 45 E0");

        Assert.Equal((ChipHost.Sent, ChipHost.GoodFrame), (sender.Status, receiver.Status));
        Assert.Equal(12, receiver.Read(0x00, 0x4C, 2) & 0x7F);
        Assert.Equal("418879CADE57415645E04EF3", Convert.ToHexString(receiver.ReadBytes(0x12, 0, 12)));
        Assert.Equal(3, receiver.State);
        Assert.Equal(0x2189, Frames.Crc("123456789"u8));
    }

    [Fact]
    public void A_delayed_transmission_is_stamped_on_the_grid_plus_the_antenna_delay()
    {
        ChipHost host = _rig.AddReady(options: new ChipOptions { CounterStartTicks = 0x12_2000_0000 });
        host.Load();
        host.Write(0x00, 0x2C, 4, 0x12345679);
        host.Send("87");
        Assert.Equal(0x0A, host.State);

        _rig.Wait(10_000);
        Assert.Equal(0x123456B801, host.Read(0x00, 0x74, 5));
    }

    [Theory]
    [InlineData(159, ChipHost.Sent, 0x0003_0000)]
    [InlineData(158, 0, 0x000D_0000)]
    [InlineData(139, 0, 0x000D_0000)]
    [InlineData(138, ChipHost.HpdWarn, 0x000A_0000)]
    [InlineData(-5000, ChipHost.HpdWarn, 0x000A_0000)]
    [InlineData(8_700_000, ChipHost.HpdWarn, 0x000A_0000)]
    public void A_late_transmission_fails_silently_or_with_a_warning(double leadUs, long status, long state)
    {
        ChipHost host = _rig.AddReady();
        int late = 0;
        host.Chip.Transceiver.WasLate += _ => late++;
        host.Load();
        host.Aim(leadUs);
        host.Send("87");
        _rig.Wait(1000);
        Assert.Equal((status, state, status == ChipHost.Sent ? 0 : 1), (host.Status, host.Read(0x0F, 0x30, 4), late));

        host.Send("81");
        Assert.Equal((0, 3), (host.Status, host.State));
    }

    [Fact]
    public void A_late_transmission_that_is_not_aborted_leaves_one_wrap_later()
    {
        ChipHost host = _rig.AddReady();
        host.Load();
        host.Aim(-1000);
        host.Send("87");
        _rig.Wait(17_206_000);
        Assert.Equal(0, host.Status & ChipHost.Sent);

        _rig.Wait(1000);
        Assert.Equal(ChipHost.Sent, host.Status & ChipHost.Sent);
    }

    [Fact]
    public void A_command_while_the_receiver_is_on_is_refused()
    {
        ChipHost host = _rig.AddReady();
        host.Send("85");
        host.Transmit();

        Assert.Equal(1L << 40, host.Status);
    }

    [Theory]
    [InlineData(0, 30)]
    [InlineData(100, 30.469)]
    public void A_two_way_range_is_the_distance_plus_4_69_mm_per_tick_of_uncalibrated_delay(int extraTicks, double expectedMetres)
    {
        ChipHost asker = _rig.AddReady(options: new ChipOptions { TrueAntennaDelayTicks = 16385 + extraTicks });
        ChipHost answerer = _rig.AddReady(30);
        answerer.Send("85");
        asker.Load();
        asker.Send("99");
        _rig.Wait(400);
        answerer.Transmit();
        Assert.Equal(ChipHost.Sent | ChipHost.GoodFrame, asker.Status);

        long roundTrip = asker.Read(0x00, 0x64, 5) - asker.Read(0x00, 0x74, 5);
        long reply = answerer.Read(0x00, 0x74, 5) - answerer.Read(0x00, 0x64, 5);
        Assert.Equal(expectedMetres, (roundTrip - reply) / 2.0 * 0.0046918, 0.005);
    }

    [Theory]
    [InlineData(false, 12)]
    [InlineData(true, -12)]
    public void Both_clock_offset_registers_are_positive_for_a_faster_sender(bool inverted, double expectedPpm)
    {
        (ChipHost sender, ChipHost receiver) = (_rig.AddReady(ppm: 7), _rig.AddReady(3, new ChipOptions { InvertsClockOffset = inverted }, ppm: -5));
        receiver.Send("85");
        sender.Transmit();

        Assert.Equal(expectedPpm, (receiver.Read(0x0C, 0x20, 2) << 51 >> 51) * 0.0149, 0.8);
        Assert.Equal(expectedPpm, (receiver.Read(0x06, 0x29, 3) << 43 >> 43) * 0.57312e-3, 0.8);
    }

    [Theory]
    [InlineData(0, 0.13)]
    [InlineData(1, 0.66)]
    public void The_first_path_shows_a_blocked_link_as_often_as_in_the_Ghent_recording(double blockedShare, double expectedShareAbove6Db)
    {
        ChipRig rig = new(0, new BlockedPaths(blockedShare, SpellSeconds: 1e-4));
        (ChipHost sender, ChipHost receiver) = (rig.AddReady(), rig.AddReady(4));
        double share = Enumerable.Range(0, 1500).Average(_ =>
        {
            receiver.Send("85");
            sender.Transmit();
            double firstPath = ((int[])[0x30, 0x34, 0x38]).Sum(offset => Math.Pow(receiver.Read(0x0C, offset, 4) / 4.0, 2));
            return 10 * Math.Log10(receiver.Read(0x0C, 0x2C, 4) * Math.Pow(2, 21) / firstPath) > 6 ? 1.0 : 0;
        });

        Assert.Equal(expectedShareAbove6Db, share, 0.04);
    }

    [Fact]
    public void The_level_follows_free_space_loss_and_needs_the_full_diagnostics()
    {
        (ChipHost sender, ChipHost receiver, ChipHost minimal) = (_rig.AddReady(), _rig.AddReady(10), _rig.Add(10).BringUp(without: "diagnostics"));
        receiver.Send("85");
        minimal.Send("85");
        sender.Transmit();

        double symbols = receiver.Read(0x0C, 0x58, 2);
        double dbm = (10 * Math.Log10(receiver.Read(0x0C, 0x2C, 4) * Math.Pow(2, 21) / (symbols * symbols))) + (6 * (receiver.Read(0x03, 0x60, 4) >> 28)) - 121.7;
        Assert.Equal(-14.3 - 68.7, dbm, 0.2);
        Assert.Equal((ChipHost.GoodFrame, 0), (minimal.Status, minimal.Read(0x0C, 0x2C, 4)));
    }

    [Theory]
    [InlineData(190, FrameTimeout)]
    [InlineData(260, 0x4000)]
    public void The_frame_timeout_must_cover_the_whole_frame(int units, long outcome)
    {
        (ChipHost sender, ChipHost receiver) = (_rig.AddReady(), _rig.AddReady(3));
        receiver.Write(0x00, 0x34, 4, units);
        receiver.Write(0x00, 0x10, 4, 0x388);
        receiver.Send("85");
        _rig.Wait(50);
        sender.Transmit();

        Assert.Equal(outcome, receiver.Status & (FrameTimeout | 0x4000));
    }

    [Fact]
    public void The_preamble_timeout_ends_a_wait_for_a_later_slot()
    {
        (ChipHost sender, ChipHost receiver) = (_rig.AddReady(), _rig.AddReady(3));
        receiver.Write(0x06, 0x04, 2, 5);
        receiver.Send("85");
        _rig.Wait(100);
        sender.Transmit();

        Assert.Equal(1 << 21, receiver.Status);
    }

    [Theory]
    [InlineData(1000 - 139, ChipHost.GoodFrame)]
    [InlineData(1000 - 100, 0)]
    [InlineData(-10, ChipHost.HpdWarn)]
    public void A_delayed_receiver_must_be_ready_before_the_preamble(double readyUs, long status)
    {
        (ChipHost sender, ChipHost receiver) = (_rig.AddReady(), _rig.AddReady(3));
        sender.Load();
        sender.Aim(1000);
        sender.Send("87");
        receiver.Aim(readyUs);
        receiver.Send("89");
        _rig.Wait(2000);

        Assert.Equal(status, receiver.Status);
    }

    [Theory]
    [InlineData(50, 3, 1 << 12)]
    [InlineData(170, 3, 1 << 16)]
    [InlineData(180, 3, 1 << 14)]
    [InlineData(50, 200, 1 << 14)]
    public void Frames_that_overlap_within_range_destroy_each_other(double secondStartsUs, double secondAtMetres, long outcome)
    {
        (ChipHost first, ChipHost second, ChipHost receiver) = (_rig.AddReady(), _rig.AddReady(secondAtMetres), _rig.AddReady(1));
        receiver.Send("85");
        first.Load();
        first.Send("83");
        _rig.Wait(secondStartsUs);
        second.Transmit();

        Assert.Equal(outcome, receiver.Status & 0x1_D000);
    }

    [Theory]
    [InlineData("41 88 01 CA DE 07 00 01 00", 1 << 14)]
    [InlineData("41 88 01 FF FF FF FF 01 00", 1 << 14)]
    [InlineData("41 88 01 CB DE 07 00 01 00", 1 << 29)]
    [InlineData("41 88 01 CA DE 08 00 01 00", 1 << 29)]
    [InlineData("43 88 01 CA DE 07 00 01 00", 1 << 29)]
    public void The_filter_wants_its_type_PAN_and_address(string frame, long outcome)
    {
        (ChipHost sender, ChipHost receiver) = (_rig.AddReady(), _rig.AddReady(3));
        receiver.Write(0x00, 0x0C, 4, 0xDECA0007);
        receiver.Write(0x00, 0x14, 2, 2);
        receiver.Write(0x00, 0x10, 4, 0x189);
        receiver.Send("85");
        sender.Transmit(frame);

        Assert.Equal(outcome, receiver.Status & 0x2000_4000);
    }

    [Fact]
    public void Two_buffers_fill_in_turn_and_a_third_frame_overruns()
    {
        (ChipHost sender, ChipHost receiver) = (_rig.AddReady(), _rig.AddReady(3));
        receiver.Write(0x00, 0x10, 4, 0x180);
        receiver.Write(0x1F, 0x0C, 4, 0x18);
        receiver.Write(0x1F, 0x10, 4, 0xE8);
        receiver.Write(0x01, 0x28, 1, 1);
        Deliver("01");
        Deliver("02 02");
        Deliver("03");
        Assert.Equal((0x77, 1 << 20), (receiver.Read(0x01, 0x24, 1), receiver.Status & (1 << 20)));
        Assert.Equal((1, 2), (receiver.Read(0x12, 0, 1), receiver.Read(0x13, 0, 1)));
        Assert.Equal((3, 4), (receiver.Read(0x18, 0, 1), receiver.Read(0x1E, 0, 1)));

        receiver.Send("A7");
        Deliver("04");
        Assert.Equal(4, receiver.Read(0x12, 0, 1));

        void Deliver(string frame)
        {
            receiver.Send("85");
            sender.Transmit(frame);
        }
    }
}
