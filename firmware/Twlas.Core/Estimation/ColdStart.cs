namespace Twlas.Estimation
{
    /// <summary>
    /// A first position and clock from one round alone. Half of tau - rho is the clock's offset at the middle of each
    /// exchange, so a line through those gives offset and drift; half of rho + tau, less the drift, is the range.
    /// </summary>
    internal sealed class ColdStart
    {
        public readonly Trilateration Trilateration;
        public readonly PseudorangeStart Pseudoranges;
        public float OffsetMetres;
        public float DriftMps;

        /// <summary>Whether <see cref="Pseudoranges"/> holds a second position that must be ruled out.</summary>
        public bool HasRival;

        private readonly bool oneWay;

        public ColdStart(EstimatorOptions options)
        {
            Trilateration = new Trilateration(options);
            Pseudoranges = new PseudorangeStart(Trilateration);
            oneWay = options.Kind == EstimatorKind.OneWay;
        }

        /// <summary>Leaves the position in <see cref="Trilateration"/>, and its ranges in the problem, which holds the same round.</summary>
        public FixStatus Solve(Round round, RoundProblem problem)
        {
            FixStatus status = Trilateration.CheckAnchors(round);
            if (status != FixStatus.Ok)
            {
                return status;
            }

            float[] ranges = Trilateration.RangesMetres;
            bool fromRhoAlone = !FitClock(problem) || (oneWay && !problem.Staggered);
            if (fromRhoAlone)
            {
                Pseudoranges.Solve(round);
                OffsetMetres = Pseudoranges.OffsetMetres;
            }

            int i = 0;
            for (Term? term = problem.First; term != null; term = term.Next)
            {
                if (!fromRhoAlone)
                {
                    ranges[i] = 0.5f * (term.RhoMetres + term.TauMetres - DriftMps * (term.TauDelaySeconds - term.RhoDelaySeconds));
                }

                float rangeMetres = ranges[i++];
                term.RangeMetres = rangeMetres > 0.1f ? rangeMetres : 0.1f;
            }

            if (!fromRhoAlone)
            {
                Trilateration.Locate(round);
            }

            HasRival = fromRhoAlone && Pseudoranges.HasRival;
            return FixStatus.Ok;
        }

        /// <summary>Fits the line. False, with no drift, if the exchanges are too close in time for its slope to correct the ranges.</summary>
        public bool FitClock(RoundProblem problem)
        {
            Term first = problem.First;
            float firstTime = first.TauDelaySeconds + first.RhoDelaySeconds;
            float firstOffset = first.TauMetres - first.RhoMetres;
            float count = 0f, times = 0f, offsets = 0f, squares = 0f, products = 0f;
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
            float wait = first.TauDelaySeconds - first.RhoDelaySeconds;
            bool hasSlope = spread > 0.02f * wait * wait + 1e-12f;
            DriftMps = hasSlope ? (products - offsets * meanTime) / spread : 0f;
            OffsetMetres = 0.5f * (firstOffset + offsets / count - DriftMps * (firstTime + meanTime));
            return hasSlope;
        }
    }
}
