namespace Twlas.Estimation
{
    /// <summary>
    /// Where the tag should be by now, from its last fixes. The velocity comes from their differences, because
    /// Mode 2's own is tens of metres a second out with short slots. It only picks where the iteration starts.
    /// </summary>
    internal sealed class WarmStart
    {
        private const float LongestGapSeconds = 2f;
        private const float ShortestGapSeconds = 0.005f;
        private const float VelocityGain = 0.4f;

        public bool IsReady;
        public float XMetres;
        public float YMetres;
        public float ZMetres;
        public float VxMps;
        public float VyMps;
        public float VzMps;

        private float ageSeconds;

        public void Advance(float elapsedSeconds)
        {
            IsReady = IsReady && elapsedSeconds < LongestGapSeconds - ageSeconds && elapsedSeconds >= 0f;
            if (IsReady)
            {
                ageSeconds += elapsedSeconds;
                XMetres += VxMps * elapsedSeconds;
                YMetres += VyMps * elapsedSeconds;
                ZMetres += VzMps * elapsedSeconds;
            }
        }

        public void Remember(Estimate fix)
        {
            if (IsReady && ageSeconds > ShortestGapSeconds)
            {
                float gain = VelocityGain / ageSeconds;
                VxMps += gain * (fix.XMetres - XMetres);
                VyMps += gain * (fix.YMetres - YMetres);
                VzMps += gain * (fix.ZMetres - ZMetres);
            }
            else
            {
                VxMps = VyMps = VzMps = 0f;
            }

            XMetres = fix.XMetres;
            YMetres = fix.YMetres;
            ZMetres = fix.ZMetres;
            ageSeconds = 0f;
            IsReady = true;
        }
    }
}
