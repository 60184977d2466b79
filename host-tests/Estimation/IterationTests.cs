using MathNet.Numerics.LinearAlgebra;
using Twlas.Analysis;
using Twlas.Estimation;
using Twlas.Metering;
using Twlas.Tests.Estimation.Support;
using Xunit.Abstractions;

namespace Twlas.Tests.Estimation;

/// <summary>The generated kernels against the textbook form.</summary>
public class IterationTests(ITestOutputHelper output)
{
    [Theory]
    [ClassData(typeof(EveryProblem))]
    public void One_iteration_takes_the_textbook_step(Method method, bool heightKnown, bool staggered)
    {
        Random random = new(1);
        for (int run = 0; run < 20; run++)
        {
            Trial trial = new(Sites.IrregularScene(random, heightKnown, staggered), random, driftMps: 0);
            TextbookSolver textbook = new(trial.Scene.Exchanges, method, heightKnown);
            double[] start = [.. trial.StartFor(method).Select((value, i) => textbook.Free.Contains(i) ? value + random.Between(-2, 2) : value)];
            RoundProblem problem = StartAt(trial, method, start);

            Assert.Equal(StepOutcome.Moving, problem.Iterate());

            double[] expected = textbook.Step(trial.Measured, start);
            double[] actual =
            [
                problem.OriginXMetres + problem.XMetres, problem.OriginYMetres + problem.YMetres, problem.OriginZMetres + problem.ZMetres,
                problem.OffsetMetres, problem.DriftMps, problem.VxMps, problem.VyMps, problem.VzMps,
            ];
            Matrix<double> covariance = textbook.Covariance(start);
            Assert.All(Enumerable.Range(0, 8), i => Assert.Equal(expected[i], actual[i], 1e-5 + (0.005 * Math.Sqrt(covariance[i, i]))));
        }
    }

    [Theory]
    [ClassData(typeof(EveryProblem))]
    public void The_covariance_is_the_inverse_of_the_textbook_normal_matrix(Method method, bool heightKnown, bool staggered)
    {
        Scene scene = Sites.IrregularScene(new Random(2), heightKnown, staggered);
        Trial trial = new(method is Method.Mode1 or Method.Mode2 ? scene : scene with { VelocityMps = default });
        RoundProblem problem = StartAt(trial, method, trial.Truth);

        Assert.Equal(StepOutcome.Settled, problem.Iterate());

        Matrix<double> expected = new TextbookSolver(scene.Exchanges, method, heightKnown).Covariance(trial.Truth);
        Estimate e = problem.Estimate;
        (int Row, int Column, float Value)[] entries =
        [
            (0, 0, e.CovarianceXx), (0, 1, e.CovarianceXy), (0, 2, e.CovarianceXz), (1, 1, e.CovarianceYy), (1, 2, e.CovarianceYz), (2, 2, e.CovarianceZz),
            (3, 3, e.VarianceOffset), (5, 5, e.VarianceVx), (6, 6, e.VarianceVy), (7, 7, e.VarianceVz),
        ];
        Assert.All(entries, entry => Assert.Equal(
            expected[entry.Row, entry.Column], entry.Value, 1e-9 + 0.001 * Math.Sqrt(expected[entry.Row, entry.Row] * expected[entry.Column, entry.Column])));
    }

    [Fact]
    public void A_mode_2_iteration_in_3D_with_8_anchors_takes_at_most_5000_instructions()
    {
        Trial trial = new(new Scene(Sites.Exchanges(Sites.Room, 0.002, syncMetres: 0.1), new(3.5, 5, 1.2)), new Random(3), offsetMetres: 0.5, driftMps: 5);
        RoundProblem problem = StartAt(trial, Method.Mode2, [3.7, 4.9, 1.3, 0, 0, 1, 1, 0]);
        StepOutcome outcome = StepOutcome.Settled;

        Work work = Meter.Measure(() => outcome = problem.Iterate()).Total;

        output.WriteLine($"{work.Instructions} instructions, {work.Microseconds / 1000:F1} ms");
        Assert.Equal(StepOutcome.Moving, outcome);
        Assert.InRange(work.Instructions, 1000, 5000);
        Assert.Equal(0, work.Allocations);
    }

    [Theory]
    [InlineData(1e-12f, 1000f)]
    [InlineData(2f, 1.4f)]
    [InlineData(360_000f, 1e-3f)]
    [InlineData(1e12f, 1f)]
    public void A_square_root_converges_from_any_positive_guess(float square, float guess) =>
        Assert.Equal(1, Numeric.Sqrt(square, guess) / Math.Sqrt(square), 6e-7);

    private static RoundProblem StartAt(Trial trial, Method method, double[] state)
    {
        RoundProblem problem = trial.CreateEstimator(method).Problem;
        Assert.Equal(FixStatus.Ok, problem.Load(trial.ToRound()));
        problem.Start((float)state[0], (float)state[1], (float)state[2], (float)state[3], (float)state[4]);
        if (method == Method.Mode2)
        {
            (problem.VxMps, problem.VyMps, problem.VzMps) = ((float)state[5], (float)state[6], (float)state[7]);
        }

        return problem;
    }
}
