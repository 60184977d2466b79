namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// Decides how the tag's range bias is estimated: jointly with the position until it is known, then more cheaply on its
    /// own, and not at all from outside the anchors. There a bias looks like a step away from them, and the little that
    /// tells the two apart is smaller than the anchors' own errors.
    /// </summary>
    internal sealed class RangeBias
    {
        public const float InitialVarianceM2 = 0.3f * 0.3f;

        /// <summary>Lets the bias move by about 3 cm in ten minutes.</summary>
        public const float WanderM2PerSecond = 2e-6f;

        public bool IsHeld;

        // The mean line of sight over about the last eight ranges, which may have come one to a round.
        public float Ux, Uy, Uz;

        /// <summary>The squared length of the mean line of sight above which the anchors count as all on one side.</summary>
        private const float OneSided = 0.6f;

        private const float KnownM2 = 0.02f * 0.02f;

        /// <summary>Follows a committed round, which has this share in the mean line of sight.</summary>
        public void Learn(RobustFit fit, float share, bool levelAnchors)
        {
            NormalSums n = fit.Sums;
            TrackState s = fit.Track;
            float x = n.Nxc, y = n.Nyc, z = n.Nzc, weight = n.Ncc + 1e-6f;
            if (!fit.SolvesCommon && !IsHeld && !levelAnchors)
            {
                // The position has taken its part of the common residual, and of the information about it.
                float information = weight - (x * x * s.Sxx) - (y * y * s.Syy) - (z * z * s.Szz) - (2f * ((x * ((y * s.Sxy) + (z * s.Sxz))) + (y * z * s.Syz)));
                s.Pcc /= information > 0f ? 1f + (information * s.Pcc) : 1f;
                s.C += s.Pcc * (n.Gc - (x * s.Dx) - (y * s.Dy) - (z * s.Dz));
            }

            x = Ux += ((x / weight) - Ux) * share;
            y = Uy += ((y / weight) - Uy) * share;
            z = Uz += ((z / weight) - Uz) * share;
            IsHeld = levelAnchors || (x * x) + (y * y) + (z * z) > OneSided;
            bool joint = !IsHeld && s.Pcc > KnownM2;
            if (joint != fit.SolvesCommon)
            {
                fit.SolveCommon(joint);
            }
        }
    }
}
