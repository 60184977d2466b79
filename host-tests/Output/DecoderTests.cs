using System.Text.Json;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Scenarios;
using Twlas.Simulation.Scoring;
using Twlas.Tests.Support;
using Xunit.Abstractions;

namespace Twlas.Tests.Output;

/// <summary>
/// Independent decoders read what a simulated tag wrote while flying in a site whose y axis bears 30
/// degrees. The tag's radio hangs from 5 s to 6.5 s, so that it loses its fix and finds it again.
/// </summary>
public sealed class DecoderTests(ITestOutputHelper log)
{
    private const string Site = "bearing_deg=30\norigin=-33.8567,151.2153,12.5\nmavlink_system=7\nnmea_epoch=2030-06-15T10:20:30";

    // Seen from above, x points to 120 degrees and y to 30.
    private static readonly double[] North = [-0.5, Math.Sqrt(0.75), 0];
    private static readonly double[] East = [Math.Sqrt(0.75), 0.5, 0];
    private static readonly double[] Down = [0, 0, -1];

    [SkippableFact]
    public async Task Node_mavlink_reads_the_ardupilot_profile()
    {
        (List<Sent> fixes, JsonElement[] messages) = await FlyMavlinkAsync("ardupilot");
        JsonElement[] positions = Named(messages, "VISION_POSITION_ESTIMATE");
        JsonElement[] speeds = Named(messages, "VISION_SPEED_ESTIMATE");
        Assert.Equal(messages.Length, positions.Length + speeds.Length + messages.Count(IsHousekeeping));

        // Every fix and nothing else, and never under 20 ms apart.
        Assert.Equal(fixes.Select(fix => (double)fix.BoardUs), positions.Select(message => Number(message, "usec")));
        Assert.Equal(positions.Select(message => Number(message, "usec")), speeds.Select(message => Number(message, "usec")));
        Assert.All(fixes.Zip(fixes.Skip(1)), pair => Assert.True(pair.Second.BoardUs - pair.First.BoardUs >= 20_000));
        foreach ((Sent fix, JsonElement position, JsonElement speed) in fixes.Zip(positions, speeds))
        {
            AssertTurned(fix.Position, position, "x", "y", "z");
            AssertTurned(fix.Velocity, speed, "x", "y", "z");
            AssertTurnedVariances(fix.Covariance, position.GetProperty("covariance"), 0, 6, 11);
            AssertTurnedVariances(fix.VelocityCovariance, speed.GetProperty("covariance"), 0, 4, 8);

            // NaN beside a finite variance blocks arming; the angles must be zero and worthless.
            Assert.DoesNotContain("NaN", position.GetRawText() + speed.GetRawText(), StringComparison.Ordinal);
            Assert.Equal((0, 0, 0), (Number(position, "roll"), Number(position, "pitch"), Number(position, "yaw")));
            Assert.All([15, 18, 20], index => Assert.InRange(position.GetProperty("covariance")[index].GetDouble(), 9, 1e6));
            Assert.Equal(Number(position, "resetCounter"), Number(speed, "resetCounter"));
        }

        AssertResetsFollowJumps(fixes, positions);
    }

    [SkippableFact]
    public async Task Node_mavlink_reads_the_px4_profile()
    {
        (List<Sent> fixes, JsonElement[] messages) = await FlyMavlinkAsync("px4");
        JsonElement[] odometry = Named(messages, "ODOMETRY");
        Assert.Equal(messages.Length, odometry.Length + messages.Count(IsHousekeeping));
        Assert.Equal(fixes.Select(fix => (double)fix.BoardUs), odometry.Select(message => Number(message, "timeUsec")));
        foreach ((Sent fix, JsonElement message) in fixes.Zip(odometry))
        {
            AssertTurned(fix.Position, message, "x", "y", "z");
            AssertTurned(fix.Velocity, message, "vx", "vy", "vz");
            AssertTurnedVariances(fix.Covariance, message.GetProperty("poseCovariance"), 0, 6, 11);
            AssertTurnedVariances(fix.VelocityCovariance, message.GetProperty("velocityCovariance"), 0, 6, 11);

            // LOCAL_NED twice, the vision estimator, and no attitude.
            Assert.Equal((1, 1, 2), (Number(message, "frameId"), Number(message, "childFrameId"), Number(message, "estimatorType")));
            JsonElement[] attitude = [.. message.GetProperty("q").EnumerateArray(), .. new[] { "rollspeed", "pitchspeed", "yawspeed" }.Select(message.GetProperty)];
            Assert.Equal(Enumerable.Repeat("NaN", 7), attitude.Select(value => value.ToString()));
            Assert.InRange(Number(message, "quality"), 1, 100);
        }

        AssertResetsFollowJumps(fixes, odometry);
    }

