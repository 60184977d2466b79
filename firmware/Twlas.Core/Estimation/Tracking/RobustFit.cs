namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// The Gauss-Newton solve of one round against the prior. A usual round takes one step. When the misfit is too large
    /// it finds out what is to blame, one range at a time or the prior, within a budget.
    /// </summary>
    internal sealed class RobustFit
    {
        /// <summary>What one round may spend, in units of about 5 ms: a linearisation is one, a solve or a closed form two.</summary>
        public const int FullBudget = 22;

        public readonly TrackState Track = new();
        public readonly NormalSums Sums = new();
        public readonly RangeRows Ranges;
        public readonly StartingPoint Start;
        public int Budget;

        /// <summary>How many ranges a round needs to stand alone.</summary>
        public int Unknowns;

        /// <summary>When not zero, the drift has this variance and is eliminated from the solve.</summary>
        public float DriftVariance;

        /// <summary>The squared jump that the prior was widened for in the latest solve, or zero.</summary>
        public float SurpriseM2;

        /// <summary>Whether the rows hold their disagreement with the latest solution.</summary>
        public bool WasReviewed;

        private const float NoGateM2 = 1e30f;

        /// <summary>The most that the curvature ignored by a step may change the nearest range by, squared, as a share of the noise.</summary>
        private const float Straight = 0.5f;

        // Squared deviations at which a range is rejected. A blocked path only ever reads long, and mostly has a weak first path.
        private const float LongGate = 8f;
        private const float WeakGate = 4f;
        private const float ShortGate = 25f;

        // A line close to the 99.5th percentile of chi-square, up to eight degrees of freedom.
        private const float MisfitLimit = 6f;
        private const float MisfitLimitEach = 1.9f;

        /// <summary>From the prior to the trial position.</summary>
        private readonly Levels displacement = new();
        private float worstScore;

        public RobustFit(EstimatorOptions options)
        {
            Start = new StartingPoint(options);
            Ranges = new RangeRows(options.HasHeight);
        }

        /// <summary>Linearises the round at the prior, with no range rejected.</summary>
        public void Begin(Round round)
        {
            Levels trial = Ranges.Trial, level = Track.Level;
            trial.X = level.X;
            trial.Y = level.Y;
            trial.Z = level.Z;
            Sums.RejectedMask = Sums.RejectedCount = 0;
            Ranges.Linearise(round, Track);
        }

        /// <summary>Solves from a closed-form position. When cold, the prior only damps the steps.</summary>
        public FixStatus Acquire(Round round, bool cold)
        {
            Start.RejectImpossible(round, Ranges, Sums);
            FixStatus status = Relocate(round, cold);
            if (status != FixStatus.Ok)
            {
                return Sums.RejectedCount > 0 ? FixStatus.Inconsistent : status;
            }

            if (cold && !Track.CommonIsClock && Start.GuardsSide())
            {
                Track.DetachCommon();
            }

            return Solve(round, NoGateM2, cold);
        }

        /// <summary>Solves from the rows as they are, leaving D and S ready to commit. Residuals past the gate are not even tried.</summary>
        public FixStatus Solve(Round round, float gateM2, bool cold)
        {
            TrackState track = Track;
            RangeRows ranges = Ranges;
            NormalSums sums = Sums;
            Levels step = track.D;
            bool seeded = gateM2 >= NoGateM2, displaced = seeded;
            int movesSinceBlame = 0;
            SurpriseM2 = 0f;
            while ((Budget -= 2) >= 0)
            {
                sums.Accumulate(ranges, gateM2);
                if (DriftVariance > 0f)
                {
                    sums.EliminateDrift(ranges, DriftVariance);
                }

                if (displaced)
                {
                    track.L.Times(displacement, step);
                    sums.G.Add(step, -1f);
                    sums.Squares += step.Dot(displacement);
                }

                if (!Step())
                {
                    break;
                }

                int used = ranges.Count - sums.RejectedCount;
                float stepM2 = (step.X * step.X) + (step.Y * step.Y) + (step.Z * step.Z);
                float bendMetres = stepM2 / (0.5f + (2f * ranges.NearestMetres)), bendM2 = bendMetres * bendMetres;
                bool misfits = track.Misfit > MisfitLimit + (MisfitLimitEach * (cold ? used - Unknowns : used));
                if (WasReviewed = misfits || used < ranges.Count || ranges.HasSuspects)
                {
                    int worst = Review(round);
                    if (misfits && !displaced && SurpriseM2 == 0f && track.Misfit - worstScore > used && used > Unknowns && TryBlamePrior(used))
                    {
                        continue;
                    }

                    // A residual that the ignored curvature could have caused proves nothing yet.
                    if (worst >= 0 && (movesSinceBlame >= 2 || bendM2 * ranges.Rows[worst].Weight * 4f < worstScore))
                    {
                        if (cold && used <= Unknowns + 1)
                        {
                            return FixStatus.Inconsistent;
                        }

                        sums.Reject(ranges, worst);
                        movesSinceBlame = 0;
                        if (seeded && worstScore > 100f && !track.CommonIsClock)
                        {
                            // So gross an error may have put the closed form in the wrong valley.
                            Relocate(round, cold);
                        }

                        continue;
                    }
                }

                if (bendM2 < Straight * ranges.NoiseM2 || (movesSinceBlame >= 2 && stepM2 < track.S.Xx + track.S.Yy + track.S.Zz))
                {
                    if (displaced)
                    {
                        // Refer the step, and the common residual that RangeBias reads, to the prior again.
                        step.Add(displacement, 1f);
                        sums.N.Times(displacement, track.Spare);
                        sums.G.C += track.Spare.C;
                    }

                    return FixStatus.Ok;
                }

                movesSinceBlame++;
                displaced = true;
                ranges.Trial.Add(step, 1f);
                if (cold && track.CommonIsClock)
                {
                    sums.CommonMetres = track.Level.C += step.C;
                }

                Relinearise(round, cold);
            }

            return FixStatus.NoConvergence;
        }

        private bool Step()
        {
            TrackState track = Track;
            track.Misfit = Sums.Squares;
            return TrackKernel.Solve(track, track.L, Sums.N, Sums.G, track.S);
        }

        private FixStatus Relocate(Round round, bool cold)
        {
            Budget -= 2;
            FixStatus status = Start.Locate(round, Sums.RejectedMask, Sums.DriftMps, Ranges);
            if (status == FixStatus.Ok)
            {
                Relinearise(round, cold);
            }

            return status;
        }

        private void Relinearise(Round round, bool cold)
        {
            Levels trial = Ranges.Trial, level = Track.Level;
            Budget--;
            trial.C = level.C;
            if (cold)
            {
                level.Copy(trial, 1f);
            }

            displacement.Copy(trial, 1f);
            displacement.Add(level, -1f);
            Ranges.Linearise(round, Track);
            for (int i = 0; i < Ranges.Count; i++)
            {
                if ((Sums.RejectedMask & (1 << i)) != 0)
                {
                    Sums.Reject(Ranges, i);
                }
            }
        }

        /// <summary>
        /// Compares each range with the solution of all the others and the prior. Its score is how far the misfit would
        /// fall without it. Returns the one furthest past its gate, or -1.
        /// </summary>
        private int Review(Round round)
        {
            TrackState s = Track;
            NormalSums sums = Sums;
            int worst = -1;
            float worstExcess = 1f;
            worstScore = 0f;
            for (int i = 0; i < Ranges.Count; i++)
            {
                RangeRow row = Ranges.Rows[i];
                Levels slope = row;
                float error = sums.ErrorOf(row), fitted = 0f;
                if (DriftVariance > 0f)
                {
                    float time = row.LagSeconds + sums.LeverSeconds;
                    (slope = s.Spare).Copy(row, 1f);
                    slope.Add(sums.K, -time);
                    error -= time * sums.DriftStepMps;
                    fitted = time * time * sums.DriftVariance;
                }

                error -= slope.Dot(s.D);
                fitted += s.S.Form(slope);
                float unexplained = 1f - (fitted * row.Weight);
                unexplained = unexplained > 0.002f ? unexplained : 0.002f;
                row.OthersVarianceM2 = fitted / unexplained;
                float score = row.Weight * error * (row.DisagreementMetres = error / unexplained);
                float excess = score / (error < 0f ? ShortGate : round.Observations[i].PowerRatio > AnchorTrust.WeakPowerRatio ? WeakGate : LongGate);
                if (excess > worstExcess)
                {
                    worstExcess = excess;
                    worstScore = score;
                    worst = i;
                }
            }

            return worst;
        }

        /// <summary>
        /// Tests for a manoeuvre: the ranges agree with one another once the prior lets go, and that explains more than
        /// losing the worst range would. If so, widens the prior by the jump. Otherwise leaves the solution as it was.
        /// </summary>
        private bool TryBlamePrior(int used)
        {
            TrackState s = Track;
            Levels jump = s.D;
            float misfit = s.Misfit;
            Budget--;
            s.L.Copy(s.L, s.P.Xx / (1f + (100f * s.P.Xx)));
            if (s.SolvesCommon && !s.CommonIsClock)
            {
                // A bias does not jump.
                s.L.Cc += 1f / s.P.Cc;
            }

            bool blamed = Step() && s.Misfit < MisfitLimit + (MisfitLimitEach * (used - Unknowns))
                && misfit - s.Misfit > (worstScore > LongGate ? worstScore : LongGate) + MisfitLimit;
            if (blamed)
            {
                float flatM2 = 0.5f * ((jump.X * jump.X) + (jump.Y * jump.Y));
                jump.Set(flatM2, flatM2, jump.Z * jump.Z, s.CommonIsClock ? jump.C * jump.C : 0f);
                SurpriseM2 = flatM2 + flatM2 + jump.Z + 1e-6f;
                s.Widen(jump);
            }

            return !(s.Invert() && !blamed && Step());
        }
    }
}
