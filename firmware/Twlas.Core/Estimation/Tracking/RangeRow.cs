namespace Twlas.Estimation.Tracking
{
    /// <summary>One anchor's measurements, linearised. Its levels are the unit vector from the anchor to the tag, and a one.</summary>
    internal sealed class RangeRow : Levels
    {
        /// <summary>Half the sum of rho and tau, or a listener's tau, less the trial distance. No sync error is in a sum.</summary>
        public float ResidualMetres;

        /// <summary>The residual's inverse variance; 0 once the range is rejected.</summary>
        public float Weight;

        /// <summary>When the range holds, after the round's middle.</summary>
        public float LagSeconds;

        // From a review: the range less what the other ranges and the prior predict, and that prediction's variance.
        public float DisagreementMetres;
        public float OthersVarianceM2;

        /// <summary>Half of tau minus rho, less the tag's motion: clock and sync error, with no blocked path in it.</summary>
        public float DifferenceMetres;

        /// <summary>The difference's inverse variance; 0 once it is rejected.</summary>
        public float DifferenceWeight;
    }
}
