using MathNet.Numerics.LinearAlgebra;
using Twlas.Analysis;

namespace Twlas.Tests.Estimation.Support;

/// <summary>
/// The paper's Algorithm 1 as printed, in double precision on MathNet: fill G, form G'WG, solve. It shares nothing
/// with the firmware. A state is x, y, z, b, w, vx, vy, vz; a method leaves some of those as they were given.
/// </summary>
internal sealed class TextbookSolver
{
    private readonly IReadOnlyList<Exchange> exchanges;
    private readonly Matrix<double> weights;

    public TextbookSolver(IReadOnlyList<Exchange> exchanges, Method method, bool heightKnown)
    {
        this.exchanges = exchanges;
        int count = exchanges.Count;
        Matrix<double> covariance = Matrix<double>.Build.Dense(2 * count, 2 * count);
        for (int i = 0; i < count; i++)
        {
            double sync = Math.Pow(exchanges[i].SyncNoiseMetres, 2);
            covariance[i, i] = Math.Pow(exchanges[i].RhoNoiseMetres ?? exchanges[i].NoiseMetres, 2) + sync;
            covariance[count + i, count + i] = Math.Pow(exchanges[i].NoiseMetres, 2) + sync;
            covariance[i, count + i] = covariance[count + i, i] = -sync;
        }

        weights = method == Method.OneWay
            ? covariance.SubMatrix(0, count, 0, count).Inverse().DiagonalStack(Matrix<double>.Build.Dense(count, count))
            : covariance.Inverse();
        int unknowns = method == Method.Mode2 ? 8 : method == Method.OneWay && exchanges.All(exchange => exchange.RhoDelaySeconds == 0) ? 4 : 5;
        Free = [.. Enumerable.Range(0, unknowns).Where(i => !heightKnown || i is not (2 or 7))];
    }

    /// <summary>Which of the state's elements are unknowns.</summary>
    public int[] Free { get; }

    /// <summary>The paper's h: every rho, then every tau.</summary>
    public static Vector<double> Predict(IReadOnlyList<Exchange> exchanges, double[] state) => Vector<double>.Build.Dense(2 * exchanges.Count, row =>
    {
        (Vector3D sight, double delay, double sign) = Geometry(exchanges, state, row);
        return sight.Length + (sign * (state[3] + (state[4] * delay)));
    });

    public Matrix<double> Design(double[] state)
    {
        Matrix<double> design = Matrix<double>.Build.Dense(2 * exchanges.Count, Free.Length);
        for (int row = 0; row < design.RowCount; row++)
        {
            (Vector3D sight, double delay, double sign) = Geometry(exchanges, state, row);
            Vector3D unit = sight * (-1 / sight.Length);
            ReadOnlySpan<double> all = [unit.X, unit.Y, unit.Z, sign, sign * delay, unit.X * delay, unit.Y * delay, unit.Z * delay];
            for (int column = 0; column < Free.Length; column++)
            {
                design[row, column] = all[Free[column]];
            }
        }

        return design;
    }

    /// <summary>The inverse of G'WG, laid out like a state, with zeros for what is given.</summary>
    public Matrix<double> Covariance(double[] state)
    {
        Matrix<double> design = Design(state);
        Matrix<double> selection = Matrix<double>.Build.Dense(8, Free.Length, (row, column) => row == Free[column] ? 1 : 0);
        return selection * design.TransposeThisAndMultiply(weights * design).Inverse() * selection.Transpose();
    }

    /// <summary>The state after one iteration.</summary>
    public double[] Step(Vector<double> measured, double[] state)
    {
        Matrix<double> design = Design(state);
        Matrix<double> weighted = design.TransposeThisAndMultiply(weights);
        Vector<double> step = (weighted * design).Solve(weighted * (measured - Predict(exchanges, state)));
        double[] next = [.. state];
        for (int i = 0; i < Free.Length; i++)
        {
            next[Free[i]] += step[i];
        }

        return next;
    }

    public double[] Solve(Vector<double> measured, double[] state, double thresholdMetres = 1e-6)
    {
        for (int i = 0; i < 50; i++)
        {
            double[] before = state;
            state = Step(measured, state);
            if (new Vector3D(state[0] - before[0], state[1] - before[1], state[2] - before[2]).Length < thresholdMetres)
            {
                break;
            }
        }

        return state;
    }

    private static (Vector3D Sight, double DelaySeconds, double ClockSign) Geometry(IReadOnlyList<Exchange> exchanges, double[] state, int row)
    {
        Exchange exchange = exchanges[row % exchanges.Count];
        (double delay, double sign) = row < exchanges.Count ? (exchange.RhoDelaySeconds, -1) : (exchange.TauDelaySeconds, 1);
        return (exchange.AnchorMetres - new Vector3D(state[0], state[1], state[2]) - (new Vector3D(state[5], state[6], state[7]) * delay), delay, sign);
    }
}
