namespace Twlas.Estimation.Tracking
{
    /// <summary>Carries the track back from the round's middle to its instant, into the estimate.</summary>
    internal sealed partial class Tracker
    {
        private void Publish(Round round, FixStatus status)
        {
            Estimate estimate = Estimate;
            TagClock tagClock = clock;
            Levels level = track.Level, rate = track.Rate;
            Symmetric p = track.P, r = track.R;
            float middle = ranges.MiddleSeconds, square = middle * middle;
            if (IsTracking && track.CommonIsClock)
            {
                // The caller absorbs the listener's clock too. TagClock keeps its covariance, in case the track ends.
                tagClock.OffsetMetres = level.C;
                tagClock.DriftMps = rate.C;
                tagClock.OffsetVariance = p.Cc;
                tagClock.Covariance = track.M[3].C;
                tagClock.DriftVariance = r.Cc;
                level.C = rate.C = 0f;
            }

            AnchorTrust trust = ranges.Trust;
            estimate.HasClock = tagClock.IsKnown;
            estimate.OffsetMetres = tagClock.OffsetMetres - ((estimate.DriftMps = tagClock.DriftMps) * middle);
            estimate.VarianceOffset = tagClock.OffsetVariance + (tagClock.DriftVariance * square);
            estimate.RejectedMask = sums.RejectedMask | trust.FaultMask;
            estimate.AnchorsUsed = round.Count - (trust.FaultCount > 0 ? trust.FaultCount : sums.RejectedCount);
            if (status > FixStatus.Coasting)
            {
                return;
            }

            if (guardsSide)
            {
                KeepToStatedSide();
            }

            estimate.XMetres = level.X - (middle * (estimate.VxMps = rate.X));
            estimate.YMetres = level.Y - (middle * (estimate.VyMps = rate.Y));
            estimate.ZMetres = level.Z - (middle * (estimate.VzMps = rate.Z));
            estimate.HasVelocity = true;
            estimate.RangeBiasMetres = level.C;

            float doubt = health.DoubtM2, inflation = Noise.Inflation;
            if (bias.IsHeld)
            {
                // A bias that is held is still uncertain, and moves the position along the mean line of sight.
                track.S.Copy(p, 1f);
                track.S.AddOuter(bias.Sight, p.Cc / inflation);
                track.S.Cc = 0f;
                p = track.S;
            }

            estimate.CovarianceXx = (inflation * p.Xx) + (square * (estimate.VarianceVx = r.Xx)) + doubt;
            estimate.CovarianceYy = (inflation * p.Yy) + (square * (estimate.VarianceVy = r.Yy)) + doubt;
            estimate.CovarianceZz = options.HasHeight ? 0f : (inflation * p.Zz) + (square * (estimate.VarianceVz = r.Zz)) + doubt;
            estimate.CovarianceXy = inflation * p.Xy;
            estimate.CovarianceXz = inflation * p.Xz;
            estimate.CovarianceYz = inflation * p.Yz;
        }

        /// <summary>Mirrors a track that has crossed the anchors' plane. It crosses where z is barely tied to the rest, so the covariance stays.</summary>
        private void KeepToStatedSide()
        {
            Levels level = track.Level;
            float above = fit.Start.Trilateration.Plane.HeightOf(level.X, level.Y, level.Z);
            if ((above > 0f) == (options.Side == PlaneSide.Below))
            {
                level.Z -= above + above;
                track.Rate.Z = -track.Rate.Z;
            }
        }
    }
}