    [SkippableFact]
    public async Task Gpsdecode_reads_nmea_from_a_console_that_also_carries_our_own_lines()
    {
        string gpsdecode = Repository.Tool("gpsdecode");
        (List<Sent> fixes, SimulatedNode tag) = Fly("output=nmea\nrate_hz=10\nhealth_s=1");
        Assert.Contains("#T1 health", tag.ConsoleText, StringComparison.Ordinal);
        JsonElement[] reports = [.. Lines(await OutsideProgram.RunAsync(gpsdecode, [], tag.SerialBytes)).Where(report => report.GetProperty("class").GetString() == "TPV")];
        Assert.Contains(reports, report => Number(report, "mode") == 1);

        // gpsd spends an epoch learning which sentence ends one.
        JsonElement[] located = [.. reports.Where(report => Number(report, "mode") == 3)];
        Assert.InRange(located.Length, fixes.Count - 3, fixes.Count);
        foreach (JsonElement report in located)
        {
            double sinceBootUs = (report.GetProperty("time").GetDateTime() - new DateTime(2030, 6, 15, 10, 20, 30)).TotalMicroseconds;
            Sent fix = Assert.Single(fixes, fix => fix.BoardUs - sinceBootUs is >= 0 and < 10_000);

            // A degree at this latitude is 110,920 m north and 92,540 m east.
            Assert.Equal(Dot(North, fix.Position), (Number(report, "lat") + 33.8567) * 110_920, 0.005);
            Assert.Equal(Dot(East, fix.Position), (Number(report, "lon") - 151.2153) * 92_540, 0.005);
            Assert.Equal(12.5 + fix.Position[2], Number(report, "altMSL"), 0.006);
            (double sine, double cosine) = double.SinCosPi(Number(report, "track") / 180);
            Assert.Equal(Dot(North, fix.Velocity), Number(report, "speed") * cosine, 0.02);
            Assert.Equal(Dot(East, fix.Velocity), Number(report, "speed") * sine, 0.02);
        }
    }

    private static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

    private static double Number(JsonElement message, string name) => message.GetProperty(name).GetDouble();

