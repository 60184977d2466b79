using Twlas.Estimation;
using Twlas.Estimation.Tracking;

namespace Twlas.SelfTest.Exercises
{
    /// <summary>A tag circling among anchors on the corners of a 10 x 8 x 3 m room, its rounds, and an estimator that follows it.</summary>
    internal sealed class Flight
    {
        private const float RoundSeconds = 0.05f;
        private const float SlotSeconds = 0.002f;
        private const float TurnRadiansPerSecond = 0.8f;

        public readonly Round Round = new();
        public readonly Estimator Estimator;

        /// <summary>The room's width and height; zero flattens the anchors onto a plane or a line.</summary>
        public float WidthMetres = 8f;
        public float HeightMetres = 3f;

        public float XMetres = 7.5f;
        public float YMetres = 4f;
        public float ZMetres = 1.25f;

        private int _random = 1;

        public Flight(EstimatorOptions options) =>
            Estimator = options.Kind == EstimatorKind.Tracked ? new Tracker(options) : new SingleRoundEstimator(options);

        public float SquaredErrorM2
        {
            get
            {
                Estimate estimate = Estimator.Estimate;
                return Square(estimate.XMetres - XMetres, estimate.YMetres - YMetres, estimate.ZMetres - ZMetres);
            }
        }

        /// <summary>Moves the tag on and measures the next round, with noise of up to 5 cm and a clock that is predicted exactly.</summary>
        public void Advance()
        {
            Round round = Round;
            XMetres += round.VxMps * RoundSeconds;
            round.VyMps = TurnRadiansPerSecond * (XMetres - 5f);
            YMetres += round.VyMps * RoundSeconds;
            round.VxMps = TurnRadiansPerSecond * (4f - YMetres);
            round.HasVelocity = true;
            round.ClockCarried = round.Count != 0;
            round.ElapsedSeconds = RoundSeconds;
            round.Count = Round.Capacity;
            for (int i = 0; i < Round.Capacity; i++)
            {
                Observation seen = round.Observations[i];
                float delaySeconds = SlotSeconds * (i + 1);
                seen.SiteIndex = i;
                seen.AnchorXMetres = 10f * (i & 1);
                seen.AnchorYMetres = WidthMetres * ((i >> 1) & 1);
                seen.AnchorZMetres = HeightMetres * ((i ^ (i >> 1) ^ (i >> 2)) & 1);
                seen.TauDelaySeconds = delaySeconds;
                seen.RhoMetres = Measure(seen, XMetres, YMetres);
                seen.TauMetres = Measure(seen, XMetres + (round.VxMps * delaySeconds), YMetres + (round.VyMps * delaySeconds));
            }
        }

        public FixStatus Solve() => Estimator.Update(Round);

        private static float Square(float x, float y, float z) => (x * x) + (y * y) + (z * z);

        private float Measure(Observation anchor, float xMetres, float yMetres)
        {
            _random = ((_random * 75) + 74) % 65_537;
            float noiseMetres = (_random - 32_768) * (0.05f / 32_768);
            return noiseMetres + Numeric.Sqrt(Square(xMetres - anchor.AnchorXMetres, yMetres - anchor.AnchorYMetres, ZMetres - anchor.AnchorZMetres), 8f);
        }
    }
}
