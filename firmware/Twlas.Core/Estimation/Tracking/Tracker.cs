namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// The <c>tracked</c> estimator: each round is solved against a prior carried from the one before. This class decides
    /// when a track starts, coasts and ends. All rounds must be of one kind, with finite numbers and a single request.
    /// </summary>
    internal sealed class Tracker : Estimator
    {
        /// <summary>Whether a track exists. Without one, a round must have enough anchors to stand alone.</summary>
        public bool IsTracking;

        private const float LongestCoastSeconds = 1f;

        /// <summary>Recorded ranges may come one at a time, and take seconds to go round the anchors.</summary>
        private const float LongestRecordedCoastSeconds = 5f;

        // Position variances, summed over the axes, beyond which a prediction is too loose to iterate from, to coast on, and to keep.
        private const float LooseM2 = 4f;
        private const float LostM2 = 50f;
        private const float UselessM2 = 2000f;

        private const float ColdPositionM2 = 400f;
        private const float ColdClockM2 = 1e4f;

        private readonly EstimatorOptions options;
        private readonly RobustFit fit;
        private readonly TrackState track;
        private readonly RangeRows ranges;
        private readonly NormalSums sums;
        private readonly MotionModel motion;
        private readonly TagClock clock = new();
        private readonly RangeBias bias = new();
        private readonly NoiseModel noise;
        private readonly TrackHealth health = new();
        private bool hasTracked;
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
            noise = new NoiseModel(options.NoiseMetres);
            track.Pcc = RangeBias.InitialVarianceM2;
            clock.Forget();
        }

        /// <summary>The measured standard deviation of one receive stamp, or of one recorded range.</summary>
        public float NoiseMetres => Numeric.Sqrt(noise.StampVarianceM2, 0.1f);

        public override void Reset() => IsTracking = false;

        public override FixStatus Update(Round round)
        {
            Advance(round);
            FixStatus status = FixStatus.TooFewAnchors;
            if (round.Count > 0)
            {
                if (round.Kind == RoundKind.TwoWay || IsTracking)
                {
                    ranges.X = track.X;
                    ranges.Y = track.Y;
                    ranges.Z = track.Z;
                    ranges.Linearise(round, track);
                }

                if (round.Kind == RoundKind.TwoWay && !clock.TryQuickUpdate(ranges))
                {
                    clock.Update(ranges);
                }

                if (IsTracking)
                {
                    status = Follow(round);
                }

                if (!IsTracking)
                {
                    status = Start(round);
                }
            }

            if (status == FixStatus.TooFewAnchors && IsTracking && track.Pxx + track.Pyy + track.Pzz < LostM2
                && health.UnsupportedSeconds <= (round.Kind == RoundKind.Ranges ? LongestRecordedCoastSeconds : LongestCoastSeconds))
            {
                status = FixStatus.Coasting;
            }

            Publish(round, status);
            return status;
        }

        /// <summary>Carries track and clock to the middle of this round.</summary>
        private void Advance(Round round)
        {
            float elapsed = round.ElapsedSeconds < 0f ? 0f : round.ElapsedSeconds < 1000f ? round.ElapsedSeconds : 1000f;
            float middle = ranges.MiddleSeconds;
            bool twoWay = round.Kind == RoundKind.TwoWay;
            if (round.Count > 0)
            {
                float ends = round.Observations[0].TauDelaySeconds + round.Observations[round.Count - 1].TauDelaySeconds;
                if (round.Kind == RoundKind.Ranges || (ends > -0.2f && ends < 0.5f))
                {
                    middle = ends * (twoWay ? 0.25f : 0.5f);
                }
            }

            float dt = elapsed + middle - ranges.MiddleSeconds;
            if (dt >= 0f || !IsTracking)
            {
                ranges.MiddleSeconds = middle;
            }
            else
            {
                ranges.MiddleSeconds -= elapsed;
            }

            dt = dt < 0f ? 0f : dt;
            ranges.NoiseM2 = twoWay ? 0.5f * noise.StampVarianceM2 : noise.StampVarianceM2;
            health.UnsupportedSeconds += elapsed;
            health.DisputedSeconds += elapsed;
            sums.RejectedMask = sums.RejectedCount = ranges.Trust.FaultMask = ranges.Trust.FaultCount = 0;
            if (round.ClockCarried && clock.IsKnown)
            {
                clock.Predict(dt);
            }
            else
            {
                clock.Forget();
                clock.OffsetMetres = clock.DriftMps = 0f;
            }

            if (!IsTracking)
            {
                return;
            }

            if (round.HasVelocity)
            {
                motion.Alert(track);
            }

            MotionKernel.Predict(track, dt);
            if (round.HasVelocity)
            {
                MotionKernel.FuseVelocity(track, round, (options.VelocityNoiseMps * options.VelocityNoiseMps) + 1e-6f);
            }

            if (track.Pxx + track.Pyy + track.Pzz > (track.CommonIsClock ? 4f * LostM2 : UselessM2) || (track.CommonIsClock && !clock.IsKnown))
            {
                Fade();
            }
        }

        /// <summary>Ends a track that was never contradicted: one that starts where it led, in the same round, continues it.</summary>
        private void Fade()
        {
            IsTracking = false;
            health.RememberPrediction(track);
        }

        private FixStatus Follow(Round round)
        {
            float priorM2 = track.Pxx + track.Pyy + track.Pzz;
            if (round.Kind == RoundKind.TwoWay && !clock.IsKnown)
            {
                return FixStatus.TooFewAnchors;
            }

            if (!fit.Kernel.Invert(track))
            {
                Fade();
                return FixStatus.NoConvergence;
            }

            PrepareClock(round);
            int unknowns = fit.Unknowns;
            FixStatus status = FixStatus.TooFewAnchors;
            if (priorM2 > LooseM2 && round.Count > unknowns && !track.CommonIsClock)
            {
                status = fit.Acquire(round, cold: false);
                if (status != FixStatus.Ok)
                {
                    Rewind(round);
                }
            }

            if (status != FixStatus.Ok)
            {
                if (priorM2 > LostM2 && !track.CommonIsClock)
                {
                    Fade();
                    return status;
                }

                status = fit.Follow(round);
            }

            int rejected = sums.RejectedCount, used = round.Count - rejected;
            if (status != FixStatus.Ok || rejected >= used)
            {
                IsTracking = !health.Contradict(round.Count > unknowns);
                return round.Count > unknowns ? FixStatus.Inconsistent : FixStatus.TooFewAnchors;
            }

            ranges.Trust.MissingMisfit = 0f;
            if (fit.WasReviewed)
            {
                ranges.Trust.Learn(round, ranges);
            }

            // The slow estimates take turns, to keep every round short.
            turn = (turn + 1) & 3;
            if (turn == 0 || noise.Memory < NoiseModel.YoungMemory)
            {
                noise.Learn(round, fit, used);
            }

            if ((turn & 1) == 0)
            {
                fit.Kernel.Commit(track);
            }
            else
            {
                float vx = track.Vx, vy = track.Vy, vz = track.Vz, horizontal = track.Rxx + track.Ryy, vertical = track.Rzz;
                fit.Kernel.Commit(track);
                motion.Learn(track, track.Vx - vx, track.Vy - vy, track.Vz - vz, horizontal - track.Rxx - track.Ryy, vertical - track.Rzz);
            }

            if (fit.SurpriseM2 > 0f)
            {
                motion.Alert(track);
            }

            if (turn == 1)
            {
                ranges.Trust.AgeWeakPaths();
            }
            else if (turn == 2 && !track.CommonIsClock)
            {
                bias.Learn(fit, used * 0.125f, guardsSide);
            }
            else if (turn == 3)
            {
                noise.Sample(round, fit);
            }

            health.Accept(round, fit, used, unknowns);
            return used >= unknowns ? FixStatus.Ok : FixStatus.TooFewAnchors;
        }

        private void Rewind(Round round)
        {
            sums.RejectedMask = sums.RejectedCount = 0;
            ranges.X = track.X;
            ranges.Y = track.Y;
            ranges.Z = track.Z;
            ranges.Linearise(round, track);
        }

        /// <summary>Takes this round's clock correction out of the ranges, and lets the drift loose if its doubt would show in them.</summary>
        private void PrepareClock(Round round)
        {
            float lever = round.Kind == RoundKind.TwoWay ? ranges.MiddleSeconds : 0f;
            float variance = round.Kind == RoundKind.Ranges ? 0f : IsTracking && track.CommonIsClock ? track.Rcc : clock.DriftVariance;
            float reach = ranges.MiddleSeconds;
            sums.DriftMps = clock.DriftMps;
            sums.CommonMetres = track.C + (clock.DriftMps * lever);
            fit.DriftLeverSeconds = lever;
            fit.DriftVariance = variance * reach * reach > 0.5f * ranges.NoiseM2 ? variance : 0f;
        }

        private FixStatus Start(Round round)
        {
            bool overheard = track.CommonIsClock = round.Kind == RoundKind.Overheard;
            sums.RejectedMask = sums.RejectedCount = 0;
            float span = round.Observations[round.Count - 1].TauDelaySeconds - round.Observations[0].TauDelaySeconds;
            motion.Restart(track, round.Kind == RoundKind.Ranges ? span : 0f, ColdPositionM2);
            fit.Unknowns = (options.HasHeight ? 2 : 3) + (overheard ? 1 : 0);
            fit.SolveCommon(true);
            track.Qc = overheard ? TagClock.WanderDensity : RangeBias.WanderM2PerSecond;
            if (round.HasVelocity)
            {
                MotionKernel.FuseVelocity(track, round, (options.VelocityNoiseMps * options.VelocityNoiseMps) + 1e-6f);
            }

            FixStatus status = overheard ? StartListenerClock(round) : FixStatus.Ok;
            if (status != FixStatus.Ok)
            {
                return status;
            }

            if (round.Kind != RoundKind.Ranges && !clock.IsKnown)
            {
                return round.Count < 3 ? FixStatus.TooFewAnchors : FixStatus.Inconsistent;
            }

            PrepareClock(round);
            status = fit.Kernel.Invert(track) ? fit.Acquire(round, cold: true) : FixStatus.NoConvergence;
            int unknowns = fit.Unknowns + (overheard && fit.DriftVariance > 1e4f ? 1 : 0);
            int used = round.Count - sums.RejectedCount;
            if (status == FixStatus.Ok && (used < unknowns || sums.RejectedCount >= used))
            {
                status = sums.RejectedCount > 0 ? FixStatus.Inconsistent : FixStatus.TooFewAnchors;
            }

            if (status == FixStatus.Inconsistent || status == FixStatus.NoConvergence)
            {
                noise.Distrust();
            }

            if (status != FixStatus.Ok)
            {
                health.ForgetPrediction();
                return status;
            }

            guardsSide = fit.Start.GuardsSide();
            if (overheard)
            {
                float solved = sums.DriftStepMps - (sums.Kx * track.Dx) - (sums.Ky * track.Dy) - (sums.Kz * track.Dz) - (sums.Kc * track.Dc);
                bool loose = fit.DriftVariance > 0f;
                float driftMps = clock.DriftMps + (loose ? solved : 0f);
                float position = (sums.Kx * sums.Kx * track.Sxx) + (sums.Ky * sums.Ky * track.Syy) + (sums.Kz * sums.Kz * track.Szz) + (sums.Kc * sums.Kc * track.Scc);
                fit.Kernel.Commit(track);
                track.Vc = driftMps;
                track.Rcc = loose ? 4f * (sums.DriftVariance + position) : clock.DriftVariance;
            }
            else
            {
                fit.Kernel.Commit(track);
                bias.Learn(fit, 1f, guardsSide);
            }

            if (hasTracked && !health.WasPredicted(track))
            {
                Estimate.ResetCount++;
            }

            hasTracked = IsTracking = true;
            health.Begin(used - unknowns, sums.RejectedCount);
            return FixStatus.Ok;
        }

        /// <summary>A listener's first clock takes it to be amid the anchors, and counts the distance from there as sync error.</summary>
        private FixStatus StartListenerClock(Round round)
        {
            FixStatus status = fit.Start.Locate(round, 0, 0f, ranges);
            if (status != FixStatus.Ok)
            {
                return status;
            }

            ranges.Linearise(round, track);
            for (int i = 0; i < round.Count; i++)
            {
                ranges.Rows[i].DifferenceMetres = ranges.Rows[i].ResidualMetres;
                ranges.Rows[i].DifferenceWeight = 1f / (1f + (fit.Start.Trilateration.Plane.SpreadM2 / round.Count));
            }

            clock.Update(ranges);
            track.C = clock.OffsetMetres;
            track.Pcc = ColdClockM2;
            return FixStatus.Ok;
        }

        private void Publish(Round round, FixStatus status)
        {
            Estimate estimate = Estimate;
            TrackState s = track;
            TagClock tagClock = clock;
            float middle = ranges.MiddleSeconds;
            if (IsTracking && track.CommonIsClock)
            {
                // The caller absorbs the listener's clock too; TagClock keeps its covariance in case the track ends.
                tagClock.OffsetMetres = s.C;
                tagClock.DriftMps = s.Vc;
                tagClock.OffsetVariance = s.Pcc;
                tagClock.Covariance = s.Mcc;
                tagClock.DriftVariance = s.Rcc;
                s.C = s.Vc = 0f;
            }

            estimate.HasClock = tagClock.IsKnown;
            estimate.OffsetMetres = tagClock.OffsetMetres - (tagClock.DriftMps * middle);
            estimate.DriftMps = tagClock.DriftMps;
            estimate.VarianceOffset = tagClock.OffsetVariance + (tagClock.DriftVariance * middle * middle);
            estimate.RejectedMask = sums.RejectedMask | ranges.Trust.FaultMask;
            estimate.AnchorsUsed = round.Count - (ranges.Trust.FaultCount > 0 ? ranges.Trust.FaultCount : sums.RejectedCount);
            if (status > FixStatus.Coasting)
            {
                return;
            }

            if (guardsSide)
            {
                float above = fit.Start.Trilateration.Plane.HeightOf(s.X, s.Y, s.Z);
                if ((above > 0f) == (options.Side == PlaneSide.Below))
                {
                    s.Reflect(s.Z - above);
                }
            }

            estimate.XMetres = s.X - (middle * (estimate.VxMps = s.Vx));
            estimate.YMetres = s.Y - (middle * (estimate.VyMps = s.Vy));
            estimate.ZMetres = s.Z - (middle * (estimate.VzMps = s.Vz));
            estimate.HasVelocity = true;
            estimate.RangeBiasMetres = s.C;

            float square = middle * middle, doubt = health.DoubtM2, inflation = noise.Inflation;
            estimate.CovarianceXx = (inflation * s.Pxx) + (square * (estimate.VarianceVx = s.Rxx)) + doubt;
            estimate.CovarianceYy = (inflation * s.Pyy) + (square * (estimate.VarianceVy = s.Ryy)) + doubt;
            estimate.CovarianceZz = options.HasHeight ? 0f : (inflation * s.Pzz) + (square * (estimate.VarianceVz = s.Rzz)) + doubt;
            estimate.CovarianceXy = inflation * s.Pxy;
            estimate.CovarianceXz = inflation * s.Pxz;
            estimate.CovarianceYz = inflation * s.Pyz;
            if (bias.IsHeld)
            {
                // A bias that is held is still uncertain, and moves the position along the mean line of sight.
                float x = bias.Ux, y = bias.Uy, z = bias.Uz;
                estimate.CovarianceXx += s.Pcc * x * x;
                estimate.CovarianceXy += s.Pcc * x * y;
                estimate.CovarianceXz += s.Pcc * x * z;
                estimate.CovarianceYy += s.Pcc * y * y;
                estimate.CovarianceYz += s.Pcc * y * z;
                estimate.CovarianceZz += s.Pcc * z * z;
            }
        }
    }
}
