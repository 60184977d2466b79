namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// A round's matrix arithmetic, generated in straight lines. <see cref="JointKernel"/> solves all four levels;
    /// <see cref="PositionKernel"/> takes c as known, at little over half the cost.
    /// </summary>
    internal abstract class TrackKernel
    {
        /// <summary>Sets L to the inverse of P. False when P is not positive-definite.</summary>
        public abstract bool Invert(TrackState s);

        /// <summary>One Gauss-Newton step with the prior: S = 1 / (L + N) and D = S G. Leaves the track as it is.</summary>
        public abstract bool Solve(TrackState s, NormalSums n);

        /// <summary>Moves the levels by D, gives them the covariance S, and corrects the rates to match.</summary>
        public abstract void Commit(TrackState s);
    }
}
