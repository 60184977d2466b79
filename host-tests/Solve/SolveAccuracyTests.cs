using System.Globalization;
using Twlas.Analysis;
using Twlas.Bench.Reporting;
using Twlas.Bench.Solve;
using Twlas.Estimation;
using Twlas.Tests.Estimation.Support;
using Twlas.Tests.Support;
using Xunit.Abstractions;

namespace Twlas.Tests.Solve;

/// <summary><c>twlas solve</c>, from text to text, against the double-precision textbook solve started at the truth.</summary>
public sealed class SolveAccuracyTests(ITestOutputHelper output) : IDisposable
{
    private readonly SolveFiles _files = new();

    public static TheoryData<Method, string> Cases
    {
        get
        {
            TheoryData<Method, string> cases = [];
            foreach (Method method in Enum.GetValues<Method>())
            {
                Array.ForEach(["square", "hall", "hall at a height", "hall 7 km out", "hall in UTM", "12 anchors", "staggered and weighted"], site => cases.Add(method, site));
            }

            return cases;
        }
    }

    public void Dispose() => _files.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void It_is_within_2_percent_of_a_double_precision_solve(Method method, string site)
    {
        Random random = new(40);
        (Scene scene, Vector3D low, Vector3D high) = Site(site, random);
        Trial[] trials = [.. Enumerable.Range(0, 150).Select(_ => new Trial(
            scene with { PositionMetres = random.Within(low, high), VelocityMps = random.Within(new(-8, -8), new(8, 8, scene.HeightKnown ? 0 : 2)) },
            random,
            driftMps: random.Between(-6000, 6000)))];
        decimal[] offsets = [.. trials.Select(_ => (decimal)random.Between(-1, 1))];
        bool extended = site == "staggered and weighted";
        string rounds = SolveFiles.Header + (extended ? ",rho_dt_s,rho_sigma_m,tau_sigma_m,sync_sigma_m\n" : "\n") + string.Concat(trials.Select((trial, i) =>
            SolveFiles.Rows($"{i}", trial, offsets[i], extended ? e => $",{e.RhoDelaySeconds},{e.RhoNoiseMetres},{e.NoiseMetres},{e.SyncNoiseMetres}" : null)));
        string[] options = scene.HeightKnown && low.Z != 0 ? ["--height", $"{low.Z}"] : [];

        List<Dictionary<string, string>> rows = SolveFiles.Parse(CommandRun.Succeeding(
            _files.Arguments([.. scene.Exchanges.Select(e => e.AnchorMetres)], rounds, Options.NameOf(method), options)));

        Assert.Equal(trials.Length, rows.Count);
        Assert.All(rows, row => Assert.Equal("ok", row["status"]));
        double[] apart = new double[4], wrong = new double[4];
        foreach ((int i, Dictionary<string, string> row) in rows.Index())
        {
            double[] expected = trials[i].SolveByTextbook(method);
            double offsetMetres = (double)(decimal.Parse(row["offset_s"], CultureInfo.InvariantCulture) - offsets[i]) * SolveFiles.LightMps;
            Vector3D position = SolveFiles.Position(row);
            double[] ours = method == Method.OneWay
                ? [position.X, position.Y, position.Z, offsetMetres]
                : [position.X, position.Y, position.Z, offsetMetres, Cell("drift_ppm") * 1e-6 * SolveFiles.LightMps, Cell("vx_mps"), Cell("vy_mps"), Cell("vz_mps")];
            for (int j = 0; j < Math.Min(ours.Length, method == Method.Mode2 ? 8 : 5); j++)
            {
                int quantity = Math.Clamp(j - 2, 0, 3);
                apart[quantity] += Math.Pow(ours[j] - expected[j], 2);
                wrong[quantity] += Math.Pow(expected[j] - trials[i].Truth[j], 2);
            }

            double Cell(string column) => SolveFiles.Number(row, column);
        }

        // Position, offset, drift and velocity: the RMS distance between the two answers, over the textbook's RMS error.
        double[] shares = [.. apart.Zip(wrong).Where(pair => pair.Second > 0).Select(pair => Math.Sqrt(pair.First / pair.Second))];
        output.WriteLine(string.Join(", ", shares.Select(share => $"{share:P3}")));
        Assert.All(shares, share => Assert.InRange(share, 0, 0.02));
    }

    [Fact]
    public void An_offset_of_fifty_years_keeps_its_picoseconds()
    {
        const decimal OffsetSeconds = 1_600_000_000.123456789012m;
        Trial trial = new(new Scene(Sites.Exchanges(Sites.Hall), new(9, 8, 2)), offsetMetres: 0);
        CommandRun run = CommandRun.Succeeding(_files.Arguments(Sites.Hall, $"{SolveFiles.Header}\n{SolveFiles.Rows("1", trial, OffsetSeconds)}", "mode2"));
        Assert.InRange(decimal.Parse(SolveFiles.Parse(run)[0]["offset_s"], CultureInfo.InvariantCulture) - OffsetSeconds, -2e-13m, 2e-13m);
    }

    [Fact]
    public void A_solve_allocates_nothing()
    {
        StampSolver solver = new(new EstimatorOptions { Kind = EstimatorKind.Mode2 }, heightMetres: 0);
        Twlas.Bench.Paper.PaperScene scene = new(seed: 41, noiseMetres: 0.1);
        scene.Next();
        solver.Solve(scene.Stamps, null);
        long before = GC.GetAllocatedBytesForCurrentThread();
        FixStatus status = solver.Solve(scene.Stamps, null).Status;
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(FixStatus.Ok, status);
    }

    private static (Scene Scene, Vector3D Low, Vector3D High) Site(string name, Random random)
    {
        (Vector3D low, Vector3D high) = (new(6, 5, 1), new(33, 25, 7));
        Vector3D shift = name == "hall in UTM" ? new(512_345.6, 5_412_345.6, 480) : name == "hall 7 km out" ? new(4321.5, -5678.9, 230) : default;
        Scene hall = new(Sites.Exchanges(Sites.Hall.Select(anchor => anchor + shift)), default);
        return name switch
        {
            "square" => (new Scene(Sites.Exchanges(Sites.Square), default) { HeightKnown = true }, new(-250, -250), new(250, 250)),
            "hall at a height" => (hall with { HeightKnown = true }, low, high with { Z = low.Z }),
            "12 anchors" => (hall with { Exchanges = Sites.Exchanges([.. Sites.Hall, .. Sites.Room[4..]]) }, new(12, 10, 1), high),
            "staggered and weighted" => (Sites.IrregularScene(random, heightKnown: true, staggered: true), low, high with { Z = low.Z }),
            _ => (hall, low + shift, high + shift),
        };
    }
}
