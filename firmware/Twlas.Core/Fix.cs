using Twlas.Estimation;

namespace Twlas
{
    /// <summary>
    /// The outcome of the latest round: a position in the site frame, or the reason for none. One
    /// instance is reused, so copy what you need before polling again. The numbers mean something
    /// only while <see cref="IsValid"/>.
    /// </summary>
    public sealed class Fix
    {
        // Core reads these fields directly: a property costs a 20 us call on the interpreter.
        internal readonly Estimate Estimate;
        internal FixStatus Outcome = FixStatus.TooFewAnchors;

        /// <summary>Rounds concluded so far, with or without a position. Wraps.</summary>
        internal int RoundCount;

        /// <summary>The instant the fix describes, in network time.</summary>
        internal long NetworkTicks;

        /// <summary>The same instant on this node's radio; the low 40 bits are the radio's counter.</summary>
        internal long LocalTicks;

        /// <summary>The same instant on <see cref="IBoard.GetMicroseconds"/>.</summary>
        internal long BoardUs;

        /// <summary>How much faster this node's crystal runs than the primary's.</summary>
        internal float DriftPpm;

        internal int NetworkEpoch;

        internal Fix(Estimate estimate) => Estimate = estimate;

        /// <summary>Whether the round gave a position, and if not, why.</summary>
        public FixStatus Status => Outcome;

        /// <summary>True for <see cref="FixStatus.Ok"/> and <see cref="FixStatus.Coasting"/>.</summary>
        public bool IsValid => Outcome <= FixStatus.Coasting;

        public float XMetres => Estimate.XMetres;

        public float YMetres => Estimate.YMetres;

        public float ZMetres => Estimate.ZMetres;

        public float VxMps => Estimate.VxMps;

        public float VyMps => Estimate.VyMps;

        public float VzMps => Estimate.VzMps;

        /// <summary>The instant the fix describes, in network time.</summary>
        public long NetworkNanoseconds => Timing.Ticks.ToNanoseconds(NetworkTicks);

        /// <summary>The instant the fix describes, on the board's timer.</summary>
        public long BoardMicroseconds => BoardUs;

        /// <summary>Changes when the primary restarts; network times of two epochs do not compare.</summary>
        public int Epoch => NetworkEpoch;

        /// <summary>Steps when the position jumps instead of moving.</summary>
        public int ResetCount => Estimate.ResetCount;

        /// <summary>Copies the position covariance, in square metres, as xx, xy, xz, yy, yz, zz.</summary>
        public void CopyPositionCovariance(float[] sixElements)
        {
            sixElements[5] = Estimate.CovarianceZz;
            sixElements[4] = Estimate.CovarianceYz;
            sixElements[3] = Estimate.CovarianceYy;
            sixElements[2] = Estimate.CovarianceXz;
            sixElements[1] = Estimate.CovarianceXy;
            sixElements[0] = Estimate.CovarianceXx;
        }
    }
}
