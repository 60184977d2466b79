using System.Text;
using Twlas.Timing;

namespace Twlas.Tests.Output;

public sealed class Dwm1001Tests
{
    private const string Position = "POS,5.13,-4.25,1.50,94\r\n";

    [Fact]
    public void Lep_is_five_fields_and_nothing_without_a_fix()
    {
        WriterRig rig = new("output=dwm1001");
        Assert.Equal(Position, rig.WriteRound().TakeText());

        (rig.Estimate.XMetres, rig.Estimate.YMetres, rig.Estimate.ZMetres) = (-0.004f, -1234.5f, 9.996f);
        Assert.Equal("POS,0.00,-1234.50,10.00,94\r\n", rig.WriteRound().TakeText());

        rig.Fix.Outcome = FixStatus.TooFewAnchors;
        Assert.Equal("", rig.WriteRound().TakeText());
    }

    [Fact]
    public void Lec_gives_four_accepted_ranges_corrected_for_drift_and_bias()
    {
        WriterRig rig = new("output=dwm1001-lec");
        rig.Settings.Site.Anchors[0].Id = 0xCA1F;
        (rig.Estimate.RejectedMask, rig.Estimate.RangeBiasMetres, rig.Fix.DriftPpm) = (0b10, 0.5f, 20f);
        foreach (StampedResponse response in rig.Round.Responses)
        {
            response.ResponseRxLocalStamp += (response.ResponseRxLocalStamp - rig.Round.RequestLocalTicks) / 50_000;
        }

        // 1000, 1200, 1300 and 1400 ticks of 4.6918 mm, less the bias.
        const string Ranges = "DIST,4,AN0,CA1F,0.00,0.00,0.00,4.19,AN1,0003,0.00,8.00,0.00,5.13,AN2,0004,10.00,8.00,0.00,5.60,AN3,0005,0.00,0.00,3.00,6.07";
        Assert.Equal($"{Ranges},{Position}{Ranges},{Position}", rig.WriteRound().WriteRound().TakeText());

        (rig.Fix.Outcome, rig.Estimate.HasClock) = (FixStatus.CoplanarAnchors, true);
        Assert.Equal(Ranges + "\r\n", rig.WriteRound().TakeText());

        rig.Settings.Site.Anchors[0].Set(9, -32_000_000, -32_000_000, -32_000_000);
        rig.Fix.NetworkEpoch++;
        Assert.StartsWith("DIST,4,AN0,0009,-32000.00,-32000.00,-32000.00,4.19,AN1,0003,0.00,", rig.WriteRound().TakeText(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_script_can_drive_the_shell_on_the_uart()
    {
        WriterRig rig = new("output=dwm1001\noutput_port=uart");
        string Type(string text) => rig.Receive(Encoding.ASCII.GetBytes(text)).Idle(60).WriteRound().TakeText();

        Assert.Equal(Position, Type("reset\r"));
        rig.Idle(1100);
        Assert.Equal("\r\ndwm> ", Type("\r\r"));
        Assert.Equal("si\r\ndwm> ", Type("si\r"));
        Assert.Equal("lep\r\ndwm> " + Position, Type("lep\r\n"));
        Assert.Equal("\r\ndwm> ", Type("\r"));
        Assert.StartsWith("lec\r\ndwm> DIST,4,AN0,", Type("lec\r"), StringComparison.Ordinal);
        Assert.Equal("quit\r\n" + Position, Type("quit\r"));
        Assert.Equal(Position, Type("\r"));
        Assert.Equal("\r\ndwm> ", Type("\r"));
    }
}
