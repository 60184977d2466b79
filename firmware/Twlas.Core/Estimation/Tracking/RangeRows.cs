namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// The measurement model. Half the sum of rho and tau is the distance at half the response delay, so every kind of
    /// round becomes ranges at known lags from its middle, and the velocity leaves the solve for the prior.
    /// </summary>
    internal sealed class RangeRows
    {
        /// <summary>No link is this long.</summary>
        public const float FarthestMetres = 5000f;

        public readonly RangeRow[] Rows = new RangeRow[Round.Capacity];
        public int Count;

        public readonly AnchorTrust Trust = new();

        /// <summary>The round's middle, after its instant.</summary>
        public float MiddleSeconds;

        /// <summary>Variance of one range, or of one difference, from receiver noise.</summary>
        public float NoiseM2;

        /// <summary>Sync variance beyond what the anchors report. It starts high: a drift fitted with too much trust would spoil the first ranges.</summary>
        public float ExtraSyncM2 = 0.1f;

        /// <summary>The position that the rows are linearised about.</summary>
        public readonly Levels Trial = new();
        public float NearestMetres;
        public bool HasSuspects;

        // The differences' weights, weighted sum and weighted squares.
        public float DifferenceWeights, DifferenceSum, DifferenceSquares;

        private const float NearestUsableMetres = 0.05f;

        /// <summary>Zero at a fixed height, so that no range can move z.</summary>
        private readonly float zFreedom;

        public RangeRows(bool hasHeight)
        {
            zFreedom = hasHeight ? 0f : 1f;
            for (int i = 0; i < Round.Capacity; i++)
            {
                Rows[i] = new RangeRow { C = 1f };
            }
        }

        public void Linearise(Round round, TrackState track)
        {
            Observation[] observations = round.Observations;
            RangeRow[] rows = Rows;
            bool twoWay = round.Kind == RoundKind.TwoWay;
            float[] suspicions = Trust.SuspicionsM2;
            Levels trial = Trial, rate = track.Rate;
            float x = trial.X, y = trial.Y, z = trial.Z, vx = rate.X, vy = rate.Y, vz = rate.Z, zFreedom = this.zFreedom;
            float middle = MiddleSeconds, noise = NoiseM2, differenceNoise = noise + ExtraSyncM2;
            float speedVariance = 0.5f * (track.R.Xx + track.R.Yy);
            float nearest = 1e9f, weights = 0f, sum = 0f, squares = 0f, suspicion = 0f;
            for (int i = (Count = round.Count) - 1; i >= 0; i--)
            {
                Observation o = observations[i];
                RangeRow row = rows[i];
                float dx = x - o.AnchorXMetres, dy = y - o.AnchorYMetres, dz = z - o.AnchorZMetres;
                float square = (dx * dx) + (dy * dy) + (dz * dz);
                float range = twoWay ? 0.5f * (o.TauMetres + o.RhoMetres) : o.TauMetres;

                // One Newton step from a range within a tenth of the distance errs by under 5 % of the residual.
                float distance;
                if (range < NearestUsableMetres || (distance = 0.5f * (range + (square / range))) * distance > 1.01f * square)
                {
                    distance = square > NearestUsableMetres * NearestUsableMetres ? Numeric.Sqrt(square, 8f) : NearestUsableMetres;
                }

                if (distance < nearest)
                {
                    nearest = distance;
                }

                float recedingMps = ((row.X = dx / distance) * vx) + ((row.Y = dy / distance) * vy) + ((row.Z = zFreedom * dz / distance) * vz);
                float delay = o.TauDelaySeconds, variance = suspicions[o.SiteIndex];
                if (o.PowerRatio > AnchorTrust.WeakPowerRatio)
                {
                    variance += Trust.WeakPathM2;
                }

                suspicion += variance;
                if (twoWay)
                {
                    delay *= 0.5f;
                    float difference = row.DifferenceMetres = o.TauMetres - range - (recedingMps * delay);
                    float weight = row.DifferenceWeight = 1f / (differenceNoise + o.SyncVarianceM2);
                    weights += weight;
                    weight *= difference;
                    sum += weight;
                    squares += weight * difference;
                }
                else
                {
                    variance += o.SyncVarianceM2;
                }

                float lag = row.LagSeconds = delay - middle;
                row.ResidualMetres = range - distance - (recedingMps * lag);
                row.Weight = 1f / (noise + variance + (speedVariance * lag * lag));
            }

            HasSuspects = suspicion > 0f;
            NearestMetres = nearest;
            DifferenceWeights = weights;
            DifferenceSum = sum;
            DifferenceSquares = squares;
        }
    }
}
