namespace Twlas.Tests.Output;

/// <summary>Framing, timing and the conversation with the autopilot. The fields are checked through node-mavlink, in DecoderTests.</summary>
public sealed class MavlinkTests
{
    private static readonly byte[] OriginReport = MavlinkBytes.Frame(49, [1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 0, 0]);

    [Fact]
    public void The_first_heartbeat_is_the_reference_frame() =>
        Assert.Equal(Convert.FromHexString("fd 09 00 00 00 01 c5 00 00 00 00 00 00 00 12 08 00 04 03 1e e4".Replace(" ", "")), new WriterRig("output=px4").Idle(500).TakeBytes());

    [Theory]
    [InlineData("output=ardupilot", 102, 103)]
    [InlineData("output=px4", 331, 331)]
    public void Every_frame_is_sound_and_numbered_in_turn(string settings, int positionId, int velocityId)
    {
        WriterRig rig = new(settings + "\nmavlink_system=42");
        Random random = new(3);
        List<float> downs = [];
        for (int i = 0; i < 600; i++)
        {
            (rig.Estimate.ZMetres, rig.Estimate.VxMps) = ((float)((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 6))), random.NextSingle());
            (rig.Estimate.ResetCount, rig.Estimate.HasVelocity) = (i, i % 5 != 0);
            rig.NowUs += i == 300 ? 1L << 32 : 0;
            downs.Add(-rig.Estimate.ZMetres);
            rig.WriteRound();
        }

