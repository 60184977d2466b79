using System.Text;
using System.Text.RegularExpressions;
using Twlas.Estimation;
using Twlas.Settings;
using Twlas.Tests.Support;

namespace Twlas.Tests.Settings;

public sealed class SettingsParserTests
{
    internal const string Tag = """
        version=1
        role=tag
        id=100
        pan=0x1234
        channel=9
        antenna_delay_ticks=16400
        tx_power=0xfd
        spi_mhz=20
        pin_sck=14
        pin_miso=35
        pin_mosi=13
        pin_cs=15
        pin_reset=5
        health_s=0
        sleep=on
        rate_hz=0.25
        estimator=one-way
        motion=vehicle
        height_m=-1.25
        side=above
        noise_m=0.05
        velocity_noise_mps=1.5
        output=nmea
        output_port=uart
        baud=57600
        pin_tx=21
        pin_rx=22
        raw_stamps=off
        bearing_deg=-12.5
        origin=-33.8567844,151.2152967,4.5
        mavlink_system=7
        nmea_epoch=2000-03-01T00:00:01
        nmea_satellites=9
        """;

    internal const string Primary = """
        role=primary
        id=1
        anchor.1=0,0,2.5
        anchor.2=-99999.999,100000,0.001
        anchor.65533=10.25,8,0.3
        slot_us=1500
        turnaround_us=auto
        anchors_per_round=4
        """;

    private const string Bare = "role=tag\nid=5\n";
    private const string Three = "role=primary\nid=1\nanchor.1=0,0\nanchor.2=9,0\nanchor.3=0,9\n";

    [Fact]
    public void Version_1_files_read_for_ever()
    {
        Assert.Equivalent(
            new
            {
                Role = NodeRole.Tag,
                Id = 100,
                Pan = 4660,
                Channel = 9,
                AntennaDelayTicks = 16_400,
                TxPower = 253,
                SpiMhz = 20,
                HealthSeconds = 0,
                Sleep = true,
                RateMillihertz = 250,
                Estimator = new { Kind = EstimatorKind.OneWay, Motion = Motion.Vehicle, HasHeight = true, HeightMetres = -1.25f, Side = PlaneSide.Above, NoiseMetres = 0.05f, VelocityNoiseMps = 1.5f },
                Output = OutputFormat.Nmea,
                OutputOnUart = true,
                Baud = 57_600,
                BearingMillidegrees = -12_500,
                MavlinkSystem = 7,
                NmeaEpochSeconds = (60 * 86_400L) + 1,
                NmeaSatellites = 9,
            },
            Parse(Tag));
        NodeSettings tag = Parse(Tag);
        Assert.Equal([14, 35, 13, 15, 5, 21, 22], new[] { tag.PinSck, tag.PinMiso, tag.PinMosi, tag.PinCs, tag.PinReset, tag.PinTx, tag.PinRx });
        Assert.Equal((-338_567_844, 1_512_152_967, 4500), (tag.OriginLatitudeE7, tag.OriginLongitudeE7, tag.OriginAltitudeMm));

        NodeSettings primary = Parse(Primary);
        Assert.Equal([(1, 0, 0, 2500), (2, -99_999_999, 100_000_000, 1), (65_533, 10_250, 8000, 300)], Anchors(primary));
        Assert.Equal((1500, 0, 4, false), (primary.SlotUs, primary.TurnaroundUs, primary.AnchorsPerRound, primary.Survey));
    }

    [Fact]
    public void A_file_reads_alike_however_it_was_saved()
    {
        foreach (string clean in new[] { Tag, Primary })
        {
            string decorated = "# Halle Süd €\n[node]\n; note\n// note\n\n" + clean.Replace("\n", " # café, 1=2\n\t").Replace("=", "\u00A0= ");
            string[] texts =
            [
                decorated, clean.ToUpperInvariant(), clean.Replace("\n", "\r\n") + "\r\n\u001A", clean.Replace('\n', '\r'), clean.Replace("=", ": "),
                clean.Replace("\n", " ; why\n"), clean.Replace("\n", ";;\n"), clean.Replace('-', '\u2212'), Regex.Replace(clean, "=(.*)", "=\"$1\""),
            ];
            Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
            List<byte[]> files = [Encoding.Latin1.GetBytes(decorated)];
            files.AddRange(from text in texts from encoding in encodings from mark in new[] { [], encoding.GetPreamble() } select (byte[])[.. mark, .. encoding.GetBytes(text)]);
            Assert.All(files, file => Assert.Equal(Describe(Parse(clean)), Describe(SettingsParser.Parse(file, out string error) ?? throw new FormatException(error))));
        }
    }

    [Theory]
    [InlineData("1.5, -2.25, 3")]
    [InlineData("1.5 -2.25 3")]
    [InlineData("1,5;-2,25;3")]
    [InlineData("1,5 -2,25 3,0")]
    [InlineData("1,5, -2,25, 3")]
    [InlineData("+1.4996,-2.25049999999999999999999,3.")]
    public void Coordinates_may_use_decimal_commas_where_that_is_clear(string text) =>
        Assert.Equal((2, 1500, -2250, 3000), Anchors(Parse(Primary.Replace("-99999.999,100000,0.001", text)))[1]);

