namespace Twlas.Estimation
{
    /// <summary>
    /// A first position and clock from one round alone. Half of tau - rho is the clock's offset at the middle of each
    /// exchange, so a line through those gives offset and drift; half of rho + tau, less the drift, is the range.
    /// </summary>
    internal class ColdStart
    {
        /// <summary>Holds the position and the ranges.</summary>
        public readonly Trilateration Trilateration;
        public float OffsetMetres;
        public float DriftMps;

        /// <summary>A second position, as x, y, z, that must be ruled out. Ranges leave none but the mirror image.</summary>
        public float[]? RivalMetres;

        public ColdStart(EstimatorOptions options) => Trilateration = new Trilateration(options);

        /// <summary>Solves the round, which the problem holds too, and whose anchors the trilateration has checked.</summary>
        public virtual void Solve(Round round, RoundProblem problem)
        {
            FitClock(problem);
            int i = 0;
            for (Term? term = problem.First; term != null; term = term.Next)
            {
                Trilateration.RangesMetres[i++] = 0.5f * (term.RhoMetres + term.TauMetres - DriftMps * (term.TauDelaySeconds - term.RhoDelaySeconds));
            }

            Trilateration.Locate(round);
        }

        /// <summary>Fits the line. Returns the scatter, in square seconds, of twice the exchanges' middles; with none the drift is zero.</summary>
        public float FitClock(RoundProblem problem)
        {
            Term first = problem.First;
            float firstTime = first.TauDelaySeconds + first.RhoDelaySeconds;
            float firstOffset = first.TauMetres - first.RhoMetres;
            float count, times, offsets, squares, products;
            count = times = offsets = squares = products = 0f;
            for (Term? term = first; term != null; term = term.Next)
            {
                float time = term.TauDelaySeconds + term.RhoDelaySeconds - firstTime;
                float offset = term.TauMetres - term.RhoMetres - firstOffset;
                count += 1f;
                times += time;
                offsets += offset;
                squares += time * time;
                products += time * offset;
            }

            float meanTime = times / count;
            float spread = squares - times * meanTime;
            DriftMps = spread > 1e-8f ? (products - offsets * meanTime) / spread : 0f;
            OffsetMetres = 0.5f * (firstOffset + offsets / count - DriftMps * (firstTime + meanTime));
            return spread;
        }
    }
}
