namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// What each anchor's recent ranges have earned it. A blocked path or a moved anchor lasts for many rounds, so a fault
    /// need only be found once: the anchor then keeps a variance as large as its error, until its ranges agree again.
    /// </summary>
    internal sealed class AnchorTrust
    {
        /// <summary>Total over first-path power above which a path is more often blocked than not: 6 dB.</summary>
        public const float WeakPowerRatio = 4f;

        /// <summary>By site index, the variance beyond the noise.</summary>
        public readonly float[] SuspicionsM2 = new float[32];

        /// <summary>The latest round's observations that were rejected, or kept with hardly any weight.</summary>
        public int FaultMask, FaultCount;

        /// <summary>What the latest round's misfit lacks, as a measure of the noise, because suspects' weights follow their errors.</summary>
        public float MissingMisfit;

        /// <summary>
        /// The variance that a weak first path adds. It is learned, because many clear paths look weak: where
        /// nothing is blocked it falls to zero.
        /// </summary>
        public float WeakPathM2 = 0.01f;

        private const float WeakPathRate = 0.05f;
        private const float LargestM2 = 4f;
        private const float Rate = 0.6f;

        // Squared disagreements, in expected variances, that need no explaining and that are reported as a fault.
        private const float Forgiven = 2.5f;
        private const float Faulty = 12f;

        /// <summary>No blocked path reads short. A short range more often shows that the track has been led astray.</summary>
        private const float ShortShare = 0.05f;

        /// <summary>Learns from an accepted round whose rows have been reviewed.</summary>
        public void Learn(Round round, RangeRows ranges)
        {
            float noisyShare = 0f;
            for (int i = 0; i < round.Count; i++)
            {
                RangeRow row = ranges.Rows[i];
                int index = round.Observations[i].SiteIndex;
                float suspicion = SuspicionsM2[index];
                bool weak = round.Observations[i].PowerRatio > WeakPowerRatio;
                if (suspicion == 0f && row.Weight > 0f && !(weak && WeakPathM2 > 0f))
                {
                    continue;
                }

                float square = row.DisagreementMetres * row.DisagreementMetres, expected = ranges.NoiseM2 + row.OthersVarianceM2;
                if (row.Weight == 0f || square > Faulty * expected)
                {
                    FaultMask |= 1 << i;
                    FaultCount++;
                }

                float unexplained = 1f / (1f + (row.Weight * row.OthersVarianceM2));
                MissingMisfit += row.Weight > 0f ? unexplained * (1f - (row.Weight * square * unexplained)) : 0f;
                noisyShare += suspicion > 0f && square > ranges.NoiseM2 ? 1f / round.Count : 0f;

                square *= row.DisagreementMetres < 0f ? ShortShare : 1f;
                float excess = (square < LargestM2 ? square : LargestM2) - (Forgiven * expected);
                if (weak && suspicion == 0f)
                {
                    float weakM2 = WeakPathM2 + (WeakPathRate * (excess - WeakPathM2));
                    WeakPathM2 = weakM2 > 0f ? weakM2 : 0f;
                }

                suspicion += Rate * (excess - suspicion);
                SuspicionsM2[index] = suspicion > ranges.NoiseM2 ? suspicion : 0f;
            }

            // When most anchors are suspected, it is the noise that was misjudged.
            MissingMisfit += 3f * noisyShare * noisyShare * noisyShare * round.Count;
        }
    }
}
