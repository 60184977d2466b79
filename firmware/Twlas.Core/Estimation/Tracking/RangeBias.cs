namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// Decides how the tag's range bias is estimated: jointly with the position until it is known, then more cheaply on its
    /// own, and not at all from outside the anchors. There a bias looks like a step away from them, and the little that
    /// tells the two apart is smaller than the anchors' own errors. Under level anchors it looks like a change of height.
    /// </summary>
    internal sealed class RangeBias
    {
        public const float InitialVarianceM2 = 0.3f * 0.3f;

        /// <summary>Lets the bias move by about 3 cm in ten minutes.</summary>
        private const float WanderM2PerSecond = 2e-6f;

        public bool IsHeld;

        /// <summary>The mean line of sight over the last few rounds, which may each have had a single range.</summary>
        public readonly Levels Sight = new();

        /// <summary>The squared length of the mean line of sight above which the anchors count as all on one side.</summary>
        private const float OneSided = 0.6f;

        private const float KnownM2 = 0.02f * 0.02f;

        /// <summary>Follows a committed round, which has this share in the mean line of sight, this long after the last.</summary>
        public void Learn(RobustFit fit, float share, float elapsedSeconds, bool levelAnchors)
        {
            NormalSums n = fit.Sums;
            TrackState s = fit.Track;
            Levels column = s.Spare;
            column.Set(n.N.Xc, n.N.Yc, n.N.Zc, n.N.Cc);
            float variance = s.P.Cc + (WanderM2PerSecond * elapsedSeconds);
            if (!s.SolvesCommon && !IsHeld && !levelAnchors)
            {
                // The position has taken its part of the common residual, and of the information about it.
                float information = column.C - s.S.Form(column);
                variance /= information > 0f ? 1f + (information * variance) : 1f;
                s.Level.C += variance * (n.G.C - column.Dot(s.D));
            }

            s.P.Cc = variance < InitialVarianceM2 ? variance : InitialVarianceM2;
            if (fit.DriftVariance > 0f)
            {
                // Eliminating the drift took most of this column with it.
                column.Add(n.K, n.K.C / n.DriftVariance);
            }

            Sight.Add(Sight, -share);
            Sight.Add(column, share / (column.C + 1e-6f));
            Sight.C = 0f;
            IsHeld = levelAnchors || Sight.Dot(Sight) > OneSided;
            if (!IsHeld && variance > KnownM2)
            {
                s.SolvesCommon = true;
            }
            else if (s.SolvesCommon)
            {
                s.DetachCommon();
            }
        }
    }
}
