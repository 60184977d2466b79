using MathNet.Numerics.LinearAlgebra;
using Twlas.Analysis;
using Twlas.Estimation;
using Twlas.Tests.Estimation.Support;

namespace Twlas.Tests.Estimation;

/// <summary>Properties of a solve with no guess, over seeded irregular sites.</summary>
public class ColdSolveTests
{
    [Theory]
    [ClassData(typeof(EveryProblem))]
    public void It_ends_where_a_double_precision_solve_from_the_truth_does(Method method, bool heightKnown, bool staggered)
    {
        Random random = new(4);
        double differenceM2 = 0, errorM2 = 0;
        int solved = 0;
        for (int run = 0; run < 100; run++)
        {
            Trial trial = new(Sites.IrregularScene(random, heightKnown, staggered), random);
            (FixStatus status, Estimate estimate) = trial.Solve(method);
            if (status == FixStatus.Ok)
            {
                double[] state = trial.SolveByTextbook(method);
                Vector3D expected = new(state[0], state[1], state[2]);
                differenceM2 += Math.Pow((Trial.PositionOf(estimate) - expected).Length, 2);
                errorM2 += Math.Pow((expected - trial.Scene.PositionMetres).Length, 2);
                solved++;
            }
        }

        // One-way with drift has five unknowns from eight stamps in 3D, and some rounds have two solutions.
        Assert.InRange(solved, method == Method.OneWay && staggered ? 90 : 100, 100);
        Assert.InRange(Math.Sqrt(differenceM2 / errorM2), 0, 0.01);
    }

    [Theory]
    [ClassData(typeof(EveryProblem))]
    public void Moving_the_site_or_reordering_its_anchors_changes_nothing(Method method, bool heightKnown, bool staggered)
    {
        Random random = new(5);
        for (int run = 0; run < 20; run++)
        {
            Scene scene = Sites.IrregularScene(random, heightKnown, staggered);
            Vector3D shift = random.Within(new(-5000, -5000, -300), new(5000, 5000, 300));
            Trial trial = new(scene, new Random(run));
            Trial moved = new(
                scene with { PositionMetres = scene.PositionMetres + shift, Exchanges = [.. scene.Exchanges.Select(e => e with { AnchorMetres = e.AnchorMetres + shift })] },
                new Random(run));
            Round shuffled = trial.ToRound();
            random.Shuffle(shuffled.Observations.AsSpan(0, shuffled.Count));
            SingleRoundEstimator reordered = trial.CreateEstimator(method);

            (FixStatus status, Estimate estimate) = trial.Solve(method);
            (FixStatus movedStatus, Estimate movedEstimate) = moved.Solve(method);

            Assert.Equal(status, movedStatus);
            Assert.Equal(status, reordered.Update(shuffled));
            if (status == FixStatus.Ok)
            {
                double toleranceMetres = 0.02 * Math.Sqrt(estimate.CovarianceXx + estimate.CovarianceYy + estimate.CovarianceZz);
                Assert.InRange((Trial.PositionOf(movedEstimate) - shift - Trial.PositionOf(estimate)).Length, 0, toleranceMetres);
                Assert.InRange((Trial.PositionOf(reordered.Estimate) - Trial.PositionOf(estimate)).Length, 0, toleranceMetres);
                Assert.Equal(estimate.OffsetMetres, reordered.Estimate.OffsetMetres, toleranceMetres);
            }
        }
    }

    [Theory]
    [InlineData(Method.Mode1, false)]
    [InlineData(Method.Mode2, false)]
    [InlineData(Method.Mode2, true)]
    [InlineData(Method.Stationary, true)]
    [InlineData(Method.OneWay, false)]
    public void The_reported_covariance_matches_the_real_scatter(Method method, bool staggered)
    {
        const int Runs = 3000;
        Random random = new(6);
        Scene scene = Sites.IrregularScene(random, heightKnown: false, staggered);
        scene = method == Method.Stationary ? scene with { VelocityMps = default } : scene;
        Matrix<double> scatter = Matrix<double>.Build.Dense(5, 5);
        Matrix<double> reported = Matrix<double>.Build.Dense(5, 5);
        for (int run = 0; run < Runs; run++)
        {
            Trial trial = new(scene, random);
            (FixStatus status, Estimate e) = trial.Solve(method);
            Assert.Equal(FixStatus.Ok, status);
            double[] t = trial.Truth;
            Vector<double> error = Vector<double>.Build.Dense([e.XMetres - t[0], e.YMetres - t[1], e.ZMetres - t[2], e.OffsetMetres - t[3], e.VyMps - t[6]]);
            scatter += error.OuterProduct(error);
            reported += Matrix<double>.Build.DenseOfArray(new double[,]
            {
                { e.CovarianceXx, e.CovarianceXy, e.CovarianceXz, 0, 0 },
                { 0, e.CovarianceYy, e.CovarianceYz, 0, 0 },
                { 0, 0, e.CovarianceZz, 0, 0 },
                { 0, 0, 0, e.VarianceOffset, 0 },
                { 0, 0, 0, 0, e.VarianceVy },
            });
        }

        // A variance from 3,000 samples is itself uncertain by 2.6 %.
        (int, int)[] entries = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2), (3, 3), (4, 4)];
        foreach ((int i, int j) in entries[..(method == Method.Mode2 ? 8 : 7)])
        {
            Assert.Equal(scatter[i, j], reported[i, j], 0.09 * Math.Sqrt(scatter[i, i] * scatter[j, j]));
        }
    }

    [Theory]
    [InlineData(Method.Mode1)]
    [InlineData(Method.Mode2)]
    [InlineData(Method.OneWay)]
    public void The_largest_clock_error_of_a_first_round_is_recovered(Method method)
    {
        // 300 m and 60 ppm.
        Trial trial = new(new Scene(Sites.Exchanges(Sites.Room, 0.002), new(7, 2, 1)), offsetMetres: 300, driftMps: -18_000);
        SingleRoundEstimator asOnTheDevice = new(trial.OptionsFor(method));
        Estimate estimate = asOnTheDevice.Estimate;
        Assert.Equal(FixStatus.Ok, asOnTheDevice.Update(trial.ToRound()));
        Assert.True(estimate.HasClock);
        Assert.InRange(trial.ErrorMetres(estimate), 0, 0.001);
        Assert.Equal(300, estimate.OffsetMetres, 0.001);
        Assert.Equal(-18_000, estimate.DriftMps, 0.5);
    }

    [Fact]
    public void With_simultaneous_responses_mode_2_gives_the_one_way_answer()
    {
        Random random = new(7);
        for (int run = 0; run < 50; run++)
        {
            Exchange[] exchanges = [.. Sites.Hall.Select(anchor => new Exchange(anchor, 0.01, 0.05))];
            Trial trial = new(Sites.IrregularScene(random, heightKnown: false) with { Exchanges = exchanges }, random);
            (FixStatus status, Estimate estimate) = trial.Solve(Method.Mode2);
            Assert.Equal(FixStatus.Ok, status);
            Assert.InRange((Trial.PositionOf(estimate) - Trial.PositionOf(trial.Solve(Method.OneWay).Estimate)).Length, 0, 0.003);
        }
    }
}
