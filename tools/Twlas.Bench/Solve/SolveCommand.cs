using System.CommandLine;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;
using Twlas.Estimation;

namespace Twlas.Bench.Solve;

/// <summary><c>twlas solve</c>: a file of rounds in, a row of CSV for each out.</summary>
internal sealed class SolveCommand : ISubcommand
{
    public const double LeastSigmaMetres = 0.001;
    public const double MostSigmaMetres = 500;

    /// <summary>With no --sigma the noise is only assumed, so it takes 30 m of residual to call a round inconsistent.</summary>
    private const float InconsistentSigmasWhenAssumed = 300;

    private static readonly string[] Columns = ["round", "status", "x_m", "y_m", "z_m", "offset_s", "drift_ppm", "vx_mps", "vy_mps", "vz_mps", "sigma_m"];

    private readonly Argument<string> _rounds = new("ROUNDS") { Description = "A row per anchor and round: round,anchor,rho_s,tau_s,dt_s[,vx_mps,vy_mps,vz_mps]." };
    private readonly Option<string> _anchors = Options.Anchors();
    private readonly Option<EstimatorKind?> _estimator = Options.Estimator(
        "mode1 is given the velocity, mode2 solves for it, stationary ignores it, one-way uses rho alone.",
        EstimatorKind.Mode1, EstimatorKind.Mode2, EstimatorKind.Stationary, EstimatorKind.OneWay);

    private readonly Option<double?> _sigma = Options.Number("--sigma", "The standard deviation of one stamp, in metres; 0.1 if not given.", LeastSigmaMetres, MostSigmaMetres);
    private readonly Option<double?> _height = Options.Height();
    private readonly Option<PlaneSide?> _side = Options.Choice("--side", "Which side of level anchors the tag is on.", PlaneSide.Below, PlaneSide.Above);

    public Command Create(Terminal terminal)
    {
        _estimator.Required = true;
        Command command = new("solve", "Solve each round of a file alone, with no guess, and print CSV.") { _rounds, _anchors, _estimator, _sigma, _height, _side };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static void Write(TableWriter output, Solution solution, decimal wholeOffsetSeconds)
    {
        // Adding a zero of 14 places pads the offset to as many.
        output.Number(solution.PositionMetres.X, 4).Number(solution.PositionMetres.Y, 4).Number(solution.PositionMetres.Z, 4)
            .ExactNumber(decimal.Round(wholeOffsetSeconds + (decimal)solution.OffsetSeconds, 14) + 0.00000000000000m)
            .Number(solution.DriftPpm, 6)
            .Number(solution.VelocityMps?.X, 3).Number(solution.VelocityMps?.Y, 3).Number(solution.VelocityMps?.Z, 3)
            .Number(solution.SigmaMetres, 4);
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        AnchorFile anchors = AnchorFile.Read(parsed.GetRequiredValue(_anchors), terminal.Error);
        double? heightMetres = parsed.GetValue(_height) ?? (anchors.HasHeights ? null : 0);
        if (!anchors.HasHeights && heightMetres != 0)
        {
            terminal.Error.Warn($"{anchors.Path}: has no z_m, so --height is taken from the anchors' level.");
        }

        EstimatorOptions options = new() { Kind = parsed.GetRequiredValue(_estimator)!.Value, Side = parsed.GetValue(_side) ?? PlaneSide.Unknown };
        if (parsed.GetValue(_sigma) is double sigmaMetres)
        {
            options.NoiseMetres = (float)sigmaMetres;
        }
        else
        {
            options.InconsistentSigmas = InconsistentSigmasWhenAssumed;
        }

        string path = parsed.GetRequiredValue(_rounds);
        StampSolver solver = new(options, heightMetres);
        Refusals refusals = new(sideGiven: options.Side != PlaneSide.Unknown);
        using RoundsReader rounds = RoundsReader.Open(path, anchors, options.Kind, heightMetres is not null, terminal.Error);

        // A file that fails in its first round prints nothing at all.
        bool hasRound = rounds.Read();
        using TableWriter output = new(terminal.Out, Columns);
        long count = 0;
        for (; hasRound; hasRound = rounds.Read())
        {
            count++;
            Solution? solution = rounds.Stamps.Length <= StampSolver.MostAnchors ? solver.Solve(rounds.Stamps, rounds.VelocityMps) : null;
            string status = solution is null ? Refusals.TooManyAnchors : Refusals.NameOf(solution.Value.Status);
            output.Text(rounds.Name).Text(status);
            if (solution is { Status: FixStatus.Ok } fix)
            {
                Write(output, fix, rounds.WholeOffsetSeconds);
            }
            else
            {
                refusals.Add(status, rounds.Line);
                for (int column = 2; column < Columns.Length; column++)
                {
                    output.Empty();
                }
            }

            output.EndRow();
        }

        refusals.Report(terminal.Error, path, count);
    }
}
