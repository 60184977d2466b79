namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// A two-state filter on the differences, for what the caller's clock prediction missed. The caller absorbs every
    /// correction, so only the covariance is carried from round to round.
    /// </summary>
    internal sealed class TagClock
    {
        /// <summary>Drift variance gained per second, in (m/s)^2: that of the most restless recorded pair of crystals.</summary>
        public const float WanderDensity = 12f;

        /// <summary>Whether a clock has been found, so that the caller may be given corrections.</summary>
        public bool IsKnown;

        // The latest corrections and their covariance, at the round's middle.
        public float OffsetMetres, DriftMps;
        public float OffsetVariance, Covariance, DriftVariance;

        private const float GuessedOffsetVariance = 300f * 300f;
        private const float GuessedDriftVariance = 18_000f * 18_000f;
        private const float LargestDriftMps = 36_000f;
        private const float Gate = 16f;
        private const float SyncRate = 0.12f;
        private const float LargestSyncM2 = 100f;

        // The differences' line, from FitLine: its value at the round's middle, its slope, and their weights.
        private float level, levelVariance, slope, slopeWeight, scatter;

        public void Forget()
        {
            IsKnown = false;
            OffsetVariance = GuessedOffsetVariance;
            DriftVariance = GuessedDriftVariance;
            Covariance = OffsetMetres = DriftMps = 0f;
        }

        public void Predict(float dt)
        {
            float gained = WanderDensity * dt;
            float covariance = Covariance + (dt * DriftVariance);
            OffsetVariance += dt * (Covariance + covariance + (gained * dt * 0.33333334f));
            Covariance = covariance + (0.5f * gained * dt);
            DriftVariance += gained;
            OffsetMetres = DriftMps = 0f;
        }

        /// <summary>The usual round: the drift is known too well for a slope to help, and the differences agree.</summary>
        public bool TryQuickUpdate(RangeRows ranges)
        {
            float variance = 1f / ranges.DifferenceWeights;
            float mean = ranges.DifferenceSum * variance;
            float misfit = ranges.DifferenceSquares - (mean * ranges.DifferenceSum);
            int freedom = ranges.Count - 1;
            if (misfit > 7f + (2f * freedom) || mean * mean > Gate * (OffsetVariance + variance)
                || DriftVariance * ranges.MiddleSeconds * ranges.MiddleSeconds > ranges.NoiseM2)
            {
                return false;
            }

            LearnSync(ranges, (misfit - freedom) * variance * SyncRate);
            ApplyLevel(mean, variance);
            return true;
        }

        /// <summary>Fits offset and drift to the differences, leaving out those that disagree.</summary>
        public void Update(Round round, RangeRows ranges)
        {
            int kept = ranges.Count;
            for (int i = 0; i < ranges.Count; i++)
            {
                // Responses delayed alike agree on a wrong clock, but their sums give them away.
                float sum = round.Observations[i].RhoMetres + round.Observations[i].TauMetres;
                if (sum * sum > 4f * RangeRows.FarthestMetres * RangeRows.FarthestMetres)
                {
                    ranges.Rows[i].DifferenceWeight = 0f;
                    kept--;
                }
            }

            int worst;
            while (kept > 0 && (worst = FitLine(ranges)) >= 0)
            {
                ranges.Rows[worst].DifferenceWeight = 0f;
                kept--;
            }

            if (kept == 0 || slope > LargestDriftMps || slope < -LargestDriftMps)
            {
                return;
            }

            // Many rejections mean that the anchors are less in step than they say.
            int rejected = ranges.Count - kept;
            float share = 3 * rejected > ranges.Count ? 1f : SyncRate * (scatter - kept + 1 + (2 * rejected)) / ranges.Count;
            LearnSync(ranges, share * (ranges.NoiseM2 + ranges.ExtraSyncM2));

            bool agreed = kept >= 3 && kept > rejected;
            if (level * level > Gate * (OffsetVariance + levelVariance))
            {
                if (!agreed)
                {
                    return;
                }

                // The anchors agree and the prediction does not: a jump, or a drift that moved faster than expected.
                OffsetVariance += level * level;
                DriftVariance += level * level * 100f;
            }

            if (IsKnown || agreed)
            {
                IsKnown = true;
                ApplySlope();
                ApplyLevel(level - OffsetMetres, levelVariance);
            }
        }

        private static void LearnSync(RangeRows ranges, float changeM2)
        {
            float extra = ranges.ExtraSyncM2 + changeM2;
            ranges.ExtraSyncM2 = extra < 0f ? 0f : extra < LargestSyncM2 ? extra : LargestSyncM2;
        }

        /// <summary>Fits a line whose slope has the drift's prior. Returns the row to leave out, or -1.</summary>
        private int FitLine(RangeRows ranges)
        {
            float weights = 0f, time = 0f, mean = 0f, timeSquares = 0f, products = 0f;
            for (int i = 0; i < ranges.Count; i++)
            {
                RangeRow row = ranges.Rows[i];
                float weighted = row.DifferenceWeight * row.LagSeconds;
                weights += row.DifferenceWeight;
                time += weighted;
                mean += row.DifferenceWeight * row.DifferenceMetres;
                timeSquares += weighted * row.LagSeconds;
                products += weighted * row.DifferenceMetres;
            }

            mean /= weights;
            products -= time * mean;
            slopeWeight = (timeSquares * 1.0001f) - (time * time / weights) + 1e-12f;
            time /= weights;
            float slopeVariance = 1f / (slopeWeight + (1f / DriftVariance));
            slope = products * slopeVariance;
            level = mean - (slope * time);
            levelVariance = (1f / weights) + (time * time * slopeVariance);

            int worst = -1;
            float worstScore = Gate;
            scatter = 0f;
            for (int i = 0; i < ranges.Count; i++)
            {
                RangeRow row = ranges.Rows[i];
                float error = row.DifferenceMetres - level - (slope * row.LagSeconds);
                float lag = row.LagSeconds - time;
                float square = row.DifferenceWeight * error * error;
                float unexplained = 1.002f - (row.DifferenceWeight * ((1f / weights) + (lag * lag * slopeVariance)));
                scatter += square;
                if (unexplained > 0.001f && square > worstScore * unexplained)
                {
                    worstScore = square / unexplained;
                    worst = i;
                }
            }

            return worst;
        }

        // Both updates scale the measured variance instead of subtracting from it, which a float could not do from a guess.
        private void ApplySlope()
        {
            float remaining = 1f / (1f + (slopeWeight * DriftVariance));
            DriftMps = slope;
            OffsetMetres = slope * Covariance / DriftVariance;
            OffsetVariance = (OffsetVariance * 1.00001f) - (Covariance * Covariance * slopeWeight * remaining);
            Covariance *= remaining;
            DriftVariance *= remaining;
        }

        private void ApplyLevel(float error, float variance)
        {
            float spread = OffsetVariance + variance;
            float driftGain = Covariance / spread;
            OffsetMetres += error * OffsetVariance / spread;
            DriftMps += error * driftGain;
            DriftVariance = (DriftVariance * 1.00001f) - (driftGain * Covariance);
            Covariance = driftGain * variance;
            OffsetVariance *= variance / spread;
        }
    }
}
