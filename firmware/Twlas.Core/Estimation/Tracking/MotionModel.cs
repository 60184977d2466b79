namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// How much the velocity is expected to change, horizontally and vertically. The preset gives the start and the
    /// bounds; between them the density follows the corrections that the velocity turns out to need.
    /// </summary>
    internal sealed class MotionModel
    {
        // Densities of white acceleration, in (m/s)^2 per second.
        private readonly float initial, least, most;
        private readonly float speedVariance;
        private readonly bool hasHeight;

        /// <summary>Of the horizontal density: people and vehicles keep to the ground.</summary>
        private readonly float verticalShare;

        private const float Rate = 0.06f;

        /// <summary>An outlier that slipped through counts as no more than this many variances.</summary>
        private const float LargestRatio = 8f;

        public MotionModel(EstimatorOptions options)
        {
            Motion motion = options.Motion;
            hasHeight = options.HasHeight;
            verticalShare = hasHeight ? 0f : motion == Motion.Drone ? 0.2f : 0.02f;
            bool isFixed = motion == Motion.Fixed;
            initial = isFixed ? 1e-7f : motion == Motion.Walking ? 0.2f : motion == Motion.Drone ? 4f : 10f;
            least = isFixed ? initial : initial * 0.02f;
            most = isFixed ? initial : initial * 30f;
            speedVariance = isFixed ? 1e-6f : motion == Motion.Walking ? 2f * 2f : motion == Motion.Drone ? 10f * 10f : 40f * 40f;
        }

        /// <summary>
        /// Starts a track from ranges gathered over this long. Ranges that come seconds apart can only follow a slow tag,
        /// so expecting more would lose that one too.
        /// </summary>
        public void Restart(TrackState track, float spanSeconds, float positionVarianceM2)
        {
            float square = (spanSeconds * spanSeconds) + 1e-6f;
            track.Restart(positionVarianceM2, speedVariance * square < 1f ? speedVariance : 1f / square, hasHeight);
            track.Q.X = track.Q.Y = initial * square < 0.2f ? initial : 0.2f / square;
            track.Q.Z = verticalShare * track.Q.X;
        }

        /// <summary>Commits a solution, and compares its correction of the velocity with the fall in variance that should match it.</summary>
        public void CommitAndLearn(TrackState track)
        {
            Levels rate = track.Rate, q = track.Q;
            Symmetric r = track.R;
            float x = rate.X, y = rate.Y, z = rate.Z, horizontal = r.Xx + r.Yy, vertical = r.Zz;
            track.Commit();
            x -= rate.X;
            y -= rate.Y;
            z -= rate.Z;
            q.X = q.Y = Adapt(q.X, (x * x) + (y * y), horizontal - r.Xx - r.Yy, least);
            q.Z = Adapt(q.Z, z * z, vertical - r.Zz, least * verticalShare);
        }

        /// <summary>After a manoeuvre, or with a supplied velocity to follow, calm is no longer assumed.</summary>
        public void Alert(Levels q)
        {
            q.X = q.Y = q.X < initial ? initial : q.X;
            q.Z = q.Z < verticalShare * initial ? verticalShare * initial : q.Z;
        }

        private float Adapt(float density, float square, float expected, float floor)
        {
            if (expected < 1e-9f)
            {
                return density;
            }

            density *= 1f - Rate + (Rate * (square < LargestRatio * expected ? square / expected : LargestRatio));
            return density < floor ? floor : density < most ? density : most;
        }
    }
}
