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

        private const float Rate = 0.06f;

        /// <summary>An outlier that slipped through counts as no more than this many variances.</summary>
        private const float LargestRatio = 8f;

        public MotionModel(EstimatorOptions options)
        {
            Motion motion = options.Motion;
            hasHeight = options.HasHeight;
            bool isFixed = motion == Motion.Fixed;
            initial = isFixed ? 1e-7f : motion == Motion.Walking ? 0.3f : motion == Motion.Drone ? 4f : 10f;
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
            track.Qx = track.Qy = initial * square < 0.2f ? initial : 0.2f / square;
            track.Qz = hasHeight ? 0f : track.Qx;
        }

        /// <summary>Learns from one round's correction of the velocity, and the fall in its variance that should match it.</summary>
        public void Learn(TrackState track, float x, float y, float z, float horizontalFall, float verticalFall)
        {
            if (horizontalFall > 1e-9f)
            {
                track.Qx = track.Qy = Adapt(track.Qx, ((x * x) + (y * y)) / horizontalFall);
            }

            if (verticalFall > 1e-9f)
            {
                track.Qz = Adapt(track.Qz, z * z / verticalFall);
            }
        }

        /// <summary>After a manoeuvre, or with a supplied velocity to follow, calm is no longer assumed.</summary>
        public void Alert(TrackState track)
        {
            if (track.Qx < initial)
            {
                track.Qx = track.Qy = initial;
            }

            if (track.Qz < initial && !hasHeight)
            {
                track.Qz = initial;
            }
        }

        private float Adapt(float density, float ratio)
        {
            density *= 1f + (Rate * ((ratio < LargestRatio ? ratio : LargestRatio) - 1f));
            return density < least ? least : density < most ? density : most;
        }
    }
}
