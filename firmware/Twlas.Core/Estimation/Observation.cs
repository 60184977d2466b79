namespace Twlas.Estimation
{
    /// <summary>What one anchor contributes to a <see cref="Round"/>. Times are in metres of light travel, except delays.</summary>
    internal sealed class Observation
    {
        /// <summary>The anchor's place in the site's list, 0 to 31: the key for anything remembered per anchor.</summary>
        public int SiteIndex;
        public float AnchorXMetres;
        public float AnchorYMetres;
        public float AnchorZMetres;

        /// <summary>The paper's rho: distance minus clock offset, stamped by the anchor.</summary>
        public float RhoMetres;

        /// <summary>The paper's tau: distance plus offset plus drift times delay, stamped by the tag.</summary>
        public float TauMetres;

        /// <summary>When rho was measured, after the round's instant: zero unless each anchor had a request of its own.</summary>
        public float RhoDelaySeconds;

        /// <summary>The paper's delta t: when tau was measured, after the round's instant.</summary>
        public float TauDelaySeconds;

        /// <summary>Variance of the anchor's sync error, which enters rho and tau with opposite signs.</summary>
        public float SyncVarianceM2;

        /// <summary>Variances of the two stamps, for the single-round estimators; 0 means that of the options' noise.</summary>
        public float RhoVarianceM2;
        public float TauVarianceM2;

        /// <summary>Total power over first-path power, as a plain ratio; 0 when unknown. High means blocked.</summary>
        public float PowerRatio;
    }
}
