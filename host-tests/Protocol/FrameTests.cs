using System.Runtime.InteropServices;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Tests.Protocol;

/// <summary>Pins version 1 of every frame to the bytes of docs/protocol.md. These must never change.</summary>
public class FrameTests
{
    private const int Pan = 0x7A15;
    private const string Request = "4188 01 157A FFFF 3412 01 02 00" + "EFBE 0DF0 07 03 00051F0000000000";
    private const string Response = "4188 01 157A FFFF 0201 01 03 00" + "3412 01 02 0504030201 00 F5F4F3F2F1 00 1900 2000 0DF0 E8030000 30F8FFFF B80B0000";
    private const string JoinBytes = "4188 01 157A FFFF 3412 01 04 00" + "EFBE 0100 6500 1027 D007 4A24";

    private const string Beacon = "4188 01 157A FFFF 0100 01 01 00" + "0807060504030201 0DF0 07 28 B80B A00F D007 6400 02 00 02 01"
        + "3412 EFBE 0100 0100000080000000" + "0000" + "0201 E8030000 30F8FFFF B80B0000" + "0100 00000000 00000000 00000000" + "0000 00000000 00000000 00000000";

    private readonly Counters _counters = new();

    [Fact]
    public void A_request_is_written_and_read()
    {
        ushort[] words = Frame.Create(FrameType.Request, RequestFrame.Bytes, Pan, 0x1234);
        Frame.NextSequence(words);
        RequestFrame.Write(words, 0xBEEF, 0xF00D, 7, [0, 5, 31, 9, 9, 9, 9, 9], 3);

        Assert.Equal(Parse(Request), words);
        Assert.Equal([0, 1, 2, -1], new[] { 0, 5, 31, 9 }.Select(index => RequestFrame.SlotOf(words, index)));
        Assert.True(RequestFrame.IsCurrent(words, 0xF00D, new Schedule { Generation = 7, AnchorsPerRound = 3 }));
        Assert.False(RequestFrame.IsCurrent(words, 0xF00D, new Schedule { Generation = 8, AnchorsPerRound = 3 }));
        Assert.False(RequestFrame.IsCurrent(words, 0xF00E, new Schedule { Generation = 7, AnchorsPerRound = 3 }));
    }

    [Fact]
    public void A_response_is_written_and_read()
    {
        ushort[] words = Frame.Create(FrameType.Response, ResponseFrame.Bytes, Pan, 0x0102);
        Frame.WritePosition(words, ResponseFrame.PositionWord, Site().Anchors[0]);
        words[ResponseFrame.SyncVarianceWord] = 25;
        words[ResponseFrame.PowerRatioWord] = 32;
        ResponseFrame.WriteAnswer(words, Parse(Request), 2, 0x77_01_0203_0405, 0x77_F1_F2F3_F4F5);
        StampedResponse read = new();
        ResponseFrame.Read(Parse(Response), read);

        Assert.Equal(Parse(Response), words);
        Assert.Equal((0x01_0203_0405, 0xF1_F2F3_F4F5, 25, 32), (read.RequestRxNetworkStamp, read.ResponseTxNetworkStamp, read.SyncVarianceCm2, read.PowerRatio16));
    }

    [Fact]
    public void A_join_is_written_and_read()
    {
        ushort[] words = Frame.Create(FrameType.Join, JoinFrame.Bytes, Pan, 0x1234);
        JoinFrame.Write(words, new Join { Nonce = 0xBEEF, IsTag = true, SlownessPercent = 101, RateMillihertz = 10_000, ComputeUs = 20_000 });
        Join read = new();

        Assert.Equal(Parse(JoinBytes), words);
        Assert.True(JoinFrame.TryRead(words, read));
        Assert.Equal((0x1234, 0xBEEF, true, 101, 10_000, 20_000), (read.Id, read.Nonce, read.IsTag, read.SlownessPercent, read.RateMillihertz, read.ComputeUs));
    }

    [Fact]
    public void A_report_is_written_and_read()
    {
        ushort[] words = Frame.Create(FrameType.Report, ReportFrame.Bytes, Pan, 3);
        words[ReportFrame.CountWord] = 1;
        words[ReportFrame.AntennaDelayWord] = 16385;
        ReportFrame.WriteEntry(words, 0, 4, 70_000);
        Frame.Seal(words, ReportFrame.SumWord);

        Assert.Equal(Sealed("4188 00 157A FFFF 0300 01 05 00" + "0100 0140 0400 70110100" + new string('0', 7 * 12)), words);
        Assert.Equal((true, 4, 70_000), (ReportFrame.IsSound(words), ReportFrame.AnchorIdAt(words, 0), ReportFrame.RangeMmAt(words, 0)));
    }

