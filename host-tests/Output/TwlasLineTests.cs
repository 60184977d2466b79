using System.Globalization;
using System.Text.RegularExpressions;
using Twlas.Bench.Logs;
using Twlas.Output;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Tests.Output;

public sealed class TwlasLineTests
{
    /// <summary>The check as docs/outputs.md words it.</summary>
    public static string WithCheck(string body)
    {
        body += " ";
        decimal sum = body.Length + Regex.Matches(body, @"\d+|\S").Sum(token => char.IsDigit(token.Value[0]) ? decimal.Parse(token.Value, CultureInfo.InvariantCulture) : token.Value[0]);
        return $"{body}~{sum % 997:000}\r\n";
    }

    [Fact]
    public void A_fix_line_has_the_version_1_layout() => Assert.Equal(
        WithCheck("#T1 fix 100 3 0  12.345678  5.125 -4.250  1.500  03.00 -04.00  00.50 100 400 900 -050  020  010 e1 0 8"),
        new WriterRig().WriteRound().TakeText());

    [Fact]
    public void Rejected_anchors_are_named_by_id_and_leave_no_trace_in_the_next_line()
    {
        WriterRig rig = new();
        string clean = rig.WriteRound().TakeText();
        rig.Settings.Site.Anchors[7].Id = 65_533;
        (rig.Estimate.RejectedMask, rig.Estimate.AnchorsUsed, rig.Fix.Outcome) = (0b1000_0100, 6, FixStatus.Coasting);
        Assert.Equal(WithCheck(clean[..^10] + "1 6 3 65533"), rig.WriteRound().TakeText());

        (rig.Estimate.RejectedMask, rig.Estimate.AnchorsUsed, rig.Fix.Outcome) = (0, 8, FixStatus.Ok);
        Assert.Equal(clean, rig.WriteRound().TakeText());
    }

    [Fact]
    public void A_round_without_a_fix_gives_its_reason_and_no_position()
    {
        WriterRig rig = new();
        foreach (FixStatus status in Enum.GetValues<FixStatus>().Where(status => status > FixStatus.Coasting))
        {
            rig.Fix.Outcome = status;
            string reason = System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(status.ToString());
            Assert.Equal(WithCheck($"#T1 nofix 100 {reason} 8"), rig.WriteRound().TakeText());
        }
    }

    [Fact]
    public void Any_sequence_of_fixes_reads_back_to_the_last_digit()
    {
        Random random = new(11);
        float Draw(double largest) => (float)((random.NextDouble() - 0.5) * 2 * largest * Math.Pow(10, -random.Next(6)));
        for (int run = 0; run < 18; run++)
        {
            WriterRig rig = new();
            double reach = Math.Pow(10, run % 6);
            for (int step = 0; step < 200; step++)
            {
                Twlas.Estimation.Estimate given = rig.Estimate;
                (given.XMetres, given.YMetres, given.ZMetres) = (Draw(reach), given.YMetres + Draw(1), Draw(3));
                (given.VxMps, given.VyMps, given.VzMps) = (Draw(99), Draw(99), Draw(9));
                (float x, float y, float z) = (Draw(reach / 1000), Draw(1), Draw(30));
                (given.CovarianceXx, given.CovarianceYy, given.CovarianceZz) = (x * x, y * y, z * z);
                (given.CovarianceXy, given.CovarianceXz, given.CovarianceYz) = (x * y, x * z, y * z);
                rig.Fix.NetworkTicks = step % 50 == 49 ? random.NextInt64(1L << 62) >> random.Next(30) : rig.Fix.NetworkTicks + random.Next();
                (rig.Fix.NetworkEpoch, given.ResetCount) = (step / 70 * 123, step / 90);

                string line = rig.WriteRound(0).TakeText();
                Assert.Equal(WithCheck(line[..^7]), line);
                FixEntry read = Assert.IsType<FixEntry>(Assert.Single(LogFile.Read(new StringReader(line), new LogParser())));
                Assert.Equal((rig.Fix.NetworkEpoch, given.ResetCount), (read.Epoch, read.ResetCount));
                Assert.Equal(rig.Fix.NetworkTicks / 63.8976e9, read.NetworkSeconds, 1.1e-6);
                AssertClose([given.XMetres, given.YMetres, given.ZMetres], [read.Metres.X, read.Metres.Y, read.Metres.Z], 0.0005);
                AssertClose([given.VxMps, given.VyMps, given.VzMps], [read.VelocityMps.X, read.VelocityMps.Y, read.VelocityMps.Z], 0.005);
                Covariance c = read.Covariance;
                double unit = Math.Max(1e-6, new[] { c.Xx, c.Yy, c.Zz }.Max() / 64);
                AssertClose([x * x, y * y, z * z, x * y, x * z, y * z], [c.Xx, c.Yy, c.Zz, c.Xy, c.Xz, c.Yz], unit);
            }
        }
    }

    [Theory]
    [InlineData("output=twlas")]
    [InlineData("output=nmea")]
    [InlineData("output=dwm1001-lec")]
    [InlineData("output=px4")]
    [InlineData("output=ardupilot")]
    public void Absurd_numbers_throw_nothing(string settings)
    {
        WriterRig rig = new(settings);
        foreach (float value in new[] { 1e12f, -1e12f, 3e30f, -3e30f, 1e-42f, 0f, -1f })
        {
            foreach (System.Reflection.FieldInfo field in rig.Estimate.GetType().GetFields().Where(field => field.FieldType == typeof(float)))
            {
                field.SetValue(rig.Estimate, value);
            }

            (rig.Fix.NetworkTicks, rig.Fix.NetworkEpoch) = ((long)value, (int)value);
            Assert.NotEmpty(rig.WriteRound().TakeBytes());
        }
    }

