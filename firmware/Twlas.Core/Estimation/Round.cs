namespace Twlas.Estimation
{
    /// <summary>
    /// An estimator's input. The caller has already taken its own prediction of clock offset and drift
    /// out of rho and tau, in integers, so only what the prediction missed is left for floats.
    /// </summary>
    internal sealed class Round
    {
        public const int Capacity = 8;

        public readonly Observation[] Observations;
        public int Count;
        public RoundKind Kind;

        /// <summary>From the previous round's instant to this one's.</summary>
        public float ElapsedSeconds;

        /// <summary>
        /// True when the prediction is the previous <see cref="Estimate"/>'s clock carried forward, so that
        /// its expected error is zero. False when it is only a guess: offset within about 300 m, drift
        /// within 60 ppm.
        /// </summary>
        public bool ClockCarried;

        /// <summary>Whether the application supplied the velocity below.</summary>
        public bool HasVelocity;
        public float VxMps;
        public float VyMps;
        public float VzMps;

        public Round()
            : this(Capacity)
        {
        }

        /// <summary>A recorded round may have more anchors than the protocol allows.</summary>
        public Round(int capacity)
        {
            Observations = new Observation[capacity];
            for (int i = 0; i < capacity; i++)
            {
                Observations[i] = new Observation();
            }
        }
    }
}
