namespace Twlas.Estimation.Tracking
{
    /// <summary>Measures the receiver noise from what the solved rounds leave unexplained.</summary>
    internal sealed class NoiseModel
    {
        /// <summary>Variance of one receive stamp, or of one recorded range.</summary>
        public float StampVarianceM2;

        private const float LeastM2 = 0.02f * 0.02f;
        private const float MostM2 = 100f;

        /// <summary>The estimate averages over this many degrees of freedom, which leaves it uncertain by about 4 %.</summary>
        private const float LongestMemory = 200f;

        /// <summary>What a rejected range counts as, in variances: without it, an estimate that starts too low would stay there.</summary>
        private const float RejectedSquare = 3f;

        private float memory = 15f;

        public NoiseModel(float initialMetres) => Set(initialMetres * initialMetres);

        /// <summary>Learns from a solution on trial, after taking out the prior's share of misfit and of freedom.</summary>
        public void Learn(TrackState s, int used, int rejected, int levels)
        {
            float x = s.Dx, y = s.Dy, z = s.Dz, c = s.Dc;
            float priorMisfit = (x * x * s.Lxx) + (y * y * s.Lyy) + (z * z * s.Lzz) + (c * c * s.Lcc)
                + (2f * ((x * ((y * s.Lxy) + (z * s.Lxz) + (c * s.Lxc))) + (y * ((z * s.Lyz) + (c * s.Lyc))) + (z * c * s.Lzc)));
            float priorShare = (s.Lxx * s.Sxx) + (s.Lyy * s.Syy) + (s.Lzz * s.Szz) + (s.Lcc * s.Scc)
                + (2f * ((s.Lxy * s.Sxy) + (s.Lxz * s.Sxz) + (s.Lxc * s.Sxc) + (s.Lyz * s.Syz) + (s.Lyc * s.Syc) + (s.Lzc * s.Szc)));
            float freedom = used - levels + priorShare;
            if (memory < LongestMemory && freedom > 0f)
            {
                memory += 0.5f * freedom;
            }

            Set(StampVarianceM2 * (1f + ((s.Misfit - priorMisfit - freedom + ((RejectedSquare - 1f) * rejected)) / memory)));
        }

        /// <summary>No position fits a round: the noise may be what was misjudged, so raise it and learn it afresh.</summary>
        public void Distrust()
        {
            memory = 15f;
            Set(StampVarianceM2 * 2f);
        }

        private void Set(float varianceM2) => StampVarianceM2 = varianceM2 < LeastM2 ? LeastM2 : varianceM2 < MostM2 ? varianceM2 : MostM2;
    }
}
