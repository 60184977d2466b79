namespace Twlas.Estimation
{
    /// <summary>An estimator's output, for the round's instant. Covariances are in square metres; a fixed height has none.</summary>
    internal sealed class Estimate
    {
        public float XMetres;
        public float YMetres;
        public float ZMetres;
        public float VxMps;
        public float VyMps;
        public float VzMps;

        /// <summary>The paper's b, less the caller's prediction.</summary>
        public float OffsetMetres;

        /// <summary>The paper's omega, less the caller's prediction.</summary>
        public float DriftMps;

        /// <summary>Whether offset and drift were estimated. If so the caller must add them to its prediction, fix or no fix.</summary>
        public bool HasClock;

        public float CovarianceXx;
        public float CovarianceXy;
        public float CovarianceXz;
        public float CovarianceYy;
        public float CovarianceYz;
        public float CovarianceZz;

        /// <summary>Whether the velocity was estimated or supplied, rather than assumed to be zero.</summary>
        public bool HasVelocity;
        public float VarianceVx;
        public float VarianceVy;
        public float VarianceVz;
        public float VarianceOffset;

        /// <summary>What every range reads too long by; only the tracker estimates it.</summary>
        public float RangeBiasMetres;

        public int AnchorsUsed;

        /// <summary>Bit i is set when the round's observation i was rejected as an outlier.</summary>
        public int RejectedMask;

        /// <summary>Steps when the position jumps instead of moving: a restart of the track.</summary>
        public int ResetCount;
    }
}