        List<MavlinkMessage> messages = MavlinkBytes.Split(rig.TakeBytes());
        Assert.Equal(Enumerable.Range(0, messages.Count).Select(i => i % 256), messages.Select(message => message.Sequence));
        Assert.All(messages, message => Assert.Equal((42, 197), (message.System, message.Component)));
        Assert.Equal(downs, messages.Where(message => message.Id == positionId).Select(message => BitConverter.ToSingle(message.Payload, 16)));
        Assert.Equal(
            Enumerable.Range(0, 600).Select(i => (byte)((i % 255) + 1)),
            messages.Where(message => message.Id == positionId).Select(message => message.Payload[positionId == 331 ? 230 : 116]));
        Assert.Equal(positionId == velocityId ? 600 : 480, messages.Count(message => message.Id == velocityId));
    }

    [Fact]
    public void A_denormal_is_sent_as_zero()
    {
        WriterRig rig = new("output=px4");
        rig.Estimate.VzMps = 1e-39f;
        Assert.Equal(0f, BitConverter.ToSingle(MavlinkBytes.Split(rig.WriteRound().TakeBytes())[0].Payload, 44));
    }

    [Theory]
    [InlineData("output=ardupilot")]
    [InlineData("output=px4")]
    public void Without_a_fix_only_the_heartbeat_goes_on(string settings)
    {
        WriterRig rig = new(settings);
        rig.Fix.Outcome = FixStatus.TooFewAnchors;
        for (int i = 0; i < 100; i++)
        {
            rig.WriteRound();
        }

        Assert.Equal([0, 0, 0], MavlinkBytes.Split(rig.TakeBytes()).Select(message => message.Id));
    }

    [Fact]
    public void Ardupilot_never_gets_samples_under_20_ms_apart()
    {
        WriterRig rig = new("output=ardupilot");
        for (int i = 0; i < 60; i++)
        {
            rig.WriteRound(thenIdleMs: 17);
        }

        long[] timesUs = [.. MavlinkBytes.Split(rig.TakeBytes()).Where(message => message.Id == 102).Select(message => BitConverter.ToInt64(message.Payload))];
        Assert.Equal(Enumerable.Range(0, 30).Select(i => 2_000_000L + (i * 34_000)), timesUs);
    }

    [Theory]
    [InlineData("output=px4", 921_600, false)]
    [InlineData("output=ardupilot", 115_200, false)]
    [InlineData("output=px4", 57_600, true)]
    [InlineData("output=ardupilot", 38_400, true)]
    public void No_write_overfills_the_fifo_and_a_slow_link_loses_whole_rounds(string settings, int baud, bool tooSlow)
    {
        WriterRig rig = new($"{settings}\nbaud={baud}\norigin=47,8");
        (double fifoBytes, long lastUs) = (0, 0);
        rig.Wrote = count =>
        {
            fifoBytes = Math.Max(0, fifoBytes - ((rig.NowUs - lastUs) * baud / 1e7)) + count;
            lastUs = rig.NowUs;
            Assert.InRange(fifoBytes, 1, 128);
        };
        for (int i = 0; i < 200; i++)
        {
            rig.Receive(MavlinkBytes.TimesyncRequest(i)).WriteRound();
        }

        List<MavlinkMessage> messages = MavlinkBytes.Split(rig.Idle(200).TakeBytes());
        Assert.Equal(200 - rig.Writer.SkippedRounds, messages.Count(message => message.Id is 102 or 331));
        Assert.InRange(rig.Writer.SkippedRounds, tooSlow ? 20 : 0, tooSlow ? 120 : 0);
        Assert.InRange(messages.Count(message => message.Id == 0), 5, 7);
    }

    [Fact]
    public void Timesync_is_answered_within_10_ms_amid_other_telemetry_however_it_is_cut()
    {
        WriterRig rig = new WriterRig("output=px4").Idle(5);
        byte[] attitude = MavlinkBytes.Frame(30, [.. Enumerable.Repeat((byte)0xFD, 28)], signed: true);
        byte[] stream = [0x55, 0xFD, 0xFD, .. attitude, .. MavlinkBytes.TimesyncRequest(0x0102_0304_0506), .. attitude];
        for (int cut = 0; cut < stream.Length - attitude.Length; cut++)
        {
            rig.Receive(stream[..cut]).Idle(5).TakeBytes();
            long askedUs = rig.NowUs;
            MavlinkMessage answer = Assert.Single(MavlinkBytes.Split(rig.Receive(stream[cut..]).Idle(9).TakeBytes()), message => message.Id == 111);
            Assert.InRange(BitConverter.ToInt64(answer.Payload), askedUs * 1000, rig.NowUs * 1000);
            Assert.Equal([6, 5, 4, 3, 2, 1, 0, 0, 1, 1], answer.Payload[8..]);
        }
    }

    [Fact]
    public void Timesync_that_is_damaged_an_answer_or_for_another_is_ignored()
    {
        byte[] damaged = MavlinkBytes.TimesyncRequest(5);
        damaged[18] ^= 2;
        WriterRig rig = new WriterRig("output=px4").Receive(damaged)
            .Receive(MavlinkBytes.Frame(111, [1, .. new byte[7], 5]))
            .Receive(MavlinkBytes.Frame(111, [.. new byte[8], 5, .. new byte[7], 9, 0]))
            .Receive(MavlinkBytes.Frame(111, [.. new byte[8], 5, .. new byte[7], 1, 191]));
        Assert.Equal(0, Assert.Single(MavlinkBytes.Split(rig.Idle(100).TakeBytes())).Id);
    }

    [Fact]
    public void The_origin_repeats_until_it_is_confirmed_and_again_after_the_autopilot_restarts()
    {
        WriterRig rig = new("output=ardupilot\norigin=-33.9,151.2,12");
        byte[] heartbeat = MavlinkBytes.Frame(0, [0, 0, 0, 0, 2, 3, 0, 3, 3]);
        Assert.Equal(3, Origins(rig.Idle(2500)));
        Assert.Equal(1, Origins(rig.Receive(MavlinkBytes.Frame(49, [1], system: 2)).Idle(1000)));
        Assert.Equal(0, Origins(rig.Receive(OriginReport).Idle(2000).Receive(heartbeat).Idle(8000)));
        Assert.Equal(2, Origins(rig.Receive(heartbeat).Idle(2000)));
    }

    [Fact]
    public void With_nothing_heard_the_origin_stops_after_a_minute()
    {
        Assert.Equal(60, Origins(new WriterRig("output=px4\norigin=47,8").Idle(90_000)));
        Assert.Equal(0, Origins(new WriterRig("output=px4").Idle(3000)));
    }

    private static int Origins(WriterRig rig) => MavlinkBytes.Split(rig.TakeBytes()).Count(message => message.Id == 48);
}
