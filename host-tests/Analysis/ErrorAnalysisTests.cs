using MathNet.Numerics.LinearAlgebra;
using Twlas.Analysis;
using Twlas.Estimation;
using Twlas.Tests.Estimation.Support;

namespace Twlas.Tests.Analysis;

public class ErrorAnalysisTests
{
    [Fact]
    public void The_centre_of_the_square_has_the_bound_that_one_finds_by_hand()
    {
        // Four diagonal lines of sight give 2 / sigma^2 of information per axis, and 4 / sigma^2 on the offset.
        Prediction bound = ErrorAnalysis.Bound(new Scene(Sites.Exchanges(Sites.Square, noiseMetres: 3), default) { HeightKnown = true }, Method.OneWay)!;
        Assert.Equal(3, bound.PositionRmseMetres, 1e-9);
        Assert.Equal(1.5, bound.OffsetRmseMetres, 1e-9);
        Assert.Equal(0, bound.VerticalRmseMetres);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Theorems_1_and_2_order_the_bounds_in_every_coordinate(bool heightKnown)
    {
        Random random = new(20);
        for (int run = 0; run < 200; run++)
        {
            Scene scene = Sites.IrregularScene(random, heightKnown);
            (double[] mode1, double[] mode2, double[] oneWay) = (Variances(scene, Method.Mode1), Variances(scene, Method.Mode2), Variances(scene, Method.OneWay));
            Assert.All(mode1.Zip(mode2), pair => Assert.True(pair.First < pair.Second));

            // The lines of sight move with the tag, but only in tau's rows, which one-way does not have.
            Assert.All(mode2.Zip(oneWay), pair => Assert.True(pair.First <= pair.Second));
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Remark_2_simultaneous_responses_make_mode_2_equal_to_one_way(bool heightKnown)
    {
        Random random = new(21);
        for (int run = 0; run < 200; run++)
        {
            Scene scene = Sites.IrregularScene(random, heightKnown);
            double delaySeconds = random.Between(0.001, 0.05);
            scene = scene with { Exchanges = [.. scene.Exchanges.Select(e => e with { TauDelaySeconds = delaySeconds, SyncNoiseMetres = 0 })] };
            Assert.All(Variances(scene, Method.Mode2).Zip(Variances(scene, Method.OneWay)), pair => Assert.Equal(1, pair.First / pair.Second, 1e-9));
        }
    }

    [Theory]
    [ClassData(typeof(EveryProblem))]
    public void The_design_matrices_match_finite_differences(Method method, bool heightKnown, bool staggered)
    {
        Random random = new(22);
        for (int run = 0; run < 10; run++)
        {
            Scene scene = Sites.IrregularScene(random, heightKnown, staggered);
            scene = scene with { Exchanges = [.. scene.Exchanges.Select(e => e with { NoiseMetres = 1, RhoNoiseMetres = 1, SyncNoiseMetres = 0 })] };
            double[] state = new Trial(scene).Truth;
            TextbookSolver textbook = new(scene.Exchanges, method, heightKnown);
            Matrix<double> differences = Matrix<double>.Build.DenseOfColumnVectors(textbook.Free.Select(i => (Nudged(i, 1e-4) - Nudged(i, -1e-4)) / 2e-4));
            int rows = (method == Method.OneWay ? 1 : 2) * scene.Exchanges.Count;

            Assert.InRange((textbook.Design(state) - differences).InfinityNorm(), 0, 1e-7);
            Assert.InRange((new LinearModel(scene, method, scene.VelocityMps).Design - differences).SubMatrix(0, rows, 0, textbook.Free.Length).InfinityNorm(), 0, 1e-7);

            Vector<double> Nudged(int element, double by) => TextbookSolver.Predict(scene.Exchanges, [.. state.Select((value, i) => i == element ? value + by : value)]);
        }
    }

    [Theory]
    [ClassData(typeof(EveryProblem))]
    public void The_bound_is_the_inverse_of_the_textbook_information(Method method, bool heightKnown, bool staggered)
    {
        Trial trial = new(Sites.IrregularScene(new Random(23), heightKnown, staggered));
        Vector<double> expected = new TextbookSolver(trial.Scene.Exchanges, method, heightKnown).Covariance(trial.StartFor(method)).Diagonal();
        Prediction bound = ErrorAnalysis.Bound(trial.Scene, method)!;
        Assert.Equal(Math.Sqrt(expected[0] + expected[1]), bound.HorizontalRmseMetres, 1e-8);
        Assert.Equal(Math.Sqrt(expected[2]), bound.VerticalRmseMetres, 1e-8);
        Assert.Equal(Math.Sqrt(expected[3]), bound.OffsetRmseMetres, 1e-8);
        Assert.Equal(Math.Sqrt(expected[5] + expected[6] + expected[7]), bound.VelocityRmseMps, 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_predicted_bias_has_the_size_and_sign_of_a_noiseless_solves_error(bool velocityIgnored)
    {
        Random random = new(24);
        for (int run = 0; run < 50; run++)
        {
            Trial trial = new(Sites.IrregularScene(random, heightKnown: true));
            Vector3D given = velocityIgnored ? default : trial.Scene.VelocityMps + random.Within(new(-4, -4), new(4, 4));
            Round round = trial.ToRound();
            (round.VxMps, round.VyMps) = ((float)given.X, (float)given.Y);
            SingleRoundEstimator estimator = trial.CreateEstimator(Method.Mode1);
            Assert.Equal(FixStatus.Ok, estimator.Update(round));

            Prediction predicted = (velocityIgnored ? ErrorAnalysis.Predict(trial.Scene, Method.Stationary) : ErrorAnalysis.PredictWithVelocity(trial.Scene, given))!;

            double toleranceMetres = 0.001 + (0.03 * predicted.PositionBiasMetres.Length);
            Assert.InRange((Trial.PositionOf(estimator.Estimate) - trial.Scene.PositionMetres - predicted.PositionBiasMetres).Length, 0, toleranceMetres);
            Assert.Equal(estimator.Estimate.OffsetMetres - trial.Truth[3], predicted.OffsetBiasMetres, toleranceMetres);
        }
    }

    [Fact]
    public void A_scene_that_does_not_determine_the_unknowns_has_no_bound()
    {
        Assert.Null(ErrorAnalysis.Bound(new Scene([], default), Method.Mode1));
        Assert.Null(ErrorAnalysis.Bound(new Scene(Sites.Exchanges(Sites.Hall[..3]), new(5, 5, 1)), Method.Mode2));
        Assert.Null(ErrorAnalysis.Bound(new Scene(Sites.Exchanges(Sites.Ceiling), new(5, 4, 4)), Method.Mode1));
    }

    [Fact]
    public void Numbers_that_mean_nothing_are_refused()
    {
        Assert.Throws<ArgumentException>(() => ErrorAnalysis.Bound(new Scene(Sites.Exchanges(Sites.Hall, noiseMetres: 0), default), Method.Mode1));
        Assert.Throws<ArgumentException>(() => ErrorAnalysis.Bound(new Scene(Sites.Exchanges(Sites.Hall), new(double.NaN, 0)), Method.Mode1));
    }

    private static double[] Variances(Scene scene, Method method)
    {
        Prediction bound = ErrorAnalysis.Bound(scene, method)!;
        double[] all = [bound.OffsetVarianceM2, bound.PositionVarianceM2.X, bound.PositionVarianceM2.Y, bound.PositionVarianceM2.Z];
        return scene.HeightKnown ? all[..3] : all;
    }
}
