namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// The Gauss-Newton solve of one round against the prior. A usual round takes one step. When the misfit is too large
    /// it finds out what is to blame, one range at a time or the prior, within a fixed budget.
    /// </summary>
    internal sealed class RobustFit
    {
        public readonly TrackState Track = new();
        public readonly RangeRows Ranges;
        public readonly NormalSums Sums = new();
        public readonly StartingPoint Start;
        public TrackKernel Kernel;

        /// <summary>How many ranges a round needs to stand alone.</summary>
        public int Unknowns;

        /// <summary>Whether c is among the unknowns. Set by <see cref="SolveCommon"/>.</summary>
        public bool SolvesCommon = true;

        /// <summary>When not zero, the drift has this variance and is eliminated from the solve, about this lever.</summary>
        public float DriftVariance;
        public float DriftLeverSeconds;

        /// <summary>The squared jump that the prior was widened for in the latest solve, or zero.</summary>
        public float SurpriseM2;

        /// <summary>Whether the rows hold their disagreement with the latest solution.</summary>
        public bool WasReviewed;

        private const int MostSolves = 12;
        private const int MostMoves = 6;
        private const float NoGateM2 = 1e30f;

        /// <summary>The most that the curvature ignored by a step may change a range by.</summary>
        private const float StraightMetres = 0.02f;

        // Squared deviations at which a range is rejected. A blocked path only ever reads long.
        private const float LongGate = 8f;
        private const float ShortGate = 14f;

        // A line close to the 99.5th percentile of chi-square, up to eight degrees of freedom.
        private const float MisfitLimit = 6f;
        private const float MisfitLimitEach = 1.9f;

        private readonly TrackKernel joint = new JointKernel(), positionOnly = new PositionKernel();
        private float worstScore;

        public RobustFit(EstimatorOptions options)
        {
            Start = new StartingPoint(options);
            Ranges = new RangeRows(options.HasHeight);
            Kernel = joint;
        }

        public void SolveCommon(bool solves)
        {
            SolvesCommon = solves;
            Kernel = solves ? joint : positionOnly;
            if (!solves)
            {
                Track.DetachCommon();
            }
        }

        /// <summary>Solves from rows linearised at the prior. On success the track's D and S are ready to commit.</summary>
        public FixStatus Follow(Round round)
        {
            TrackState track = Track;
            float gateM2 = 1f + (25f * (track.Pxx + track.Pyy + track.Pzz + track.Pcc + Ranges.NoiseM2));
            return Solve(round, gateM2, seeded: false, cold: false);
        }

        /// <summary>Solves from a closed-form position. When cold, the prior only damps the steps.</summary>
        public FixStatus Acquire(Round round, bool cold)
        {
            Start.RejectImpossible(round, Ranges, Sums);
            FixStatus status = Start.Locate(round, Sums.RejectedMask, Sums.DriftMps, Ranges);
            if (status != FixStatus.Ok)
            {
                return Sums.RejectedCount > 0 ? FixStatus.Inconsistent : status;
            }

            if (cold && !Track.CommonIsClock && Start.GuardsSide())
            {
                SolveCommon(false);
            }

            Relinearise(round, cold);
            return Solve(round, NoGateM2, seeded: true, cold);
        }

        private FixStatus Solve(Round round, float gateM2, bool seeded, bool cold)
        {
            TrackState track = Track;
            RangeRows ranges = Ranges;
            NormalSums sums = Sums;
            bool displaced = seeded && !cold;
            int moves = 0, movesSinceBlame = 0;
            SurpriseM2 = 0f;
            for (int solves = 0; solves < MostSolves; solves++)
            {
                sums.Accumulate(ranges, gateM2);
                if (DriftVariance > 0f)
                {
                    sums.EliminateDrift(ranges, DriftLeverSeconds, DriftVariance);
                }

                if (displaced)
                {
                    sums.AddPull(track, ranges.X - track.X, ranges.Y - track.Y, ranges.Z - track.Z);
                }

                if (!Kernel.Solve(track, sums))
                {
                    return FixStatus.NoConvergence;
                }

                int used = ranges.Count - sums.RejectedCount;
                float stepM2 = (track.Dx * track.Dx) + (track.Dy * track.Dy) + (track.Dz * track.Dz);
                float bendMetres = stepM2 / (0.5f + (2f * ranges.NearestMetres));
                bool misfits = track.Misfit > MisfitLimit + (MisfitLimitEach * (cold ? used - Unknowns : used));
                if (WasReviewed = misfits || used < ranges.Count || ranges.HasSuspects)
                {
                    int worst = FindWorst();
                    if (misfits && !seeded && SurpriseM2 == 0f && track.Misfit - worstScore > used && TryBlamePrior(used, displaced))
                    {
                        continue;
                    }

                    // A residual that the ignored curvature could have caused proves nothing yet.
                    if (worst >= 0 && (movesSinceBlame >= 2 || bendMetres * bendMetres * ranges.Rows[worst].Weight * 4f < worstScore))
                    {
                        if (cold && used <= Unknowns + 1)
                        {
                            return FixStatus.Inconsistent;
                        }

                        sums.Reject(ranges, worst);
                        movesSinceBlame = 0;
                        if (seeded && worstScore > 100f && !Track.CommonIsClock && moves++ < MostMoves
                            && Start.Locate(round, sums.RejectedMask, sums.DriftMps, ranges) == FixStatus.Ok)
                        {
                            Relinearise(round, cold);
                        }

                        continue;
                    }
                }

                if (bendMetres < StraightMetres || (movesSinceBlame >= 2 && stepM2 < track.Sxx + track.Syy + track.Szz))
                {
                    if (displaced)
                    {
                        // Refer the step, and the common residual that RangeBias reads, to the prior again.
                        float x = ranges.X - track.X, y = ranges.Y - track.Y, z = ranges.Z - track.Z;
                        track.Dx += x;
                        track.Dy += y;
                        track.Dz += z;
                        sums.Gc += (x * sums.Nxc) + (y * sums.Nyc) + (z * sums.Nzc);
                    }

                    return FixStatus.Ok;
                }

                if (moves++ >= MostMoves)
                {
                    break;
                }

                movesSinceBlame++;
                displaced = !cold;
                ranges.X += track.Dx;
                ranges.Y += track.Dy;
                ranges.Z += track.Dz;
                if (cold && Track.CommonIsClock)
                {
                    sums.CommonMetres = track.C += track.Dc;
                }

                Relinearise(round, cold);
            }

            return FixStatus.NoConvergence;
        }

        private void Relinearise(Round round, bool cold)
        {
            if (cold)
            {
                Track.X = Ranges.X;
                Track.Y = Ranges.Y;
                Track.Z = Ranges.Z;
            }

            Ranges.Linearise(round, Track);
            for (int i = 0; i < Ranges.Count; i++)
            {
                if ((Sums.RejectedMask & (1 << i)) != 0)
                {
                    Ranges.Rows[i].Weight = 0f;
                }
            }
        }

        /// <summary>
        /// Scores each range against the solution of all the others and the prior, which is how far the misfit would fall
        /// without it. Returns the one furthest past its gate, or -1.
        /// </summary>
        private int FindWorst()
        {
            TrackState s = Track;
            NormalSums sums = Sums;
            int worst = -1;
            float worstExcess = 1f;
            worstScore = 0f;
            for (int i = 0; i < Ranges.Count; i++)
            {
                RangeRow row = Ranges.Rows[i];
                float x = row.Ux, y = row.Uy, z = row.Uz, c = SolvesCommon ? 1f : 0f, fitted = 0f;
                float error = row.ResidualMetres - sums.CommonMetres - (sums.DriftMps * row.LagSeconds);
                if (DriftVariance > 0f)
                {
                    float time = row.LagSeconds + DriftLeverSeconds;
                    x -= time * sums.Kx;
                    y -= time * sums.Ky;
                    z -= time * sums.Kz;
                    c -= c * time * sums.Kc;
                    error -= time * sums.DriftStepMps;
                    fitted = time * time * sums.DriftVariance;
                }

                error -= (x * s.Dx) + (y * s.Dy) + (z * s.Dz) + (c * s.Dc);
                fitted += (x * x * s.Sxx) + (y * y * s.Syy) + (z * z * s.Szz) + (c * c * s.Scc)
                    + (2f * ((x * ((y * s.Sxy) + (z * s.Sxz) + (c * s.Sxc))) + (y * ((z * s.Syz) + (c * s.Syc))) + (z * c * s.Szc)));
                float unexplained = 1f - (fitted * row.Weight);
                unexplained = unexplained > 0.002f ? unexplained : 0.002f;
                row.DisagreementMetres = error / unexplained;
                row.OthersVarianceM2 = fitted / unexplained;
                float score = row.Weight * error * row.DisagreementMetres;
                float excess = score / (error > 0f ? LongGate : ShortGate);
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
        private bool TryBlamePrior(int used, bool displaced)
        {
            TrackState s = Track;
            int freedom = used - Unknowns;
            if (freedom < 1 || displaced)
            {
                return false;
            }

            float misfit = s.Misfit;
            s.ScaleWeight(0.01f);
            if (SolvesCommon && !s.CommonIsClock)
            {
                s.Lcc += 1f / s.Pcc;
            }

            bool blamed = Kernel.Solve(s, Sums) && s.Misfit < MisfitLimit + (MisfitLimitEach * freedom) && misfit - s.Misfit > (worstScore > LongGate ? worstScore : LongGate) + MisfitLimit;
            if (blamed)
            {
                float flatM2 = 0.5f * ((s.Dx * s.Dx) + (s.Dy * s.Dy));
                SurpriseM2 = flatM2 + flatM2 + (s.Dz * s.Dz) + 1e-6f;
                s.Widen(flatM2, s.Dz * s.Dz, Track.CommonIsClock ? s.Dc * s.Dc : 0f);
            }

            return !(Kernel.Invert(s) && !blamed && Kernel.Solve(s, Sums));
        }
    }
}
