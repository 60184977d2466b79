using System.Globalization;

namespace Twlas.Tests.Output;

public sealed class NmeaTests
{
    [Fact]
    public void A_fix_is_rmc_then_gga()
    {
        WriterRig rig = new("output=nmea\norigin=48.1173,11.5166667,545.4\nnmea_epoch=2031-03-23T12:35:17\nnmea_satellites=8");
        (rig.Estimate.XMetres, rig.Estimate.YMetres, rig.NowUs) = (0, 0, 2_349_000);

        // 5 m/s is 9.72 knots, and 3 east by 4 south is a course of 143.13 degrees.
        Assert.Equal(
            ["GPRMC,123519.34,A,4807.038000,N,01131.000002,E,009.72,143.1,230331,,,A", "GPGGA,123519.34,4807.038000,N,01131.000002,E,1,08,1.0,546.90,M,0.0,M,,"],
            Sentences(rig));
    }

    [Fact]
    public void No_fix_has_no_position_and_coasting_is_dead_reckoning()
    {
        WriterRig rig = new("output=nmea");
        rig.Fix.Outcome = FixStatus.Coasting;
        string[] coasting = Sentences(rig);
        Assert.Equal(("E", "6"), (coasting[0].Split(',')[12], coasting[1].Split(',')[6]));

        rig.Fix.Outcome = FixStatus.Inconsistent;
        Assert.Equal(["GPRMC,000002.03,V,,,,,,,010126,,,N", "GPGGA,000002.03,,,,,0,00,,,,,,,"], Sentences(rig));
    }

    // Metres per degree on WGS 84, from the series 111132.954 - 559.822 cos 2f + 1.175 cos 4f and 111412.84 cos f - 93.5 cos 3f + 0.118 cos 5f.
    [Theory]
    [InlineData(0, 0, 110_574.3, 111_319.5)]
    [InlineData(45, -179.999, 111_131.8, 78_846.8)]
    [InlineData(-60, 179.999, 111_412.3, 55_800.0)]
    public void Positions_follow_the_ellipsoid_across_the_equator_and_the_date_line(double latitude, double longitude, double northPerDegree, double eastPerDegree)
    {
        WriterRig rig = new($"output=nmea\norigin={latitude},{longitude},-4000\nbearing_deg=90");
        Random random = new(2);
        for (int i = 0; i < 300; i++)
        {
            // With y pointing east, x points south.
            (float north, float east) = ((random.NextSingle() - 0.5f) * 1000, (random.NextSingle() - 0.5f) * 1000);
            (float course, float speed) = (random.NextSingle() * 360, 0.1f + (random.NextSingle() * 60));
            (rig.Estimate.XMetres, rig.Estimate.YMetres) = (-north, east);
            (rig.Estimate.VxMps, rig.Estimate.VyMps) = (-speed * float.CosPi(course / 180), speed * float.SinPi(course / 180));
            string[][] fields = [.. Sentences(rig).Select(sentence => sentence.Split(','))];

            Assert.Equal(fields[0][3..7], fields[1][2..6]);
            Assert.Equal(north, (Degrees(fields[0][3], fields[0][4]) - latitude) * northPerDegree, 0.003);
            Assert.Equal(east, Math.IEEERemainder(Degrees(fields[0][5], fields[0][6]) - longitude, 360) * eastPerDegree, 0.003);
            Assert.InRange(Degrees(fields[0][5], fields[0][6]), -180, 180);
            Assert.Equal(speed * 3600 / 1852, Number(fields[0][7]), 0.0051);
            Assert.Equal(0, Math.IEEERemainder(Number(fields[0][8]) - course, 360), 0.052);
            Assert.Equal("-3998.50", fields[1][9]);
        }
    }

    [Fact]
    public void Dates_and_times_follow_the_calendar()
    {
        Random random = new(4);
        for (int i = 0; i < 60; i++)
        {
            DateTime epoch = i == 0 ? new DateTime(2028, 2, 28, 23, 59, 59) : new DateTime(2000, 1, 1).AddSeconds(random.NextInt64(79L * 365 * 86_400));
            WriterRig rig = new($"output=nmea\nnmea_epoch={epoch:s}Z");
            for (int step = 0; step < 40; step++, rig.NowUs += random.NextInt64(20 * 86_400_000_000))
            {
                DateTime expected = epoch.AddTicks(rig.NowUs * 10);
                string[] fields = Sentences(rig)[0].Split(',');
                Assert.Equal($"{expected:HHmmss.ff ddMMyy}", $"{fields[1]} {fields[9]}");
            }
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Degrees(string text, string hemisphere)
    {
        Assert.InRange(Number(text[^9..]), 0, 59.999999);
        return (Number(text[..^9]) + (Number(text[^9..]) / 60)) * (hemisphere is "S" or "W" ? -1 : 1);
    }

    private static string[] Sentences(WriterRig rig)
    {
        string[] lines = rig.WriteRound().TakeText().Split("\r\n")[..^1];
        Assert.All(lines, line => Assert.Equal($"${line[1..^3]}*{line[1..^3].Aggregate(0, (xor, c) => xor ^ c):X2}", line));
        Assert.All(lines, line => Assert.InRange(line.Length + 2, 1, 82));
        return [.. lines.Select(line => line[1..^3])];
    }
}
