using Twlas.Dw3000;

namespace Twlas.Tests.Dw3000;

/// <summary>The expected bytes are worked out by hand from the vendor's sequence: header, then little-endian data.</summary>
public class BringUpTests
{
    [Theory]
    [InlineData(5, "C2 50 4A 09 00 00", "CE 70 34 11 07 1C", "D2 00 3C 1F", "CF 09 F0 07", "C6 E0 FD C0 01 00", "C7 40 F5 CF 01 00", "C2 30 FD FD FD FD")]
    [InlineData(9, "C2 50 4B 09 00 00", "CE 70 34 00 01 1C", "D2 00 3C 0F", "CF 09 F0 06", "C6 E0 FE A8 02 00", "C7 40 B5 AF 02 00", "C2 30 FE FE FE FE")]
    public void Sends_the_vendors_sequence_in_order(int channel, string chanCtrl, string txAnalogue, string pll, string regulator, string firstGain, string lastGain, string power)
    {
        ScriptedChip chip = new();
        chip.Otp[0x04] = 0x00060001;
        chip.Otp[0x05] = 1;
        chip.Otp[0x0A] = 0x00130000;
        chip.Otp[0x1E] = 0x2B;
        chip.Otp[0x35] = 0x0B0F;

        Assert.Equal(BringUpResult.Ready, chip.BringUp(chip.NewRadio(channel)));

        AssertInOrder(
            chip.Writes,
            "reset low", "reset released",
            "D6 20 01 00", "D6 10 04 00", "D6 20 02 00", // OTP(04)
            "D6 22 FF FF 80 01", "E2 7E E0 FF 13 00", // load LDO and bias
            "D2 50 2B", "D2 10 0F 0B 00 00", "CE 60 67 07 0E 04", // crystal trim, PLL start code, TX analogue
            "DC 5B 00 FF FF 3F 94 00 00 00", "D6 22 FF E7 00 14", "CC 01 FC 00", "C4 00 07", "CC 30 CC 35 5F AF", "CC 08 81 00",
            chanCtrl, txAnalogue, pll, regulator, "CF 44 14", "CE 68 0E", "D2 20 81",
            "C1 10 02", "E2 10 00 02", "D2 23 FF FF FF FF 00 01 00 00", "E2 25 FF 01", // start the PLL
            firstGain, lastGain, "C6 70 40 02 00 10", "C6 80 89 A4 6D 1B", "C6 62 FF 81 00 64", "CC 43 FF FF FF 00 00 00 00 20",
            "CF 22 FF FF 05 01", "C8 30 01 00 02 00", "C8 31 FF 10", "C8 30 00", "C8 80 01", "C8 39 FF 01", "CF 22 A0 02 00 00", // RX calibration
            "CE 70 34", power, "C2 10 01 40");
    }

    [Fact]
    public void An_untrimmed_chip_gets_the_default_crystal_trim_and_no_regulator_load()
    {
        ScriptedChip chip = new();

        Assert.Equal(BringUpResult.Ready, chip.BringUp(chip.NewRadio()));

        Assert.Contains("D2 50 2E", chip.Writes);
        Assert.DoesNotContain("D6 22 FF FF 80 01", chip.Writes);
    }

    [Theory]
    [InlineData(5, "D6 23 FF DF FF FF 40 00 00 00")]
    [InlineData(9, "D6 23 FF DF FF FF 40 20 00 00")]
    public void A_gain_table_in_OTP_is_loaded_instead_of_written(int channel, string load)
    {
        ScriptedChip chip = new();
        chip.Otp[0x20] = 0x10000240;

        chip.BringUp(chip.NewRadio(channel));

        Assert.Contains(load, chip.Writes);
        Assert.DoesNotContain(chip.Writes, write => write.StartsWith("C6 E0", StringComparison.Ordinal));
    }

    [Fact]
    public void The_bus_stays_at_7_MHz_until_bring_up_is_over()
    {
        ScriptedChip chip = new();

        chip.BringUp(chip.NewRadio(spiMhz: 20));

        Assert.Equal([(7_000_000, 0), (20_000_000, chip.Writes.Count)], chip.Clocks);
    }

    [Fact]
    public void Chip_select_is_held_for_500_us_before_the_reset_to_wake_a_sleeping_chip()
    {
        ScriptedChip chip = new();

        chip.BringUp(chip.NewRadio());

        string[] bytes = chip.Writes[0].Split(' ');
        Assert.Equal(["64", "00"], bytes.Distinct());
        Assert.InRange(bytes.Length * 8 / 7.0, 500, 600);
        Assert.Equal("reset low", chip.Writes[1]);
    }

    [Theory]
    [InlineData("40 00", "12 03 CA DE", "Ready")]
    [InlineData("40 00", "00 00 00 00", "NoChip")]
    [InlineData("40 00", "FF FF FF FF", "NoChip")]
    [InlineData("40 00", "30 01 CA DE", "WrongChip")]
    [InlineData("40 00", "04 03 CA DE", "WrongChip")]
    [InlineData("41 10", "02 00 00 01", "NotReady")]
    [InlineData("41 10", "00 00 80 01", "NoPllLock")]
    [InlineData("48 80", "00", "CalibrationFailed")]
    [InlineData("48 50", "FF FF FF 1F", "CalibrationFailed")]
    public void Every_wait_ends_with_a_named_result(string header, string answer, string expected)
    {
        ScriptedChip chip = new();
        chip.Answers[header] = answer;

        Assert.Equal(expected, chip.BringUp(chip.NewRadio()).ToString());
    }

    [Fact]
    public void A_PLL_that_does_not_lock_is_tried_with_the_second_setting()
    {
        ScriptedChip chip = new();
        chip.Answers["41 10"] = "00 00 80 01";

        chip.BringUp(chip.NewRadio());

        AssertInOrder(chip.Writes, "E2 25 FF 01", "E2 11 FF 03", "D2 00 39 1F", "D2 23 FF FF FF FF 00 00 08 00", "E2 25 FF 01");
    }

    private static void AssertInOrder(List<string> writes, params string[] expected)
    {
        int at = 0;
        foreach (string write in expected)
        {
            at = writes.IndexOf(write, at) + 1;
            Assert.True(at > 0, $"'{write}' is missing or out of order in:\n{string.Join('\n', writes)}");
        }
    }
}
