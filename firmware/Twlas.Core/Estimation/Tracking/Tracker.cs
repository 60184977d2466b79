namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// The <c>tracked</c> estimator: each round is solved against a prior carried from the one before. This part decides when
    /// a track goes on, coasts and ends. All rounds must be of one kind, with finite numbers and a single request.
    /// </summary>
    internal sealed partial class Tracker : Estimator
    {
        /// <summary>Whether a track exists. Without one, a round must have enough anchors to stand alone.</summary>
        public bool IsTracking;

        public readonly NoiseModel Noise;

        private const float LongestCoastSeconds = 1f;
        private const float CoastM2 = 0.5f;

        /// <summary>Recorded ranges may come one at a time, and take seconds to go round the anchors.</summary>
        private const float LongestRecordedCoastSeconds = 5f;

        // Position variances, summed over the axes, beyond which a prediction is too loose to iterate from, to use without a closed form, and to keep.
        private const float LooseM2 = 4f;
        private const float LostM2 = 50f;
        private const float UselessM2 = 2000f;

        /// <summary>A listener has no closed form to iterate from in place of its prediction.</summary>
        private const float UselessToListenerM2 = 200f;

        private readonly EstimatorOptions options;
        private readonly RobustFit fit;
        private readonly TrackState track;
        private readonly RangeRows ranges;
        private readonly NormalSums sums;
        private readonly MotionModel motion;
        private readonly TagClock clock = new();
        private readonly RangeBias bias = new();
        private readonly TrackHealth health = new();

        /// <summary>Whether the next track to start is a jump: not the first, nor one that takes over from a faded one at once.</summary>
        private bool startIsJump;
        private bool guardsSide;
        private int turn;

        public Tracker(EstimatorOptions options)
        {
            this.options = options;
            fit = new RobustFit(options);
            track = fit.Track;
            ranges = fit.Ranges;
            sums = fit.Sums;
            motion = new MotionModel(options);
            Noise = new NoiseModel(options.NoiseMetres);
            track.P.Cc = RangeBias.InitialVarianceM2;
        }

        public override void Reset() => IsTracking = false;

        public override FixStatus Update(Round round)
        {
            bool wasTracking = IsTracking;
            float priorM2 = Advance(round);
            FixStatus status = FixStatus.TooFewAnchors;
            if (round.Count > 0)
            {
                fit.Begin(round);
                if (round.Kind == RoundKind.TwoWay && !clock.TryQuickUpdate(ranges))
                {
                    clock.Update(round, ranges);
                }

                if (IsTracking)
                {
                    status = Follow(round, priorM2);
                }

                if (!IsTracking)
                {
                    status = Start(round);
                }
            }

            startIsJump |= wasTracking || IsTracking;
            if (status == FixStatus.TooFewAnchors && IsTracking && (round.Kind == RoundKind.Ranges
                ? priorM2 < LostM2 && health.UnsupportedSeconds <= LongestRecordedCoastSeconds
                : clock.IsKnown && track.P.Xx + track.P.Yy + track.P.Zz < CoastM2 && health.UnsupportedSeconds <= LongestCoastSeconds))
            {
                status = FixStatus.Coasting;
            }

            Publish(round, status);
            return status;
        }

        /// <summary>Carries track and clock to the middle of this round, and returns the variance of the position there.</summary>
        private float Advance(Round round)
        {
            RangeRows rows = ranges;
            float elapsed = round.ElapsedSeconds < 1000f ? round.ElapsedSeconds : 1000f;
            float middle = rows.MiddleSeconds, share = round.Kind == RoundKind.TwoWay ? 0.5f : 1f;
            if (round.Count > 0)
            {
                // A wild stamp gives a wild delay.
                float ends = round.Observations[0].TauDelaySeconds + round.Observations[round.Count - 1].TauDelaySeconds;
                if (ends * ends < 0.25f || round.Kind == RoundKind.Ranges)
                {
                    middle = 0.5f * ends * share;
                }
            }

            float dt = elapsed + middle - rows.MiddleSeconds;
            if (dt < 0f)
            {
                middle -= IsTracking ? dt : 0f;
                dt = 0f;
            }

            rows.MiddleSeconds = middle;
            rows.NoiseM2 = share * Noise.StampVarianceM2;
            health.UnsupportedSeconds += elapsed;
            health.DisputedSeconds += elapsed;
            fit.Budget = RobustFit.FullBudget;
            sums.RejectedMask = sums.RejectedCount = rows.Trust.FaultMask = rows.Trust.FaultCount = 0;
            if (round.ClockCarried && clock.IsKnown)
            {
                clock.Predict(dt);
            }
            else
            {
                clock.Forget();
            }

            if (!IsTracking)
            {
                return 0f;
            }

            TrackKernel.Predict(track, dt);
            if (round.HasVelocity)
            {
                FuseVelocity(round);
            }

            Symmetric p = track.P;
            float priorM2 = p.Xx + p.Yy + p.Zz;
            if (track.CommonIsClock ? priorM2 > UselessToListenerM2 || !clock.IsKnown : priorM2 > UselessM2)
            {
                IsTracking = startIsJump = false;
            }

            return priorM2;
        }

        private void FuseVelocity(Round round)
        {
            float variance = (options.VelocityNoiseMps * options.VelocityNoiseMps) + 1e-6f;
            motion.Alert(track.Q);
            track.FuseRate(0, round.VxMps, variance);
            track.FuseRate(1, round.VyMps, variance);
            if (!options.HasHeight)
            {
                track.FuseRate(2, round.VzMps, variance);
            }
        }

        private FixStatus Follow(Round round, float priorM2)
        {
            FixStatus status = FixStatus.TooFewAnchors;
            if (!PrepareClock(round) || !(IsTracking = track.Invert()))
            {
                return status;
            }

            int unknowns = fit.Unknowns;
            bool standsAlone = round.Count > unknowns;
            if (priorM2 > LooseM2 && !track.CommonIsClock && (!standsAlone || (status = fit.Acquire(round, cold: false)) != FixStatus.Ok))
            {
                if (priorM2 > LostM2)
                {
                    IsTracking = startIsJump = false;
                    return status;
                }

                fit.Begin(round);
            }

            if (status != FixStatus.Ok)
            {
                status = fit.Solve(round, 1f + (25f * (priorM2 + track.P.Cc + ranges.NoiseM2)), cold: false);
            }

            int used = round.Count - sums.RejectedCount;
            if (status != FixStatus.Ok || used <= sums.RejectedCount)
            {
                IsTracking = !health.Contradict(standsAlone);
                return standsAlone ? FixStatus.Inconsistent : FixStatus.TooFewAnchors;
            }

            CommitAndLearn(round, used);
            health.Accept(round, fit, used);
            return used >= unknowns ? FixStatus.Ok : FixStatus.TooFewAnchors;
        }

        /// <summary>The slow estimates take turns over four rounds, to keep every round short.</summary>
        private void CommitAndLearn(Round round, int used)
        {
            ranges.Trust.MissingMisfit = 0f;
            if (fit.WasReviewed)
            {
                ranges.Trust.Learn(round, ranges);
            }

            int now = turn = (turn + 1) & 3;
            if (now == 0 || Noise.Memory < NoiseModel.YoungMemory)
            {
                Noise.Learn(round, fit, used);
            }

            if ((now & 1) == 0)
            {
                track.Commit();
            }
            else
            {
                motion.CommitAndLearn(track);
            }

            if (fit.SurpriseM2 > 0f)
            {
                motion.Alert(track.Q);
            }

            if (now == 3)
            {
                Noise.Sample(round, fit);
            }
            else if (now == 2 && !track.CommonIsClock)
            {
                bias.Learn(fit, used * 0.125f, 4f * round.ElapsedSeconds, guardsSide);
            }
        }

        /// <summary>
        /// Takes this round's clock correction out of the ranges, and lets the drift loose if its doubt would show in
        /// them. False if they need a clock and there is none.
        /// </summary>
        private bool PrepareClock(Round round)
        {
            NormalSums n = sums;
            float middle = ranges.MiddleSeconds, variance = clock.DriftVariance;
            bool recorded = round.Kind == RoundKind.Ranges;
            n.LeverSeconds = round.Kind == RoundKind.TwoWay ? middle : 0f;
            n.CommonMetres = track.Level.C + ((n.DriftMps = clock.DriftMps) * n.LeverSeconds);
            fit.DriftVariance = !recorded && variance * middle * middle > 0.5f * ranges.NoiseM2 ? variance : 0f;
            return recorded || clock.IsKnown;
        }
    }
}
