using Twlas.Simulation.Radio;

namespace Twlas.Tests.Simulation.Radio;

/// <summary>The SPI forms, start-up, bring-up and sleep of the chip model, against the bytes in Qorvo's documents.</summary>
public sealed class ChipBusTests
{
    private readonly ChipRig _rig = new();

    [Fact]
    public void The_identity_reads_as_zero_until_the_crystal_has_started()
    {
        ChipHost host = _rig.Add();
        _rig.Wait(900);
        Assert.Equal("0000000000", host.Send("00 00 00 00 00"));

        _rig.Wait(130);
        Assert.Equal("000203CADE", host.Send("00 00 00 00 00"));
        Assert.Equal(0x0100_0000, host.Status);

        _rig.Wait(70);
        Assert.Equal("000001008001", host.Send("41 10 00 00 00 00"));
    }

    [Fact]
    public void Full_and_masked_writes_land_where_their_headers_say()
    {
        ChipHost host = _rig.AddReady();
        host.Send("C0 B0 78 56 34 12");
        Assert.Equal(0x12345678, host.Chip.Peek(0x00, 0x2C, 4));

        host.Send("C0 B2 0F F0 80 01");
        Assert.Equal(0x12345188, host.Chip.Peek(0x00, 0x2C, 4));
    }

    [Fact]
    public void Status_bits_clear_on_one_and_read_only_registers_stay()
    {
        ChipHost host = _rig.AddReady();
        host.Transmit();
        host.Write(0x00, 0x44, 1, 0x30);
        host.Write(0x00, 0x00, 4, 0);

        Assert.Equal(0xC0, host.Status);
        Assert.Equal(0xDECA0302, host.Read(0x00, 0x00, 4));
    }

    [Fact]
    public void A_fast_clock_reads_garbage_and_loses_writes_until_the_PLL_locks()
    {
        ChipHost host = _rig.Add();
        _rig.Wait(2000);
        host.ClockHertz = 8_000_000;
        host.Send("C0 B0 78 56 34 12");
        Assert.NotEqual(0xDECA0302, host.Read(0x00, 0x00, 4));
        Assert.Equal(0, host.Chip.Peek(0x00, 0x2C, 4));
        Assert.Contains("above 7 MHz", host.Violations);

        host.ClockHertz = 7_000_000;
        host.BringUp().ClockHertz = 38_000_000;
        Assert.Equal(0xDECA0302, host.Read(0x00, 0x00, 4));
    }

    [Theory]
    [InlineData(5, 0)]
    [InlineData(5, 1)]
    [InlineData(5, 2)]
    [InlineData(9, 0)]
    [InlineData(9, 1)]
    [InlineData(9, 2)]
    public void The_whole_bring_up_works_on_each_channel_with_each_OTP(int channel, int otp)
    {
        ChipHost host = _rig.Add(options: new ChipOptions { Otp = (OtpContents)otp }).BringUp(channel);

        Assert.Equal(3, host.State);
        Assert.True(Converse(host, _rig.Add(5).BringUp(channel)));
        Assert.Equal("", host.Violations);
    }

    [Theory]
    [InlineData("trims", "trims")]
    [InlineData("crystal", "09:14")]
    [InlineData("start code", "09:04")]
    [InlineData("receiver set", "0B:08")]
    [InlineData("pac", "06:00")]
    [InlineData("codes", "01:14")]
    [InlineData("preamble", "preamble")]
    [InlineData("sfd timeout", "06:02")]
    [InlineData("tx analogue", "07:1C")]
    [InlineData("pll", "09:00")]
    [InlineData("pll regulator", "07:42")]
    [InlineData("load", "07:51")]
    [InlineData("lock delay", "09:08")]
    [InlineData("lock", "before the PLL locked")]
    [InlineData("gain table", "gain table")]
    [InlineData("threshold", "03:18")]
    [InlineData("dtune4", "06:10")]
    [InlineData("tx default", "07:18")]
    [InlineData("regulators on", "regulators")]
    [InlineData("settling", "20 us")]
    [InlineData("calibration", "calibration")]
    [InlineData("read-out", "04:0C")]
    [InlineData("regulators off", "07:48")]
    [InlineData("power", "01:0C")]
    public void A_skipped_step_stops_the_link_and_is_named(string step, string named)
    {
        ChipHost host = _rig.Add().BringUp(without: step);

        Assert.False(Converse(host, _rig.AddReady(5)));
        Assert.Contains(named, host.Violations);
    }

