namespace Twlas.Estimation.Tracking
{
    /// <summary>Measures the ranges' errors from what solved rounds leave unexplained: how large they are, and how lasting.</summary>
    internal sealed class NoiseModel
    {
        /// <summary>Variance of one receive stamp, or of one recorded range.</summary>
        public float StampVarianceM2;

        /// <summary>What to multiply the track's covariance by, because errors that last do not average out as it assumes.</summary>
        public float Inflation = 1f;

        /// <summary>The degrees of freedom that the variance is averaged over. It is young while this is short.</summary>
        public float Memory = ShortestMemory;

        public const float YoungMemory = 60f;

        private const float ShortestMemory = 15f;
        private const float LongestMemory = 200f;
        private const float LeastM2 = 0.02f * 0.02f;
        private const float MostM2 = 100f;

        /// <summary>The position hides part of the lasting errors from the residuals. This factor for it is fitted to recordings.</summary>
        private const float Hidden = 5f;

        private const float CorrelationRate = 0.02f;

        /// <summary>Chance alone seldom gives more correlation than this, at that rate.</summary>
        private const float ChanceCorrelation = 0.27f;

        // One anchor's residual, and running means of its product with the next and of its square.
        private int sampled, sampledSiteIndex;
        private float sampleMetres, product, square = 1f;

        public NoiseModel(float initialMetres) => Set(initialMetres * initialMetres);

        /// <summary>Keeps one residual after the fit, of each anchor in turn, to compare with the next round's.</summary>
        public void Sample(Round round, RobustFit fit)
        {
            sampled = (sampled + 1) % round.Count;
            RangeRow row = fit.Ranges.Rows[sampled];

            // After more than one step, the rows and D no longer start from the same place.
            sampledSiteIndex = row.Weight > 0f && fit.Budget == RobustFit.FullBudget - 2 ? round.Observations[sampled].SiteIndex : -1;
            sampleMetres = fit.Sums.ErrorOf(row) - row.Dot(fit.Track.D);
        }

        /// <summary>Learns from a solution on trial, after taking out the prior's share of misfit and of freedom.</summary>
        public void Learn(Round round, RobustFit fit, int used)
        {
            TrackState s = fit.Track;
            Symmetric l = s.L, c = s.S;

            // How many of the unknowns this round, and not the prior, determined.
            float fitted = (s.SolvesCommon ? 4f : 3f) - (l.Xx * c.Xx) - (l.Yy * c.Yy) - (l.Zz * c.Zz) - (l.Cc * c.Cc)
                - (2f * ((l.Xy * c.Xy) + (l.Xz * c.Xz) + (l.Xc * c.Xc) + (l.Yz * c.Yz) + (l.Yc * c.Yc) + (l.Zc * c.Zc)));
            float freedom = used - fitted, misfit = s.Misfit - l.Form(s.D) + fit.Ranges.Trust.MissingMisfit;

            // Chance seldom gives so small a misfit: a fault has driven the estimate up, and it must be quick to fall.
            if (misfit < 0.02f * freedom * freedom)
            {
                Memory = 0.5f * (Memory + ShortestMemory);
            }
            else if (Memory < LongestMemory && misfit > 0.3f * freedom)
            {
                Memory += 0.5f * freedom;
            }

            Set(StampVarianceM2 * (1f + ((misfit - freedom) / Memory)));

            RangeRow row = fit.Ranges.Rows[sampled];
            if (used > fit.Unknowns && sampled < round.Count && round.Observations[sampled].SiteIndex == sampledSiteIndex && row.Weight > 0f)
            {
                float error = fit.Sums.ErrorOf(row) - row.Dot(s.D);
                product += CorrelationRate * ((row.Weight * error * sampleMetres) - product);
                square += CorrelationRate * ((row.Weight * 0.5f * ((error * error) + (sampleMetres * sampleMetres))) + 0.001f - square);

                // The lasting share of the errors is as large in the track as in one round, whose variance is greater by
                // unknowns / fitted.
                float lasting = (product / square) - ChanceCorrelation;
                Inflation = lasting > 0f && fitted > 0f ? 1f + (Hidden * lasting * fit.Unknowns / (fitted + 0.01f)) : 1f;
            }

            sampledSiteIndex = -1;
        }

        /// <summary>No position fits a round: the noise may be what was misjudged, so raise it and learn it afresh.</summary>
        public void Distrust()
        {
            Memory = ShortestMemory;
            Set(StampVarianceM2 * 2f);
        }

        private void Set(float varianceM2) => StampVarianceM2 = varianceM2 < LeastM2 ? LeastM2 : varianceM2 < MostM2 ? varianceM2 : MostM2;
    }
}
