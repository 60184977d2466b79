namespace Twlas.Timing
{
    /// <summary>
    /// Follows a remote clock from one-way stamps: a two-state Kalman filter, offset and rate, that tunes
    /// itself. Real crystals differ a thousandfold in process noise, so no fixed tuning serves them all.
    /// The covariance is kept in units of the stamp variance, which leaves two things to learn. The
    /// stamp variance follows the size of the innovations. The wander follows their correlation:
    /// a filter that is too stiff errs twice running on the same side, one too loose on alternate sides.
    /// </summary>
    internal sealed class ClockFilter
    {
        private const int GateSigmasSquared = 36;
        private const int RefusalsBeforeRestart = 3;
        private const float MinStampVarianceM2 = 1e-4f;
        private const float MinWander = 0.1f;
        private const float MaxWander = 1e6f;
        private const float MaxGapSeconds = 8f;
        private const int SettledSamples = 1000;

        public readonly ClockMap Map = new();

        /// <summary>Stamps accepted since the last restart, saturating. The rate exists from the second.</summary>
        public int Samples;

        private float _stampVarianceM2 = 0.01f;

        /// <summary>The rate's random walk, in stamp variances per second cubed.</summary>
        private float _wander = 300f;
        private float _offsetVariance;
        private float _covariance;
        private float _rateVariance;
        private float _previousInnovationMetres;
        private float _previousSpread = 1f;

        /// <summary>The part of the offset below one tick, without which small corrections would be lost.</summary>
        private float _remainderTicks;
        private int _refusals;

        public void Restart() => Samples = 0;

        /// <summary>Takes one event as both clocks saw it. Returns false when it was refused as wild.</summary>
        public bool Update(long localTicks, long networkTicks)
        {
            ClockMap map = Map;
            long interval = localTicks - map.LocalTicks;
            float dt = interval * Ticks.SecondsEach;
            if (Samples < 2 || dt < 1e-4f || dt > MaxGapSeconds)
            {
                Start(localTicks, networkTicks, dt);
                return true;
            }

            float walk = _wander * dt;
            float rateVariance = _rateVariance;
            float covariance = _covariance + (dt * (rateVariance + (0.5f * walk)));
            float offsetVariance = _offsetVariance + (dt * ((2f * _covariance) + (dt * (rateVariance + (0.33333f * walk)))));
            float spread = offsetVariance + 1f;
            float predictedTicks = _remainderTicks + (map.Rate * interval);
            float innovationTicks = networkTicks - map.NetworkTicks - interval - predictedTicks;
            float innovationMetres = innovationTicks * Ticks.MetresEach;
            float squaredM2 = innovationMetres * innovationMetres / spread;

            // The gate widens after a refusal: two in a row are more likely a crystal that changed its pace.
            if (squaredM2 > (GateSigmasSquared << (3 * _refusals)) * _stampVarianceM2)
            {
                Refuse();
                return false;
            }

            float offsetGain = offsetVariance / spread;
            float rateGain = covariance / spread;
            float stepTicks = predictedTicks + (offsetGain * innovationTicks);
            long wholeTicks = (long)stepTicks;
            _remainderTicks = stepTicks - wholeTicks;
            map.LocalTicks = localTicks;
            map.NetworkTicks += interval + wholeTicks;
            map.Rate += rateGain * innovationTicks * Ticks.SecondsEach;
            _offsetVariance = offsetGain;
            _covariance = rateGain;
            _rateVariance = rateVariance + walk - (rateGain * covariance);
            _refusals = 0;
            Tune(innovationMetres, spread, squaredM2);
            return true;
        }

        /// <summary>The variance of <see cref="ClockMap.ToNetwork"/> at this local time, once there is a rate.</summary>
        public float VarianceM2(long localTicks)
        {
            float dt = (localTicks - Map.LocalTicks) * Ticks.SecondsEach;
            return _stampVarianceM2 * (_offsetVariance + (dt * ((2f * _covariance) + (dt * (_rateVariance + (0.33333f * _wander * dt))))));
        }

        private void Start(long localTicks, long networkTicks, float dt)
        {
            ClockMap map = Map;
            bool second = Samples == 1 && dt >= 1e-4f && dt <= MaxGapSeconds;
            Samples = 1;
            if (second)
            {
                long interval = localTicks - map.LocalTicks;
                float rate = (networkTicks - map.NetworkTicks - interval) / (float)interval;
                if (rate > -ClockMap.MaxRate && rate < ClockMap.MaxRate)
                {
                    map.Rate = rate;
                    _offsetVariance = 1f;
                    _covariance = 1f / dt;
                    _rateVariance = (2f / (dt * dt)) + (0.33333f * _wander * dt);
                    Samples = 2;
                }
            }

            map.LocalTicks = localTicks;
            map.NetworkTicks = networkTicks;
            _remainderTicks = 0f;
            _previousInnovationMetres = 0f;
            _refusals = 0;
        }

        private void Refuse()
        {
            // A run of refusals says that the filter is what is wrong, most likely by being too stiff.
            if (++_refusals == RefusalsBeforeRestart)
            {
                Samples = 0;
                _wander = _wander < MaxWander / 8f ? _wander * 8f : MaxWander;
                _stampVarianceM2 = _stampVarianceM2 < 0.1f ? _stampVarianceM2 * 2f : _stampVarianceM2;
            }
        }

        private void Tune(float innovationMetres, float spread, float squaredM2)
        {
            int samples = Samples;
            if (samples < SettledSamples)
            {
                Samples = ++samples;
            }

            // Both learn in large steps at first, then in small ones that still follow a change.
            float variance = _stampVarianceM2;
            variance += (squaredM2 - variance) / (samples < 50 ? samples + 1 : 50);
            variance = variance > MinStampVarianceM2 ? variance : MinStampVarianceM2;
            _stampVarianceM2 = variance;

            // The mean of the two spreads stands in for their geometric mean, which would need a root.
            float correlation = 2f * innovationMetres * _previousInnovationMetres / (variance * (spread + _previousSpread));
            _previousInnovationMetres = innovationMetres;
            _previousSpread = spread;
            float step = samples < 230 ? 20f / (20 + samples) : 0.08f;
            float wander = correlation > 0f
                ? _wander * (1f + (step * (correlation < 2f ? correlation : 2f)))
                : _wander / (1f - (step * (correlation > -2f ? correlation : -2f)));
            _wander = wander < MinWander ? MinWander : wander > MaxWander ? MaxWander : wander;
        }
    }
}