    [Fact]
    public void The_older_drivers_preamble_and_tuning_values_are_accepted()
    {
        ChipHost host = _rig.Add().BringUp(without: "dtune3");
        host.Write(0x00, 0x29, 1, 0);
        host.Mask(0x00, 0x24, 4, 0xFFFF0BFF, 0x5400);

        Assert.True(Converse(host, _rig.AddReady(5)));
    }

    [Fact]
    public void A_reluctant_PLL_locks_only_with_the_fallback_settings()
    {
        ChipHost host = _rig.Add(options: new ChipOptions { PllNeedsFallback = true }).BringUp();
        Assert.Equal(2, host.State);

        host.Write(0x09, 0x00, 2, 0x1F39);
        host.Mask(0x09, 0x08, 4, 0xFFFFFFFF, 1 << 19);
        host.Lock();
        Assert.Equal(3, host.State);
    }

    [Fact]
    public void A_failed_calibration_reads_as_1FFFFFFF()
    {
        ChipHost host = _rig.AddReady(options: new ChipOptions { FailingCalibrations = 1 });
        Assert.Equal(0x1FFFFFFF, host.Read(0x04, 0x14, 4));

        Reset(host);
        Assert.NotEqual(0x1FFFFFFF, host.BringUp().Read(0x04, 0x14, 4));
    }

    [Fact]
    public void TXRXOFF_before_the_lock_takes_a_reset_to_undo()
    {
        ChipHost host = _rig.Add();
        _rig.Wait(2000);
        host.Send("81");
        Assert.NotEqual(3, host.BringUp().State);

        Reset(host);
        Assert.Equal(3, host.BringUp().State);
    }

    [Fact]
    public void The_time_stays_latched_until_a_write()
    {
        ChipHost host = _rig.AddReady(options: new ChipOptions { CounterStartTicks = 0 });
        long first = host.Read(0x00, 0x1C, 4);
        _rig.Wait(1000);
        host.Send("A5");
        Assert.Equal(first, host.Read(0x00, 0x1C, 4));

        host.Write(0x00, 0x44, 1, 0);
        Assert.Equal(249_600, host.Read(0x00, 0x1C, 4) - first, tolerance: 2);
    }

    [Fact]
    public void A_soft_reset_restores_the_reset_values()
    {
        ChipHost host = _rig.AddReady();
        host.Write(0x11, 0x00, 1, 0);
        _rig.Wait(2000);

        Assert.Equal((2, 0x4015, 0x00114015), (host.State, host.Read(0x01, 0x04, 2), host.Read(0x0E, 0x00, 4)));
    }

    [Fact]
    public void Deep_sleep_ends_on_a_long_selection_and_loses_the_calibration()
    {
        ChipHost host = _rig.AddReady();
        host.Write(0x0A, 0x00, 2, 0x0101);
        host.Write(0x0A, 0x14, 1, 0x09);
        host.Write(0x0A, 0x04, 1, 2);
        _rig.Wait(10_000);
        Assert.Equal(0, host.Read(0x00, 0x00, 4));

        host.Send(new string('0', 2 * 440));
        _rig.Wait(2000);
        Assert.Equal((3, 0x094A), (host.State, host.Read(0x01, 0x14, 2)));
        Assert.Equal(638_976_000, host.Chip.TicksIn(PowerState.Asleep, _rig.NowTicks));
        Assert.False(Converse(host, _rig.AddReady(5)));
    }

    [Theory]
    [InlineData("85 00", "further bytes")]
    [InlineData("C1 11 FF 02", "write-1-to-clear")]
    [InlineData("C0 B1 FF 00 00", "two masks")]
    [InlineData("D6 20 04 00", "OTP programming")]
    [InlineData("41 90 00000000 00000000 00000000 00000000", "one burst")]
    [InlineData("A7", "no frame held")]
    public void A_forbidden_transfer_is_recorded(string hex, string rule)
    {
        ChipHost host = _rig.AddReady();
        host.Send(hex);

        Assert.Contains(rule, host.Violations);
    }

    private static bool Converse(ChipHost one, ChipHost other) => Reaches(one, other) & Reaches(other, one);

    private static bool Reaches(ChipHost sender, ChipHost receiver)
    {
        receiver.Send("85");
        sender.Transmit();
        bool isHeard = (receiver.Status & ChipHost.GoodFrame) == ChipHost.GoodFrame;
        if (receiver.State > 3)
        {
            receiver.Send("81");
        }

        return isHeard;
    }

    private void Reset(ChipHost host)
    {
        host.Chip.HoldReset(true, _rig.NowTicks);
        _rig.Wait(2000);
        host.Chip.HoldReset(false, _rig.NowTicks);
    }
}