    private static JsonElement[] Lines(string text) => [.. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    private static JsonElement[] Named(JsonElement[] messages, string name) => [.. messages.Where(message => message.GetProperty("name").GetString() == name)];

    private static bool IsHousekeeping(JsonElement message) => message.GetProperty("name").GetString() is "HEARTBEAT" or "SET_GPS_GLOBAL_ORIGIN" or "TIMESYNC";

    private static void AssertTurned(double[] inSite, JsonElement message, params string[] fields) =>
        Assert.All(fields.Zip([North, East, Down]), pair => Assert.Equal(Dot(pair.Second, inSite), Number(message, pair.First), 1e-4));

    private static void AssertTurnedVariances(double[][] inSite, JsonElement sent, params int[] indices) => Assert.All(
        indices.Zip([North, East, Down]),
        pair => Assert.Equal(1, sent[pair.First].GetDouble() / Dot(pair.Second, [.. inSite.Select(row => Dot(row, pair.Second))]), 1e-4));

    private static void AssertResetsFollowJumps(List<Sent> fixes, JsonElement[] messages) => Assert.Equal(
        fixes.Select(fix => (double)fix.ResetCount - fixes[0].ResetCount),
        messages.Select(message => Number(message, "resetCounter") - Number(messages[0], "resetCounter")));

    private async Task<(List<Sent> Fixes, JsonElement[] Messages)> FlyMavlinkAsync(string output)
    {
        string node = Repository.Tool("node");
        string folder = Path.Combine(Repository.Root, "host-tests", "decoders");
        Repository.Require(Directory.Exists(Path.Combine(folder, "node_modules", "node-mavlink")), "node-mavlink: run 'npm ci' in host-tests/decoders");
        (List<Sent> fixes, SimulatedNode tag) = Fly($"output={output}\nrate_hz=max");
        JsonElement[] lines = Lines(await OutsideProgram.RunAsync(node, [Path.Combine(folder, "decode-mavlink.mjs")], tag.SerialBytes));
        JsonElement[] messages = lines[..^1];

        Assert.Equal((tag.SerialBytes.Length, 0), (Number(lines[^1], "bytes"), Number(lines[^1], "invalid")));
        Assert.All(messages, message => Assert.Equal((7, 197), (Number(message, "system"), Number(message, "component"))));
        JsonElement[] heartbeats = Named(messages, "HEARTBEAT");
        Assert.InRange(heartbeats.Length, 8, 10);
        Assert.All(heartbeats, beat => Assert.Equal((18, 8, 4), (Number(beat, "type"), Number(beat, "autopilot"), Number(beat, "systemStatus"))));
        JsonElement origin = Named(messages, "SET_GPS_GLOBAL_ORIGIN")[0];
        Assert.Equal([-338_567_000, 1_512_153_000, 12_500, 7], new[] { "latitude", "longitude", "altitude", "targetSystem" }.Select(name => Number(origin, name)));

        // The answer is on the clock that stamps the fixes.
        JsonElement answer = Assert.Single(Named(messages, "TIMESYNC"));
        Assert.Equal(123_456_789, Number(answer, "ts1"));
        Assert.InRange((Number(answer, "tc1") / 1000) - fixes.First(fix => fix.Scored.ReadySeconds > 4).BoardUs, 0, 300_000);
        return (fixes, messages);
    }

    private (List<Sent> Fixes, SimulatedNode Tag) Fly(string settings)
    {
        int tagId = BuiltIn.Room.Nodes.Single(node => node.Role == NodeRole.Tag).Id;
        Scenario scenario = (BuiltIn.Room with { Seconds = 10 }).With(new RadioHang { Nodes = [tagId], StartSeconds = 5, EndSeconds = 6.5 });
        Scoreboard board = new(new Simulator($"{Site}\n{settings}".Split('\n').Aggregate(scenario, (sofar, line) => sofar.WithSettings(NodeRole.Tag, line))));
        List<ScoredFix> rounds = [];
        List<Sent> fixes = [];
        board.RoundConcluded += round =>
        {
            rounds.Add(round);
            fixes.AddRange(round.IsValid ? [new Sent(round)] : []);
        };
        board.Simulator.RunUntil(4);
        board.Simulator[tagId].Hardware.FeedUart(MavlinkBytes.TimesyncRequest(123_456_789));
        board.Simulator.RunUntil(scenario.Seconds);

        // The scene can show a fault: fixes follow the truth, stop for a while, and have three different variances.
        Sent[] settled = [.. fixes.Where(fix => fix.Scored.Seconds is > 3 and < 5)];
        Assert.InRange(settled.Length, 15, 120);
        Assert.All(settled, fix => Assert.InRange(fix.Scored.ErrorMetres, 0, 0.5));
        Assert.Contains(rounds, round => round is { IsValid: false, ReadySeconds: > 5 });
        Assert.Contains(settled, fix => Math.Abs((fix.Covariance[0][0] / fix.Covariance[1][1]) - 1) > 0.1 && fix.Covariance[2][2] > 1.5 * fix.Covariance[0][0]);
        log.WriteLine($"{fixes.Count} fixes, mean latency {settled.Average(fix => fix.Scored.ReadySeconds - fix.Scored.Seconds) * 1000:F0} ms");
        return (fixes, board.Simulator[tagId]);
    }

    /// <summary>A copy of the firmware's fix, in the site's frame.</summary>
    private sealed class Sent
    {
        public Sent(ScoredFix scored)
        {
            Twlas.Estimation.Estimate e = scored.Node.Fix!.Estimate;
            (Scored, BoardUs, ResetCount) = (scored, scored.Node.Fix.BoardUs, e.ResetCount);
            (Position, Velocity) = ([e.XMetres, e.YMetres, e.ZMetres], [e.VxMps, e.VyMps, e.VzMps]);
            Covariance = [[e.CovarianceXx, e.CovarianceXy, e.CovarianceXz], [e.CovarianceXy, e.CovarianceYy, e.CovarianceYz], [e.CovarianceXz, e.CovarianceYz, e.CovarianceZz]];
            VelocityCovariance = [[e.VarianceVx, 0, 0], [0, e.VarianceVy, 0], [0, 0, e.VarianceVz]];
        }

        public ScoredFix Scored { get; }

        public long BoardUs { get; }

        public int ResetCount { get; }

        public double[] Position { get; }

        public double[] Velocity { get; }

        public double[][] Covariance { get; }

        public double[][] VelocityCovariance { get; }
    }
}
