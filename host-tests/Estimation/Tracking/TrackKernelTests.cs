using MathNet.Numerics.LinearAlgebra;
using Twlas.Estimation.Tracking;

namespace Twlas.Tests.Estimation.Tracking;

/// <summary>The unrolled arithmetic against a textbook eight-state Kalman filter in double precision.</summary>
public sealed class TrackKernelTests
{
    private static readonly MatrixBuilder<double> M = Matrix<double>.Build;

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, false)]
    public void Predicting_fusing_and_solving_equal_the_textbook_filter(bool solvesCommon, bool commonHasRate)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            Random random = new(seed);
            double Draw() => (2 * random.NextDouble()) - 1;
            bool Estimated(int state) => state % 4 != 3 || (state == 3 ? solvesCommon : commonHasRate);
            Matrix<double> root = M.Dense(8, 12, (i, _) => Estimated(i) ? 0.2 * Draw() : 0);
            Matrix<double> p = root * root.Transpose();
            Vector<double> x = Vector<double>.Build.Dense(8, i => Estimated(i) ? Draw() : 0);
            double[] q = [1, 2, 0.5, commonHasRate ? 12 : 0];
            TrackState track = Load(x, p, solvesCommon);
            track.Q.Set(1, 2, 0.5f, (float)q[3]);

            const double Dt = 0.2;
            Matrix<double> f = M.Dense(8, 8, (i, j) => i == j ? 1 : j == i + 4 ? Dt : 0);
            Matrix<double> noise = M.Dense(8, 8, (i, j) => i % 4 != j % 4 ? 0 : q[i % 4] * (i != j ? Dt * Dt / 2 : i < 4 ? Dt * Dt * Dt / 3 : Dt));
            (x, p) = (f * x, (f * p * f.Transpose()) + noise);
            TrackKernel.Predict(track, (float)Dt);

            for (int axis = 0; axis < 3; axis++)
            {
                double mps = x[4 + axis] + (0.3 * Draw());
                Update(ref x, ref p, M.Dense(1, 8, (_, j) => j == 4 + axis ? 1 : 0), Vector<double>.Build.Dense([mps - x[4 + axis]]), 0.04);
                track.FuseRate(axis, (float)mps, 0.04f);
            }

            Matrix<double> h = M.Dense(6, 8, (_, j) => j < 3 ? Draw() : j == 3 ? 1 : 0);
            Vector<double> residuals = Vector<double>.Build.Dense(6, _ => 0.3 * Draw());
            RangeRows rows = new(hasHeight: false) { Count = 6 };
            for (int i = 0; i < 6; i++)
            {
                rows.Rows[i].Set((float)h[i, 0], (float)h[i, 1], (float)h[i, 2], 1);
                (rows.Rows[i].ResidualMetres, rows.Rows[i].Weight) = ((float)residuals[i], 100);
            }

            double misfit = Update(ref x, ref p, h, residuals, 0.01);
            NormalSums sums = new();
            sums.Accumulate(rows, gateM2: 100);
            Assert.True(track.Invert());
            track.Misfit = sums.Squares;
            Assert.True(TrackKernel.Solve(track, track.L, sums.N, sums.G, track.S));
            track.Commit();

            Assert.Equal(misfit, track.Misfit, 0.01);
            Assert.InRange((x - Vector<double>.Build.Dense([.. Of(track.Level), .. Of(track.Rate)])).InfinityNorm(), 0, 2e-4);
            Assert.InRange((p - CovarianceOf(track)).Enumerate().Max(Math.Abs), 0, 2e-4);
        }
    }

    [Fact]
    public void A_covariance_that_is_not_positive_definite_is_refused()
    {
        TrackState track = new();
        (track.P.Xx, track.P.Yy, track.P.Zz, track.P.Xy) = (1, 1, 1, 1.5f);

        Assert.False(track.Invert());
    }

    /// <summary>Returns the innovation's chi-square.</summary>
    private static double Update(ref Vector<double> x, ref Matrix<double> p, Matrix<double> h, Vector<double> innovation, double variance)
    {
        Matrix<double> weight = ((h * p * h.Transpose()) + (variance * M.DenseIdentity(h.RowCount))).Inverse();
        Matrix<double> gain = p * h.Transpose() * weight;
        (x, p) = (x + (gain * innovation), p - (gain * h * p));
        return innovation * weight * innovation;
    }

    private static double[] Of(Levels v) => [v.X, v.Y, v.Z, v.C];

    private static Matrix<double> Of(Symmetric s) =>
        M.DenseOfRowArrays([s.Xx, s.Xy, s.Xz, s.Xc], [s.Xy, s.Yy, s.Yz, s.Yc], [s.Xz, s.Yz, s.Zz, s.Zc], [s.Xc, s.Yc, s.Zc, s.Cc]);

    private static Matrix<double> CovarianceOf(TrackState track)
    {
        Matrix<double> mixed = M.DenseOfRowArrays(track.M.Select(Of));
        return Of(track.P).Append(mixed.Transpose()).Stack(mixed.Append(Of(track.R)));
    }

    private static TrackState Load(Vector<double> x, Matrix<double> p, bool solvesCommon)
    {
        TrackState track = new() { SolvesCommon = solvesCommon };
        foreach ((Levels v, Symmetric s, int at) in new[] { (track.Level, track.P, 0), (track.Rate, track.R, 4) })
        {
            float E(int i, int j) => (float)p[at + i, at + j];
            v.Set((float)x[at], (float)x[at + 1], (float)x[at + 2], (float)x[at + 3]);
            (s.Xx, s.Xy, s.Xz, s.Xc, s.Yy) = (E(0, 0), E(0, 1), E(0, 2), E(0, 3), E(1, 1));
            (s.Yz, s.Yc, s.Zz, s.Zc, s.Cc) = (E(1, 2), E(1, 3), E(2, 2), E(2, 3), E(3, 3));
        }

        for (int i = 0; i < 4; i++)
        {
            track.M[i].Set((float)p[4 + i, 0], (float)p[4 + i, 1], (float)p[4 + i, 2], (float)p[4 + i, 3]);
        }

        return track;
    }
}
