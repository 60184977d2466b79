using Twlas.Analysis;
using Twlas.Bench.Solve;

namespace Twlas.Bench.Paper;

/// <summary>One cell of the success table.</summary>
/// <param name="StartErrorM">How far the guess is from the truth; null for no guess.</param>
/// <param name="Refused">Runs that gave a reason instead of a fix.</param>
/// <param name="Wrong">Runs that gave a fix further from the truth than six times the bound.</param>
/// <param name="PaperPercent">What the paper's Table II reports, where it has the cell.</param>
internal sealed record SuccessPoint(string Estimator, double? StartErrorM, int Runs, int Refused, int Wrong, double SuccessPercent, double? PaperPercent);

/// <summary>How often a mode ends at the right position, from a guess at a given distance or from none.</summary>
internal sealed record SuccessExperiment(Method Method, double? StartErrorMetres, double? PaperPercent = null)
{
    public const double NoiseMetres = 5;

    /// <summary>The paper's Table II, and our start that needs no guess.</summary>
    public static IReadOnlyList<SuccessExperiment> Table { get; } =
    [
        new(Method.Mode1, 10, 100), new(Method.Mode1, 50, 100), new(Method.Mode1, 100, 100), new(Method.Mode1, 200, 99.98), new(Method.Mode1, null),
        new(Method.Mode2, 10, 100), new(Method.Mode2, 50, 100), new(Method.Mode2, 100, 99.98), new(Method.Mode2, 200, 98.83), new(Method.Mode2, null),
    ];

    public SuccessPoint Run(int runs, int seed)
    {
        PaperScene scene = new(seed, NoiseMetres);
        StampSolver solver = scene.CreateSolver(Method);
        int refused = 0, wrong = 0;
        for (int run = 0; run < runs; run++)
        {
            scene.Next();
            Solution fix = StartErrorMetres is double distance
                ? solver.SolveFrom(scene.Stamps, scene.VelocityMps, scene.PositionMetres + scene.AnyDirection(distance))
                : solver.Solve(scene.Stamps, scene.VelocityMps);
            refused += fix.Status == FixStatus.Ok ? 0 : 1;
            wrong += fix.Status == FixStatus.Ok && IsWrong((fix.PositionMetres - scene.PositionMetres).Length, scene) ? 1 : 0;
        }

        return new SuccessPoint(Reporting.Options.NameOf(Method), StartErrorMetres, runs, refused, wrong, 100.0 * (runs - refused - wrong) / runs, PaperPercent);
    }

    /// <summary>Eight stamps in a plane cannot bound the error below sigma / sqrt(2), so few runs need their own bound worked out.</summary>
    private bool IsWrong(double errorMetres, PaperScene scene) =>
        errorMetres >= 6 * NoiseMetres / Math.Sqrt(2) && errorMetres >= 6 * ErrorAnalysis.Bound(scene.Truth, Method)!.PositionRmseMetres;
}
