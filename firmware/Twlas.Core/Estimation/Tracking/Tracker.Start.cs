namespace Twlas.Estimation.Tracking
{
    /// <summary>Starts a track from one round, with no guess.</summary>
    internal sealed partial class Tracker
    {
        private const float ColdPositionM2 = 400f;
        private const float ColdClockM2 = 1e4f;

        /// <summary>A listener's drift this uncertain is one more unknown for the round to solve.</summary>
        private const float UnknownDriftVariance = 1e4f;

        private const int MostHesitations = 2;

        private int hesitations;

        private FixStatus Start(Round round)
        {
            TrackState s = track;
            NormalSums n = sums;
            bool overheard = s.CommonIsClock = round.Kind == RoundKind.Overheard;
            n.RejectedMask = n.RejectedCount = 0;
            motion.Restart(s, round.Kind == RoundKind.Ranges ? 2f * ranges.MiddleSeconds : 0f, ColdPositionM2);
            int unknowns = fit.Unknowns = (options.HasHeight ? 2 : 3) + (overheard ? 1 : 0);
            if (round.HasVelocity)
            {
                FuseVelocity(round);
            }

            FixStatus status = overheard ? StartListenerClock(round) : FixStatus.Ok;
            if (status != FixStatus.Ok)
            {
                return status;
            }

            if (!PrepareClock(round))
            {
                return round.Count < 3 ? FixStatus.TooFewAnchors : FixStatus.Inconsistent;
            }

            status = s.Invert() ? fit.Acquire(round, cold: true) : FixStatus.NoConvergence;
            int rejected = n.RejectedCount, used = round.Count - rejected;
            int spare = used - unknowns - (overheard && fit.DriftVariance > UnknownDriftVariance ? 1 : 0);
            if (status == FixStatus.Ok && (spare < 0 || rejected >= used))
            {
                status = rejected > 0 ? FixStatus.Inconsistent : FixStatus.TooFewAnchors;
            }

            if (status == FixStatus.Inconsistent || status == FixStatus.NoConvergence)
            {
                Noise.Distrust();
            }

            if (status != FixStatus.Ok)
            {
                return status;
            }

            // With faults and few ranges to spare, the wrong ones may have been kept. If rounds come fast, see a few more first.
            if (rejected > 0 && spare < 3 && round.ElapsedSeconds < 0.3f && hesitations++ < MostHesitations)
            {
                return FixStatus.Inconsistent;
            }

            hesitations = 0;
            guardsSide = fit.Start.GuardsSide();
            s.Commit();
            if (overheard)
            {
                // The drift's error is really correlated with the position's. Doubling it stands in for that.
                bool solved = fit.DriftVariance > 0f;
                s.Rate.C = clock.DriftMps + (solved ? n.DriftStepMps - n.K.Dot(s.D) : 0f);
                s.R.Cc = solved ? 4f * (n.DriftVariance + s.S.Form(n.K)) : clock.DriftVariance;
                s.Q.C = TagClock.WanderDensity;
            }
            else
            {
                bias.Learn(fit, 1f, round.ElapsedSeconds, guardsSide);
            }

            Estimate.ResetCount += startIsJump ? 1 : 0;
            IsTracking = true;
            health.Begin(spare, rejected);
            return status;
        }

        /// <summary>A listener's first clock takes it to be amid the anchors, and counts the distance from there as sync error.</summary>
        private FixStatus StartListenerClock(Round round)
        {
            FixStatus status = fit.Start.Locate(round, 0, 0f, ranges);
            if (status == FixStatus.Ok)
            {
                ranges.Linearise(round, track);
                foreach (RangeRow row in ranges.Rows)
                {
                    row.DifferenceMetres = row.ResidualMetres;
                    row.DifferenceWeight = round.Count / (round.Count + fit.Start.Trilateration.Plane.SpreadM2);
                }

                clock.Update(round, ranges);
                track.Level.C = clock.OffsetMetres;
                track.P.Cc = ColdClockM2;
            }

            return status;
        }
    }
}
