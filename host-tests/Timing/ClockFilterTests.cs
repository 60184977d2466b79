using System.Globalization;
using Twlas.Tests.Support;
using Twlas.Timing;
using Xunit.Abstractions;

namespace Twlas.Tests.Timing;

public class ClockFilterTests(ITestOutputHelper output)
{
    private const double NanosecondsPerTick = 1e9 / (128 * 499.2e6);
    private const long BeaconTicks = 25 * Ticks.PerMillisecond;

    /// <summary>Predictions are scored once the filter has seen this many stamps.</summary>
    private const int WarmUp = 10;

    [SkippableTheory]
    [InlineData("2")]
    [InlineData("3")]
    public void Predicts_restless_clocks_a_tenth_of_a_second_ahead(string sender)
    {
        List<(long Local, long Remote)> stamps = Read("seu-dw3000-pair/messages.csv", "tx_ticks", "rx_ticks", row => row["tx_node"] == sender);

        double rmsNs = PredictionRmsNs(stamps, (from, to) => Math.Abs(((to - from) * NanosecondsPerTick) - 1e8) < 2e7);

        output.WriteLine($"{rmsNs:F3} ns");
        Assert.InRange(rmsNs, 0.05, 0.35);
    }

    [SkippableTheory]
    [InlineData("1", "3")]
    [InlineData("1", "4")]
    [InlineData("2", "3")]
    [InlineData("2", "4")]
    public void Predicts_quiet_clocks_to_the_next_exchange(string initiator, string responder)
    {
        List<(long Local, long Remote)> stamps = Read(
            "ghent-industrial/twr_timestamps.csv", "poll_tx", "poll_rx", row => row["initiator"] == initiator && row["responder"] == responder);

        double rmsNs = PredictionRmsNs(stamps, (_, _) => true);

        output.WriteLine($"{rmsNs:F3} ns");
        Assert.InRange(rmsNs, 0.05, 0.45);
    }

    [SkippableTheory]
    [InlineData(400)]
    [InlineData(-100_000)]
    [InlineData(1L << 38)]
    public void One_wild_stamp_is_as_harmless_as_a_lost_one(long errorTicks)
    {
        List<(long Local, long Remote)> stamps = Read("seu-dw3000-pair/messages.csv", "tx_ticks", "rx_ticks", row => row["tx_node"] == "2");
        ClockFilter disturbed = new();
        ClockFilter deprived = new();
        for (int i = 0; i < 320; i++)
        {
            Assert.Equal(i != 300, disturbed.Update(stamps[i].Local + (i == 300 ? errorTicks : 0), stamps[i].Remote));
            if (i != 300)
            {
                deprived.Update(stamps[i].Local, stamps[i].Remote);
            }
        }

        Assert.Equal(deprived.Map.ToNetwork(stamps[320].Local), disturbed.Map.ToNetwork(stamps[320].Local));
    }

    [Fact]
    public void A_clock_that_really_jumped_is_followed_after_three_refusals()
    {
        ClockFilter filter = new();
        for (int i = 0; i < 110; i++)
        {
            filter.Update(i * BeaconTicks, Remote(i * BeaconTicks) + (i >= 100 ? 50_000 : 0));
        }

        Assert.InRange(filter.Map.ToNetwork(110 * BeaconTicks) - Remote(110 * BeaconTicks), 49_997, 50_003);
    }

    [Fact]
    public void A_wild_second_stamp_does_not_set_an_impossible_rate()
    {
        ClockFilter filter = new();
        for (int i = 0; i < 6; i++)
        {
            filter.Update(i * BeaconTicks, Remote(i * BeaconTicks) + (i == 1 ? 1 << 30 : 0));
        }

        Assert.InRange(filter.Map.Rate, 29.9e-6f, 30.1e-6f);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(10)]
    public void The_reported_variance_matches_the_real_error(double wanderM2PerS3)
    {
        const double TicksPerMetre = 128 * 499.2e6 / 299_792_458;
        Random random = new(7);
        ClockFilter filter = new();
        double offsetMetres = 0, rateMps = 0, squaredErrors = 0, variances = 0;
        for (int i = 0; i < 8000; i++)
        {
            rateMps += MathNet.Numerics.Distributions.Normal.Sample(random, 0, Math.Sqrt(wanderM2PerS3 * 0.025));
            offsetMetres += rateMps * 0.025;
            long local = i * BeaconTicks;
            long remote = Remote(local) + (long)(offsetMetres * TicksPerMetre);
            if (i > 400)
            {
                squaredErrors += Math.Pow((filter.Map.ToNetwork(local) - remote) / TicksPerMetre, 2);
                variances += filter.VarianceM2(local);
            }

            filter.Update(local + (long)MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.1 * TicksPerMetre), remote);
        }

        Assert.InRange(Math.Sqrt(squaredErrors / variances), 0.75, 1.33);
    }

    private static long Remote(long localTicks) => (1L << 50) + localTicks + (localTicks * 3 / 100_000);

    /// <summary>After each stamp, predicts the first later one that is as far ahead as wanted. Refused stamps are scored too.</summary>
    private static double PredictionRmsNs(List<(long Local, long Remote)> stamps, Func<long, long, bool> isTarget)
    {
        ClockFilter filter = new();
        List<double> errorsNs = [];
        for (int i = 0; i < stamps.Count; i++)
        {
            filter.Update(stamps[i].Local, stamps[i].Remote);
            if (i >= WarmUp)
            {
                errorsNs.AddRange(stamps.Skip(i + 1).Take(3).Where(later => isTarget(stamps[i].Local, later.Local)).Take(1)
                    .Select(later => (filter.Map.ToNetwork(later.Local) - later.Remote) * NanosecondsPerTick));
            }
        }

        Assert.True(errorsNs.Count > 0.9 * stamps.Count, $"Only {errorsNs.Count} of {stamps.Count} stamps were scored.");
        return Math.Sqrt(errorsNs.Average(error => error * error));
    }

    private static List<(long Local, long Remote)> Read(string recording, string sentColumn, string receivedColumn, Func<Dictionary<string, string>, bool> wanted)
    {
        string[] lines = File.ReadAllLines(Repository.Recording(recording));
        string[] header = lines[0].Split(',');
        List<(long Local, long Remote)> stamps = [];
        foreach (Dictionary<string, string> row in lines.Skip(1).Select(line => header.Zip(line.Split(',')).ToDictionary()))
        {
            if (wanted(row) && row[receivedColumn] != "")
            {
                (long local, long remote) = (long.Parse(row[receivedColumn], CultureInfo.InvariantCulture), long.Parse(row[sentColumn], CultureInfo.InvariantCulture));
                stamps.Add(stamps.Count == 0 ? (local, remote) : (Ticks.Extend(local, stamps[^1].Local), Ticks.Extend(remote, stamps[^1].Remote)));
            }
        }

        return stamps;
    }
}
