namespace Twlas.Estimation
{
    internal enum EstimatorKind
    {
        Tracked,
        Mode1,
        Mode2,
        Stationary,
        OneWay,
    }

    /// <summary>How sharply the tracker expects the tag to accelerate.</summary>
    internal enum Motion
    {
        Fixed,
        Walking,
        Drone,
        Vehicle,
    }

    /// <summary>Which side of a plane of anchors the tag is on.</summary>
    internal enum PlaneSide
    {
        Unknown,
        Below,
        Above,
    }

    /// <summary>What an estimator is told once, at construction.</summary>
    internal sealed class EstimatorOptions
    {
        public EstimatorKind Kind = EstimatorKind.Tracked;
        public Motion Motion = Motion.Drone;

        /// <summary>Whether z is given. A two-dimensional site is a fixed height of zero with anchors at zero.</summary>
        public bool HasHeight;
        public float HeightMetres;
        public PlaneSide Side = PlaneSide.Unknown;

        /// <summary>Standard deviation of one receive stamp. The tracker starts here and then measures it.</summary>
        public float NoiseMetres = 0.1f;

        /// <summary>Standard deviation, per axis, of a velocity that the application supplies.</summary>
        public float VelocityNoiseMps = 0.2f;

        /// <summary>A single-round estimator refuses a round whose residuals' RMS is more than this many times the noise.</summary>
        public float InconsistentSigmas = 20f;

        /// <summary>The largest round that a single-round estimator makes room for.</summary>
        public int MostAnchors = Round.Capacity;
    }
}