    [Fact]
    public void Defaults_follow_the_output_and_the_diagnostic_role_takes_any_key()
    {
        Assert.Equivalent(new { OutputOnUart = true, Baud = 921_600, RateMillihertz = 0 }, Parse(Bare + "output=px4\nrate_hz=max"));
        Assert.Equivalent(new { OutputOnUart = false, Baud = 115_200, Output = OutputFormat.Dwm1001Lec }, Parse(Bare + "output=DWM1001_lec"));
        Assert.Equivalent(new { PinCs = 21, RateMillihertz = 1250 }, Parse(Bare + "pin_cs=GPIO21\nrate_hz=1,250"));
        Assert.Equal([3, 1, 2], Anchors(Parse("role=primary\nid=1\nsurvey=3, 1, 2")).Select(anchor => anchor.Id));
        Assert.Equal(3, Parse(Primary.Replace("primary", "diagnostic") + "\nsleep=on").Site.Count);
    }

    [Theory]
    [InlineData("", "no role; add")]
    [InlineData("role=tag", "no id; add")]
    [InlineData(Bare + "version=2", "line 3: version: this firmware reads version 1 only")]
    [InlineData(Bare + "my tag", "line 3: 'my tag' is not key=value")]
    [InlineData(Bare + "pan=", "line 3: 'pan=' is not key=value")]
    [InlineData(Bare + "\r\nrate=5", "line 4: unknown key 'rate'; did you mean rate_hz?")]
    [InlineData(Bare + "ID=6", "line 3: id was already set on line 2")]
    [InlineData("id=65534", "line 1: id: '65534' is not allowed; write a whole number from 1 to 65533")]
    [InlineData("id=1.000", "line 1: id: '1.000' is not allowed")]
    [InlineData("id=4294967301", "line 1: id: '4294967301' is not allowed")]
    [InlineData(Bare + "channel=2", "line 3: channel: unknown value; write one of 5, 9")]
    [InlineData(Bare + "height_m=1,200", "line 3: height_m: the comma could mark decimals or thousands")]
    [InlineData(Bare + "height_m=1.2m", "line 3: height_m: '1.2m' is not allowed")]
    [InlineData(Bare + "nmea_epoch=2027-02-29", "line 3: nmea_epoch: '29' is not allowed")]
    [InlineData(Bare + "nmea_epoch=01/02/2027", "line 3: nmea_epoch: not a date")]
    [InlineData(Bare + "origin=151.2,-33.8", "line 3: origin: '151.2' is not allowed")]
    [InlineData(Bare + "pin_cs=6", "line 3: pin_cs: GPIO6 is wired to the flash")]
    [InlineData(Bare + "pin_cs=34", "line 3: pin_cs: GPIO34 is an input only")]
    [InlineData(Bare + "pin_miso=3", "line 3: pin_miso: GPIO3 carries the console")]
    [InlineData(Bare + "pin_miso=24", "line 3: pin_miso: GPIO24 does not exist")]
    [InlineData(Bare + "pin_sck=27", "line 3: pin_sck and pin_reset are both GPIO27")]
    [InlineData(Bare + "pin_cs=25\noutput=px4", "line 3: pin_cs and pin_tx are both GPIO25")]
    [InlineData(Bare + "output=px4\noutput_port=console", "line 4: MAVLink is binary")]
    [InlineData(Bare + "baud=115200", "line 3: baud does not apply to the console")]
    [InlineData(Bare + "output=px4\nbaud=9600", "line 4: this output at this rate needs 24500 baud")]
    [InlineData(Bare + "output=px4\nrate_hz=5", "line 4: too slow for the autopilot")]
    [InlineData(Bare + "output=ardupilot\nsleep=on", "line 4: a sleeping tag cannot answer")]
    [InlineData(Bare + "output=ardupilot\norigin=0,0", "line 4: ArduPilot refuses an origin of 0,0")]
    [InlineData(Bare + "output=nmea\nraw_stamps=on", "line 4: raw stamps need our own format")]
    [InlineData("role=listener\nid=5\noutput=dwm1001-lec", "line 3: a listener measures no ranges")]
    [InlineData("role=listener\nid=5\nsleep=on", "line 3: only a tag reads sleep")]
    [InlineData("rate_hz=5\nrole=anchor\nid=5", "line 1: only a tag or listener reads rate_hz")]
    [InlineData(Bare + "anchor.1=0,0", "line 3: only the primary reads anchor.ID")]
    [InlineData("role=primary\nid=1", "line 1: a primary holds the site")]
    [InlineData("role=primary\nid=1\nanchor.1=0,0", "line 3: a site needs three anchors")]
    [InlineData("role=primary\nid=1\nsurvey=2,3", "line 3: the primary is an anchor too")]
    [InlineData("role=primary\nid=1\nsurvey=1,2,1", "line 3: survey: anchor 1 is listed twice")]
    [InlineData(Three + "anchor.02=4,4", "line 6: anchor.02: anchor 2 is listed twice")]
    [InlineData(Three + "anchor.4=9,0", "line 6: anchor.4: same position as anchor 2")]
    [InlineData(Three + "anchor.4=1,5,2", "line 6: anchor.4: some anchors have a z and some do not")]
    [InlineData(Three + "anchor.4=1,5,2,5", "line 6: anchor.4: expected two or three numbers")]
    [InlineData(Three + "anchor.4=100000.001,0", "line 6: anchor.4: '100000.001' is not allowed")]
    [InlineData(Three + "survey=7,8", "line 6: survey: a primary either surveys or knows its site")]
    public void A_refusal_names_the_line_the_cause_and_a_remedy(string text, string expected)
    {
        Assert.Null(SettingsParser.Parse(text, out string error));
        Assert.StartsWith(expected, error, StringComparison.Ordinal);
        Assert.Contains("; ", error, StringComparison.Ordinal);
    }

