namespace Twlas.Estimation
{
    /// <summary>
    /// One Gauss-Newton iteration in straight-line code, written by tools/Twlas.Generator. A device assembly holds
    /// only 64 KB of code, so one kernel serves every estimator: Mode 1 is Mode 2 with the velocity pinned, the
    /// stationary model pins it at zero, and one-way also puts no weight on tau.
    /// </summary>
    internal abstract class Kernel
    {
        /// <summary>Takes one step from the problem's point, and writes the covariance if that settles it.</summary>
        public abstract StepOutcome Iterate(RoundProblem problem);
    }
}