    [Fact]
    public void Status_lines_have_the_version_1_layout()
    {
        WriterRig rig = new();
        StatusWriter status = new(rig, 7);
        SiteAnchor anchor = new();
        anchor.Set(2, -100_000_000, 0, 2500);
        for (int pass = 0; pass < 2; pass++)
        {
            status.Health(NodeRole.Primary, "no_sync", 120);
            status.Counter("spi2_errors", int.MinValue);
            status.Anchor(anchor, 1000, 999, 10, 42);
            status.SurveyRange(1, 2, -35, 16_385, 16_400);
            status.Message("Check GPIO18.");
            string[] bodies =
            [
                "#T1 health 7 primary no_sync 120", "#T1 count 7 spi2_errors -2147483648", "#T1 anchor 7 2 -100000000 0 2500 1000 999 10 42",
                "#T1 range 7 1 2 -35 16385 16400", "#T1 note 7 Check GPIO18.",
            ];
            Assert.Equal(string.Concat(bodies.Select(WithCheck)), rig.TakeText());
        }
    }

    [Fact]
    public void More_counters_than_the_cache_holds_still_print()
    {
        WriterRig rig = new();
        StatusWriter status = new(rig, 7);
        for (int i = 0; i < 400; i++)
        {
            string name = $"a_long_name_for_counter_{i % 200}";
            status.Counter(name, i);
            Assert.Equal(WithCheck($"#T1 count 7 {name} {i}"), rig.TakeText());
        }
    }

    [Fact]
    public void No_message_can_pass_for_nmea_or_dwm1001_output()
    {
        WriterRig rig = new();
        new StatusWriter(rig, 7).Message("\r\n$GPGGA,1*00\nPOS,1,2,3,4 DIST ~123 é\0" + new string('x', 1000));
        string line = rig.TakeText();
        Assert.Equal(WithCheck(line[..^7]), line);
        Assert.DoesNotMatch(@"[$*,~\r\n\0é]|POS|DIST", line[..^6]);
        Assert.InRange(line.Length, 300, 330);
    }

    [Fact]
    public void Raw_stamps_restore_every_integer_of_every_round()
    {
        Random random = new(5);
        WriterRig rig = new("raw_stamps=on\nestimator=mode2\nmotion=walking\nside=above\nheight_m=-1.237\nnoise_m=0.037");
        StampedRound round = rig.Round;
        List<string> written = [];
        for (int i = 0; i < 300; i++)
        {
            (round.Count, round.NetworkEpoch, round.LocalEpoch) = (random.Next(9), i / 100, random.Next());
            (round.RequestLocalTicks, round.RoughNetworkTicks) = (random.NextInt64(), random.NextInt64() >> random.Next(63));
            (round.Overheard, round.HasVelocity) = (i % 3 == 0, i % 2 == 0);
            (round.VxMmPerSecond, round.VyMmPerSecond, round.VzMmPerSecond) = (-random.Next(), random.Next(), i);
            rig.Settings.Site.Anchors[0].Set(1, round.NetworkEpoch, -7, 0);
            foreach (StampedResponse response in round.Responses)
            {
                (response.SiteIndex, response.SyncVarianceCm2, response.PowerRatio16) = (random.Next(8), random.Next(65_536), random.Next(4096));
                (response.RequestRxNetworkStamp, response.ResponseTxNetworkStamp, response.ResponseRxLocalStamp) =
                    (random.NextInt64(1L << 40), random.NextInt64(1L << 40), random.NextInt64(1L << 40));
            }

            written.Add(Describe(round, rig.Settings.Site));
            rig.WriteRound(0);
        }

        string log = rig.TakeText();
        Assert.Equal(written, Read(log, new LoggedRounds()).Select(read => Describe(read.Round, read.Site)));
        LoggedRound first = Assert.Single(Read(log, new LoggedRounds()), read => read.StartsRun);
        Assert.Equivalent(rig.Settings.Estimator, first.Options, strict: true);
        Assert.Equal(2, Read(log + log, new LoggedRounds()).Count(read => read.StartsRun));

        // A log that starts in mid-run is solvable once the site and the options have come round: 9 lines, one every 4 rounds.
        LoggedRounds late = new();
        List<string> tail = [.. Read(log[(log.Length * 3 / 4)..], late).Select(read => Describe(read.Round, read.Site))];
        Assert.InRange(late.Unsolvable, 1, 36);
        Assert.Equal(written[^30..], tail[^30..]);
    }

    private static IEnumerable<LoggedRound> Read(string log, LoggedRounds rounds) => rounds.From(LogFile.Read(new StringReader(log), new LogParser()));

    private static string Describe(StampedRound round, Site site) =>
        $"{round.NetworkEpoch} {round.LocalEpoch} {round.RequestLocalTicks} {round.RoughNetworkTicks} {round.Overheard} "
        + (round.HasVelocity ? (round.VxMmPerSecond, round.VyMmPerSecond, round.VzMmPerSecond) : default)
        + string.Concat(
            from response in round.Responses.Take(round.Count)
            let anchor = site.Anchors[response.SiteIndex]
            select (response.SiteIndex, anchor.Id, anchor.XMm, anchor.YMm, anchor.ZMm, round.Overheard ? 0 : response.RequestRxNetworkStamp,
                response.ResponseTxNetworkStamp, response.ResponseRxLocalStamp, response.SyncVarianceCm2, response.PowerRatio16));

    private static void AssertClose(float[] given, double[] read, double tolerance) =>
        Assert.All(given.Zip(read), pair => Assert.Equal(pair.First, pair.Second, tolerance + 1e-9 + (Math.Abs(pair.First) * 3e-7) + (tolerance * 1e-3)));
}
