namespace Twlas.Estimation
{
    /// <summary>Iterates a <see cref="RoundProblem"/> from its current point, and judges where it ends.</summary>
    internal sealed class Descent
    {
        /// <summary>Squared distance and speed past which the iteration has run away: 1,000 km, and 1,000 km/s.</summary>
        private const float Runaway = 1e12f;

        /// <summary>Iterations run so far; whoever wants a count clears it.</summary>
        public int Iterations;

        /// <summary>The least sum of squares that the last run found.</summary>
        public float MisfitM2;

        private readonly RoundProblem problem;
        private readonly AnchorPlane plane;
        private readonly float noiseMetres;
        private readonly float inconsistentM2;
        private readonly FixStatus singularPosition;

        public Descent(EstimatorOptions options, RoundProblem problem, AnchorPlane plane)
        {
            this.problem = problem;
            this.plane = plane;
            noiseMetres = options.NoiseMetres;
            inconsistentM2 = options.InconsistentSigmas * options.InconsistentSigmas * noiseMetres * noiseMetres;
            singularPosition = options.HasHeight ? FixStatus.CollinearAnchors : FixStatus.CoplanarAnchors;
        }

        public FixStatus Run(int mostIterations)
        {
            RoundProblem p = problem;
            float lastMisfitM2 = 0f, lastDecrementM2 = 0f, lastGain = 1f;
            MisfitM2 = 1e30f;
            for (int i = 0; i < mostIterations; i++)
            {
                if (!(p.XMetres * p.XMetres + p.YMetres * p.YMetres + p.ZMetres * p.ZMetres + p.OffsetMetres * p.OffsetMetres
                    + p.VxMps * p.VxMps + p.VyMps * p.VyMps + p.VzMps * p.VzMps < Runaway))
                {
                    return FixStatus.NoConvergence;
                }

                StepOutcome outcome = p.Iterate();
                Iterations++;
                if (outcome == StepOutcome.Settled)
                {
                    MisfitM2 = p.MisfitM2 - p.DecrementM2;
                    return IsNearAnchor(2f) ? FixStatus.TagOnAnchor
                        : p.Redundancy > 0 && MisfitM2 > p.Redundancy * inconsistentM2 ? FixStatus.Inconsistent
                        : FixStatus.Ok;
                }

                MisfitM2 = p.MisfitM2 < MisfitM2 ? p.MisfitM2 : MisfitM2;
                if (outcome != StepOutcome.Moving)
                {
                    // A matrix that turns singular on the way says that the iteration strayed, not that the round is weak.
                    return Failure(i > 0 ? FixStatus.NoConvergence : outcome == StepOutcome.SingularRates ? FixStatus.WeakTiming : singularPosition);
                }

                // Large residuals add curvature that Gauss-Newton ignores, and it overshoots. The fall that the last step
                // achieved, against the fall it promised, measures the true curvature; later steps are shortened to suit.
                float gain = p.Gain;
                if (i > 2)
                {
                    float curvature = (2f * lastGain - (lastMisfitM2 - p.MisfitM2) / lastDecrementM2) / (lastGain * lastGain);
                    p.Gain = curvature < 1.2f ? 1f : curvature < 5f ? 1f / curvature : 0.2f;
                }

                lastMisfitM2 = p.MisfitM2;
                lastDecrementM2 = p.DecrementM2;
                lastGain = gain;
            }

            return Failure(MisfitM2 > (p.Redundancy + 1) * inconsistentM2 ? FixStatus.Inconsistent : FixStatus.NoConvergence);
        }

        private FixStatus Failure(FixStatus otherwise) => IsNearAnchor(5f) ? FixStatus.TagOnAnchor : otherwise;

        /// <summary>Within the noise of an anchor the direction to it is unknown, and with it the covariance.</summary>
        private bool IsNearAnchor(float sigmas)
        {
            float nearestMetres = problem.NearestMetres;
            return nearestMetres < sigmas * noiseMetres && nearestMetres * nearestMetres * plane.Count < 0.01f * plane.SpreadM2;
        }
    }
}
