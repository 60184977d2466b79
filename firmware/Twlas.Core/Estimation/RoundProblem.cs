namespace Twlas.Estimation
{
    /// <summary>
    /// One round as a weighted least-squares problem, and the point that Gauss-Newton has reached on it. Positions
    /// are from the round's first anchor, so a distant site origin costs no precision. Weights are relative to the
    /// options' noise, which puts sums of squares in square metres.
    /// </summary>
    /// <remarks>
    /// The iteration is generated. A device assembly holds only 64 KB of code, so one serves every estimator: Mode 1
    /// is Mode 2 with the velocity pinned, the stationary model pins it at zero, and one-way also puts no weight on tau.
    /// </remarks>
    internal partial class RoundProblem
    {
        /// <summary>Squared limits that keep every product finite: 100 km in all, 10 s, 1 km of noise, 10 km/s.</summary>
        private const float LargestM2 = 1e10f;
        private const float LargestS2 = 100f;
        private const float LargestVarianceM2 = 1e6f;
        private const float LargestM2PerS2 = 1e8f;

        public Estimate Estimate = null!;
        public readonly Term First = new();

        /// <summary>Zero for what is solved; for what is given, a weight so great that no step moves it.</summary>
        public float HeightPin;
        public float VelocityPin;
        public float OriginXMetres;
        public float OriginYMetres;
        public float OriginZMetres;

        /// <summary>Whether the anchors had requests of their own, at different times.</summary>
        public bool Staggered;

        /// <summary>Whether <see cref="Iterate"/> can solve such a round.</summary>
        public bool TakesStaggered;

        /// <summary>Whether no measurement depends on the drift, which is then held where it starts.</summary>
        public bool HoldsDrift;

        /// <summary>The normal matrix's entries for offset and drift after a broadcast request, the same in every iteration.</summary>
        public float OffsetSum;
        public float OffsetDriftSum;
        public float DriftSum;

        public float XMetres;
        public float YMetres;
        public float ZMetres;
        public float VxMps;
        public float VyMps;
        public float VzMps;
        public float OffsetMetres;
        public float DriftMps;

        /// <summary>The share of each step that is taken.</summary>
        public float Gain;

        /// <summary>The decrement that settles the iteration.</summary>
        public float ToleranceM2;

        /// <summary>Zero, or the noise: then it also settles once the linear model is good to half of that, usually after one step.</summary>
        public float HasteMetres;

        /// <summary>The square of half the last delay: what turns a step in velocity into one in position.</summary>
        public float MidDelayS2;

        /// <summary>The weighted sum of squared residuals before the last step, and the fall that the step promised.</summary>
        public float MisfitM2;
        public float DecrementM2;

        /// <summary>From the point before the last step to the nearest anchor.</summary>
        public float NearestMetres;
        public float PositionStepM2;

        /// <summary>Measurements less unknowns.</summary>
        public int Redundancy;

        private readonly Term[] terms;

        /// <summary>The partner of an odd term out: far away, and with no weight.</summary>
        private readonly Term nobody = new() { XMetres = 1e7f, RangeMetres = 1e7f, RhoScale = 0f, TauScale = 0f, OffsetScale = 0f };
        private readonly EstimatorKind kind;
        private readonly bool hasHeight;
        private readonly float heightMetres;
        private readonly float nominalVarianceM2;
        private float givenVxMps;
        private float givenVyMps;
        private float givenVzMps;

        public RoundProblem(EstimatorOptions options)
        {
            kind = options.Kind;
            hasHeight = options.HasHeight;
            heightMetres = options.HeightMetres;
            nominalVarianceM2 = options.NoiseMetres * options.NoiseMetres;
            terms = new Term[options.MostAnchors];
            terms[0] = First;
            Weigh(First, 0f, 0f, 0f);
            for (int i = 1; i < terms.Length; i++)
            {
                terms[i] = new Term();
                Weigh(terms[i], 0f, 0f, 0f);
            }
        }

        /// <summary>Takes in a two-way round, or says why it cannot be solved whatever the geometry.</summary>
        public FixStatus Load(Round round)
        {
            int count = round.Count;
            int dimensions = hasHeight ? 2 : 3;
            if (count < 3 || round.Kind != RoundKind.TwoWay)
            {
                return FixStatus.TooFewAnchors;
            }

            if (kind == EstimatorKind.Mode1)
            {
                if (!round.HasVelocity)
                {
                    return FixStatus.NoVelocity;
                }

                givenVxMps = round.VxMps;
                givenVyMps = round.VyMps;
                givenVzMps = hasHeight ? 0f : round.VzMps;
            }

            if (!(givenVxMps * givenVxMps + givenVyMps * givenVyMps + givenVzMps * givenVzMps < LargestM2PerS2) || !LoadTerms(round) || (Staggered && !TakesStaggered))
            {
                return FixStatus.InvalidMeasurement;
            }

            // A far greater pin would bring products down among the denormals, which are slow.
            float pin = 1e9f * OffsetSum;
            HeightPin = hasHeight ? pin : 0f;
            VelocityPin = kind == EstimatorKind.Mode2 ? 0f : pin;
            bool oneWay = kind == EstimatorKind.OneWay;
            HoldsDrift = oneWay && !Staggered;
            if (HoldsDrift)
            {
                DriftSum = 1f;
            }

            Redundancy = oneWay ? count - dimensions - (Staggered ? 2 : 1) : 2 * count - 2 - (kind == EstimatorKind.Mode2 ? 2 * dimensions : dimensions);

            float lastDelaySeconds = terms[count - 1].TauDelaySeconds;
            MidDelayS2 = 0.25f * lastDelaySeconds * lastDelaySeconds;
            return Redundancy < 0 ? FixStatus.TooFewAnchors : FixStatus.Ok;
        }

        /// <summary>Starts from a position in the site frame, with the given velocity or none. A fixed height overrides z.</summary>
        public void Start(float xMetres, float yMetres, float zMetres, float offsetMetres, float driftMps)
        {
            XMetres = xMetres - OriginXMetres;
            YMetres = yMetres - OriginYMetres;
            ZMetres = (hasHeight ? heightMetres : zMetres) - OriginZMetres;
            VxMps = givenVxMps;
            VyMps = givenVyMps;
            VzMps = givenVzMps;
            OffsetMetres = offsetMetres;
            DriftMps = driftMps;
            Gain = 1f;
            HasteMetres = 0f;

            // A tenth of the noise, or all that a float resolves of these ranges.
            ToleranceM2 = 0.01f * nominalVarianceM2 + 2e-11f * First.RangeMetres * First.RangeMetres;
        }

        /// <summary>The nominal variance of a stamp, or the residuals' own where chance (under 1 in 30,000) cannot explain them.</summary>
        public float NoiseVarianceM2()
        {
            float leftM2 = MisfitM2 - DecrementM2;
            return Redundancy > 0 && leftM2 > (3 * Redundancy + 15) * nominalVarianceM2 ? leftM2 / Redundancy : nominalVarianceM2;
        }

        private bool LoadTerms(Round round)
        {
            Observation[] observations = round.Observations;
            int count = round.Count;
            float originX = OriginXMetres = observations[0].AnchorXMetres;
            float originY = OriginYMetres = observations[0].AnchorYMetres;
            float originZ = OriginZMetres = observations[0].AnchorZMetres;
            float staggerS2 = 0f, offsetSum = 0f, offsetDriftSum = 0f, driftSum = 0f;
            Term? next = null;
            for (int i = count - 1; i >= 0; i--)
            {
                Observation observation = observations[i];
                Term term = terms[i];
                float x = term.XMetres = observation.AnchorXMetres - originX;
                float y = term.YMetres = observation.AnchorYMetres - originY;
                float z = term.ZMetres = observation.AnchorZMetres - originZ;
                float rho = term.RhoMetres = observation.RhoMetres;
                float tau = term.TauMetres = observation.TauMetres;
                float rhoDelay = term.RhoDelaySeconds = observation.RhoDelaySeconds;
                float tauDelay = term.TauDelaySeconds = observation.TauDelaySeconds;
                staggerS2 += rhoDelay * rhoDelay;

                // "Less than" is false for NaN on the desktop and on the interpreter alike.
                if (!(x * x + y * y + z * z + rho * rho + tau * tau < LargestM2 && rhoDelay * rhoDelay + tauDelay * tauDelay < LargestS2))
                {
                    return false;
                }

                // Weights cost two square roots, and seldom change from one round to the next.
                if ((observation.SyncVarianceM2 != term.SyncVarianceM2 || observation.RhoVarianceM2 != term.RhoVarianceM2 || observation.TauVarianceM2 != term.TauVarianceM2)
                    && !Weigh(term, observation.SyncVarianceM2, observation.RhoVarianceM2, observation.TauVarianceM2))
                {
                    return false;
                }

                float rhoScale = term.RhoScale, offsetScale = term.OffsetScale, driftScale = term.TauScale * tauDelay;
                offsetSum += rhoScale * rhoScale + offsetScale * offsetScale;
                offsetDriftSum += offsetScale * driftScale;
                driftSum += driftScale * driftScale;

                float rangeMetres = (rho + tau) * 0.5f;
                term.RangeMetres = rangeMetres > 0.1f ? rangeMetres : 0.1f;
                term.Next = next;
                term.Partner = next ?? nobody;
                term.NextPair = next?.Next;
                next = term;
            }

            Staggered = staggerS2 > 0f;
            OffsetSum = offsetSum;
            OffsetDriftSum = offsetDriftSum;
            DriftSum = driftSum;
            return true;
        }

        /// <summary>Factors the pair's covariance, in which the sync variance adds to each and subtracts between them.</summary>
        private bool Weigh(Term term, float sync, float rho, float tau)
        {
            if (!(sync + rho + tau < LargestVarianceM2) || sync < 0f || rho < 0f || tau < 0f)
            {
                return false;
            }

            term.SyncVarianceM2 = sync;
            term.RhoVarianceM2 = rho;
            term.TauVarianceM2 = tau;

            // Variances under a square micrometre count as not given.
            float nominal = nominalVarianceM2;
            rho = rho > 1e-12f ? rho : nominal;
            tau = tau > 1e-12f ? tau : nominal;
            float rhoScale = term.RhoScale = Numeric.Sqrt(nominal / (rho + sync), term.RhoScale);
            float share = sync / (rho + sync);
            float tauScale = term.TauScale = kind == EstimatorKind.OneWay ? 0f : Numeric.Sqrt(nominal / (tau + share * rho), term.TauScale);
            term.Coupling = share * tauScale / rhoScale;
            term.OffsetScale = tauScale * rho / (rho + sync);
            return true;
        }
    }
}