    [Fact]
    public void A_beacon_is_written()
    {
        BeaconWriter writer = new(Pan, 1, Site());
        writer.Announce(
            0xF00D,
            new Schedule { Generation = 7, CellsPerSecond = 40, RequestOffsetUs = 3000, TurnaroundUs = 4000, SlotUs = 2000, SlownessPercent = 100, AnchorsPerRound = 2 },
            new Grant { TagId = 0x1234, Nonce = 0xBEEF, Status = GrantStatus.Whole, Cells = (1L << 39) | 1 });
        writer.Stamp(0x0102_0304_0506_0708);

        Assert.Equal(Sealed(Beacon), writer.Words);
    }

    [Fact]
    public void A_beacon_gives_time_schedule_site_and_grant()
    {
        NetworkView network = new(new Site(), _counters);
        Grant grant = new() { TagId = 0x1234, Nonce = 0xBEEF };

        Assert.True(network.Accept(Sealed(Beacon), 5));
        Assert.True(BeaconFrame.TryReadGrant(Sealed(Beacon), grant));

        Assert.Equal((0x0102_0304_0506_0708, 0xF00D, true, 1), (network.BeaconNetworkTicks, network.Epoch, network.SiteKnown, network.PrimaryIndex));
        Assert.Equal((25_000, 3000, 4000, 2000), (network.Schedule.CellUs, network.Schedule.RequestOffsetUs, network.Schedule.TurnaroundUs, network.Schedule.SlotUs));
        Assert.Equal((0x0102, 1f, -2f), (network.Site.Anchors[0].Id, network.Site.Anchors[0].XMetres, network.Site.Anchors[0].YMetres));
        Assert.Equal((1L << 39) | 1, grant.Cells);
    }

    [Fact]
    public void No_single_bit_error_on_the_bus_gets_a_wrong_site_or_schedule_believed()
    {
        for (int bit = 16 * Frame.SourceWord; bit < 16 * (BeaconFrame.SumWord + 1); bit++)
        {
            ushort[] words = Sealed(Beacon);
            words[bit / 16] ^= (ushort)(1 << (bit % 16));
            Assert.False(new NetworkView(new Site(), _counters).Accept(words, 5));
        }
    }

    [Fact]
    public void A_repeated_beacon_is_refused_until_the_real_ones_have_stopped()
    {
        NetworkView network = new(new Site(), _counters);
        network.Accept(Sealed(Beacon), 0);

        Assert.False(network.Accept(Sealed(Beacon), 99 * Ticks.PerMillisecond));
        Assert.True(network.Accept(Sealed(Beacon), 101 * Ticks.PerMillisecond));
    }

    [Theory]
    [InlineData("4188 01 167A FFFF 3412 01 02 00", 26, Counter.ForeignFrames)]
    [InlineData("4188 01 157A 0100 3412 01 02 00", 26, Counter.ForeignFrames)]
    [InlineData("0200 01 157A FFFF 3412 01 02 00", 26, Counter.ForeignFrames)]
    [InlineData("4188 01 157A FFFF 3412 01 02 00", -2, Counter.ForeignFrames)]
    [InlineData("4188 01 157A FFFF 3412 02 02 00", 26, Counter.UnknownVersions)]
    [InlineData("4188 01 157A FFFF 3412 01 02 00", 25, Counter.MalformedFrames)]
    [InlineData("4188 01 157A FFFF 3412 01 09 00", 26, Counter.MalformedFrames)]
    public void A_frame_that_is_dropped_has_a_reason(string header, int bytes, Counter reason)
    {
        Assert.Equal(FrameType.None, Frame.Classify(Parse(header), bytes, Pan, _counters.Values));
        Assert.Equal((1, 1), (_counters.Values[(int)reason], _counters.Values.Sum()));
    }

    [Fact]
    public void Unknown_flags_and_trailing_bytes_are_left_for_later_releases() =>
        Assert.Equal(FrameType.Request, Frame.Classify(Parse("4188 01 157A FFFF 3412 01 02 80"), RequestFrame.Bytes + 16, Pan, _counters.Values));

    private static Site Site()
    {
        Site site = new() { Count = 2 };
        site.Anchors[0].Set(0x0102, 1000, -2000, 3000);
        site.Anchors[1].Set(1, 0, 0, 0);
        return site;
    }

    private static ushort[] Parse(string hex) => [0, .. MemoryMarshal.Cast<byte, ushort>(Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal)))];

    /// <summary>Appends the sum of the 16-bit words from byte 6 on.</summary>
    private static ushort[] Sealed(string hex) => [.. Parse(hex), (ushort)Parse(hex).Skip(4).Sum(word => word)];
}
