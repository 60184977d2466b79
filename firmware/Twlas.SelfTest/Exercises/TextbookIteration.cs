using Twlas.Estimation;

namespace Twlas.SelfTest.Exercises
{
    /// <summary>
    /// The baseline: a Mode 2 Gauss-Newton iteration as a textbook writes it. It fills G, forms G'WG and
    /// G'Wr in loops, and eliminates. It allocates nothing, and its square roots start from the measured range.
    /// </summary>
    internal sealed class TextbookIteration
    {
        private const int Unknowns = 8;
        private const int Offset = 3;
        private const int Drift = 4;
        private const int Velocity = 5;

        /// <summary>Position, clock offset, drift and velocity.</summary>
        public readonly float[] State = new float[Unknowns];

        private readonly Round _round;
        private readonly float[][] _design;
        private readonly float[][] _normal = NewMatrix(Unknowns, Unknowns + 1);
        private readonly float[] _residuals;
        private readonly float[] _weights;
        private readonly float[] _step = new float[Unknowns];
        private readonly float[] _sight = new float[3];

        public TextbookIteration(Round round)
        {
            _round = round;
            _design = NewMatrix(2 * round.Count, Unknowns);
            _residuals = new float[_design.Length];
            _weights = new float[_design.Length];
            for (int i = 0; i < _weights.Length; i++)
            {
                _weights[i] = 1f;
            }
        }

        public void Iterate()
        {
            for (int i = 0; i < _round.Count; i++)
            {
                Observation seen = _round.Observations[i];
                FillRow(i, seen, seen.RhoMetres, 0f, -1f);
                FillRow(_round.Count + i, seen, seen.TauMetres, seen.TauDelaySeconds, 1f);
            }

            FormNormalEquations();
            Eliminate();
        }

        private static float[][] NewMatrix(int rows, int columns)
        {
            float[][] matrix = new float[rows][];
            for (int i = 0; i < rows; i++)
            {
                matrix[i] = new float[columns];
            }

            return matrix;
        }

        private void FillRow(int index, Observation seen, float measuredMetres, float delaySeconds, float clockSign)
        {
            float[] state = State, sight = _sight, row = _design[index];
            sight[0] = state[0] + (state[Velocity] * delaySeconds) - seen.AnchorXMetres;
            sight[1] = state[1] + (state[Velocity + 1] * delaySeconds) - seen.AnchorYMetres;
            sight[2] = state[2] + (state[Velocity + 2] * delaySeconds) - seen.AnchorZMetres;
            float rangeMetres = Numeric.Sqrt((sight[0] * sight[0]) + (sight[1] * sight[1]) + (sight[2] * sight[2]), measuredMetres);
            for (int axis = 0; axis < 3; axis++)
            {
                row[axis] = sight[axis] / rangeMetres;
                row[Velocity + axis] = row[axis] * delaySeconds;
            }

            row[Offset] = clockSign;
            row[Drift] = delaySeconds;
            _residuals[index] = measuredMetres - rangeMetres - (clockSign * state[Offset]) - (delaySeconds * state[Drift]);
        }

        private void FormNormalEquations()
        {
            float[][] design = _design, normal = _normal;
            float[] weights = _weights, residuals = _residuals;
            int rows = design.Length;
            for (int i = 0; i < Unknowns; i++)
            {
                for (int j = 0; j < Unknowns; j++)
                {
                    float sum = 0f;
                    for (int k = 0; k < rows; k++)
                    {
                        sum += design[k][i] * weights[k] * design[k][j];
                    }

                    normal[i][j] = sum;
                }

                float gradient = 0f;
                for (int k = 0; k < rows; k++)
                {
                    gradient += design[k][i] * weights[k] * residuals[k];
                }

                normal[i][Unknowns] = gradient;
            }
        }

        /// <summary>The matrix is positive definite, so there is no need to pivot.</summary>
        private void Eliminate()
        {
            float[][] normal = _normal;
            float[] step = _step;
            for (int pivot = 0; pivot < Unknowns; pivot++)
            {
                for (int i = pivot + 1; i < Unknowns; i++)
                {
                    float factor = normal[i][pivot] / normal[pivot][pivot];
                    for (int j = pivot; j <= Unknowns; j++)
                    {
                        normal[i][j] -= factor * normal[pivot][j];
                    }
                }
            }

            for (int i = Unknowns - 1; i >= 0; i--)
            {
                float sum = normal[i][Unknowns];
                for (int j = i + 1; j < Unknowns; j++)
                {
                    sum -= normal[i][j] * step[j];
                }

                step[i] = sum / normal[i][i];
                State[i] += step[i];
            }
        }
    }
}
