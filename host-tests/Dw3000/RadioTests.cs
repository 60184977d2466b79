using Twlas.Dw3000;

namespace Twlas.Tests.Dw3000;

public class RadioTests
{
    private const string ClearEvents = "C1 10 FF FF 7F FE";
    private const string StatusRead = "41 10";

    private readonly ScriptedChip _chip = new();

    [Fact]
    public void The_stamp_of_a_delayed_frame_is_the_manuals_example()
    {
        Assert.Equal(0x12_3456_B801, _chip.Started().Aim((0x12345679L << 8) + 16385));
    }

    [Theory]
    [InlineData(Radio.ThenIdle, "87")]
    [InlineData(0, "9B")]
    public void A_delayed_transmission_sends_time_frame_length_and_command(int thenListenAfterUs, string command)
    {
        Radio radio = _chip.Started();

        Assert.True(radio.TransmitAt([0, 0x8841, 0xCA79], 0x12_3456_B801, thenListenAfterUs));

        Assert.Equal([ClearEvents, "C0 B0 78 56 34 12", "E8 00 41 88 79 CA", "C0 90 06 5C"], _chip.Writes[..4]);
        Assert.Equal(command, _chip.Writes[^1]);
    }

    [Fact]
    public void A_time_past_the_wrap_is_sent_modulo_forty_bits()
    {
        _chip.Started().TransmitAt([0, 0], (5L << 40) + 0x12_3456_B801, Radio.ThenIdle);

        Assert.Contains("C0 B0 78 56 34 12", _chip.Writes);
    }

    [Fact]
    public void An_immediate_transmission_turns_the_receiver_off_first()
    {
        Radio radio = _chip.Started();

        radio.Listen();
        radio.TransmitNow([0, 0x8841]);

        Assert.Equal(["85", "81", "83"], _chip.Writes.Where(write => write.Length == 2));
    }

    [Theory]
    [InlineData(StatusRead, "00 00 00 08", false)] // HPDWARN
    [InlineData("5E C0", "00 00 0D 00", false)] // the erratum: no flag, only this state
    [InlineData("5E C0", "00 00 0A 00", true)] // waiting for its time
    public void Both_kinds_of_late_transmission_are_aborted_and_counted(string header, string answer, bool armed)
    {
        Radio radio = _chip.Started();
        _chip.Answers[header] = answer;

        Assert.Equal(armed, radio.TransmitAt([0, 0], radio.Aim(radio.Clock.LocalTicks + 100_000), Radio.ThenIdle));

        Assert.Equal(armed ? "87" : "81", _chip.Writes[^1]);
        Assert.Equal(armed ? 0 : 1, _chip.Counters.Values[(int)Counter.LateTransmissions]);
    }

    [Fact]
    public void A_frame_costs_four_transfers_and_brings_its_length_and_stamp()
    {
        Radio radio = _chip.Started();

        // The status is one that a working device showed, less its boot flags. Bits past the 40th are not the stamp's.
        _chip.Answers[StatusRead] = "F7 6F 00 02 00 00 00 00 0C 84 00 00" + string.Concat(Enumerable.Repeat(" 00", 20)) + " 01 B8 56 F4 92 77";
        _chip.Answers["64 00"] = "41 88 79 CA DE 57 41 56 45 E0 4E F3";

        Assert.True(radio.Poll());
        radio.Listen();

        Assert.Equal(10, radio.FrameBytes);
        Assert.Equal(0x92_F456_B801, radio.RxStamp);
        Assert.Equal([0x8841, 0xCA79, 0x57DE, 0x5641, 0xE045], radio.Frame[1..6]);
        Assert.Equal([StatusRead, "64 00"], _chip.Reads);
        Assert.Equal([ClearEvents, "85"], _chip.Writes);
    }

    [Theory]
    [InlineData("00 10 00 00", 1)] // bad header
    [InlineData("00 AF 00 00", 1)] // bad checksum
    [InlineData("00 00 01 00", 1)] // Reed-Solomon
    [InlineData("00 6F 04 00", 1)] // good frame, but no stamp
    [InlineData("00 00 00 04", 1)] // SFD timeout
    [InlineData("F0 00 02 00", 0)] // frame timeout
    [InlineData("00 00 20 00", 0)] // preamble timeout
    [InlineData("00 00 00 08", 0)] // a delayed reception that was late
    public void After_an_error_or_a_timeout_it_listens_again(string status, int errors)
    {
        Radio radio = _chip.Started();
        _chip.Answers[StatusRead] = status;

        Assert.False(radio.Poll());

        Assert.Equal(["81", ClearEvents, "85"], _chip.Writes);
        Assert.Equal(errors, _chip.Counters.Values[(int)Counter.ReceiveErrors]);
    }

    [Fact]
    public void A_frame_whose_stamp_is_not_ready_is_left_for_the_next_poll()
    {
        Radio radio = _chip.Started();
        _chip.Answers[StatusRead] = "00 6B 00 00";

        Assert.False(radio.Poll());
        Assert.Empty(_chip.Writes);
    }

    [Theory]
    [InlineData("00 00 80 01")]
    [InlineData("FF FF FF FF")]
    public void A_chip_that_was_reset_or_reads_all_ones_is_down_and_gets_no_command(string status)
    {
        Radio radio = _chip.Started();
        _chip.Answers[StatusRead] = status;

        Assert.False(radio.Poll());

        Assert.False(radio.IsUp);
        Assert.Empty(_chip.Writes);
    }

    [Fact]
    public void Signal_quality_matches_the_worked_example()
    {
        Radio radio = _chip.Started();

        // C = 30 and F = 3000, 4000, 3500 in quarters give -67.30 dBm in all and -69.57 dBm on the first path.
        _chip.Answers["58 B0"] = "1E 00 00 00 E0 2E 00 00 80 3E 00 00 B0 36 00 00";

        Assert.Equal(69.57 - 67.30, 10 * Math.Log10(radio.ReadPowerRatio16() / 16.0), tolerance: 0.1);
    }

    [Fact]
    public void Signal_quality_is_unknown_when_the_chip_gives_no_powers() => Assert.Equal(0, _chip.Started().ReadPowerRatio16());

    [Fact]
    public void The_counter_is_unlatched_before_it_is_read_and_a_stopped_one_takes_the_radio_down()
    {
        _chip.Answers["40 70"] = "78 56 34 F2";
        Radio radio = _chip.Started();
        Assert.Equal(0xF2_3456_7800, radio.Clock.LocalTicks);

        _chip.NowUs += 1_000_000;
        radio.RenewClock();
        Assert.Equal(["C1 10 00 00"], _chip.Writes);
        Assert.True(radio.IsUp);

        radio.RenewClock();
        radio.RenewClock();
        Assert.False(radio.IsUp);
    }
}