    [Fact]
    public void Sizes_are_limited()
    {
        string Refusal(string text) => SettingsParser.Parse(Encoding.ASCII.GetBytes(text), out string error) is null ? error : "";
        string Site(int count) => "role=primary\nid=1\n" + string.Concat(Enumerable.Range(1, count).Select(id => $"anchor.{id}={id},0\n"));

        Assert.Equal("", Refusal((Site(32) + "#").PadRight(16_384, 'x')));
        Assert.Contains("over 16384 bytes", Refusal((Bare + "#").PadRight(16_385, 'x')), StringComparison.Ordinal);
        Assert.Contains("line 35: anchor.33: more than 32", Refusal(Site(33)), StringComparison.Ordinal);
        Assert.Contains("line 3: over 300 characters", Refusal(Bare + "pan=".PadRight(301, '0')), StringComparison.Ordinal);
    }

    [Fact]
    public void The_manual_lists_every_key_with_its_readers_its_range_and_its_default()
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "settings.md"));
        string[][] rows = [.. manual.Split('\n').Where(line => line.StartsWith("| `", StringComparison.Ordinal)).Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1])];
        Assert.Equal(SettingKeys.Names, rows.Select(row => row[0].Trim('`')));
        foreach ((int key, string[] row) in rows.Index())
        {
            (string name, string values, string byDefault) = (row[0].Trim('`'), row[1], row[2]);
            int at = manual.IndexOf($"| `{name}` |", StringComparison.Ordinal);
            string heading = manual[manual.LastIndexOf("\n## ", at, StringComparison.Ordinal)..at].Split('\n')[1];
            bool[] readers = [.. new[] { NodeRole.Anchor, NodeRole.Primary, NodeRole.Tag }.Select(role => SettingKeys.Applies((SettingKey)key, role))];
            Assert.StartsWith(readers[0] ? "## Every node" : readers[1] ? "## The primary" : "## Tags", heading, StringComparison.Ordinal);

            // The diagnostic role takes every key, and silence on the UART lets every rate and baud through.
            string others = string.Concat(new[] { "role=diagnostic", "id=5", "output_port=uart", "output=none" }.Where(line => !line.StartsWith(name + "=", StringComparison.Ordinal)).Select(line => line + "\n"));
            bool Takes(object value) => SettingsParser.Parse($"{others}{name}={value}", out string error) is not null || !error.Contains($"{name}: ", StringComparison.Ordinal);
            if (byDefault.StartsWith('`'))
            {
                string start = name is "baud" or "pin_tx" or "pin_rx" ? others : "role=diagnostic\nid=5\n";
                Assert.Equal(Describe(Parse(start)), Describe(Parse($"{start}{name}={byDefault.Split('`')[1]}")));
            }

            if (Regex.Match(values, @"^(-?[\d.]+) to ([\d.]+)") is { Success: true } range)
            {
                (decimal least, decimal most) = (Convert.ToDecimal(range.Groups[1].Value, null), Convert.ToDecimal(range.Groups[2].Value, null));
                decimal step = least.Scale > 0 ? 0.001m : 1;
                Assert.Equal((name, false, true, true, false), (name, Takes(least - step), Takes(least), Takes(most), Takes(most + step)));
            }
            else if (values.StartsWith('`') && values.Contains("`, `", StringComparison.Ordinal))
            {
                SettingsParser.Parse($"{name}=?", out string error);
                Assert.EndsWith(values.Replace("`", "").Replace("on, off", "on or off"), error, StringComparison.Ordinal);
            }
        }

        Assert.All(Regex.Matches(manual, "```ini\n(.*?)```", RegexOptions.Singleline), example => Parse(example.Groups[1].Value));
    }

    private static NodeSettings Parse(string text) => SettingsParser.Parse(text, out string error) ?? throw new FormatException(error);

    private static (int Id, int, int, int)[] Anchors(NodeSettings settings) =>
        [.. settings.Site.Anchors.Take(settings.Site.Count).Select(anchor => (anchor.Id, anchor.XMm, anchor.YMm, anchor.ZMm))];

    private static string Describe(NodeSettings settings) =>
        System.Text.Json.JsonSerializer.Serialize(settings, AllFields);

    private static readonly System.Text.Json.JsonSerializerOptions AllFields = new() { IncludeFields = true };
}
