namespace Twlas.Estimation
{
    /// <summary>
    /// One Gauss-Newton iteration in straight-line code, written by tools/Twlas.Generator. The stationary and one-way
    /// estimators are Mode 1 with no velocity, the second with no weight on tau either. There are no two-dimensional
    /// kernels, because a device assembly holds only 64 KB of code.
    /// </summary>
    internal abstract class Kernel
    {
        /// <summary>Takes one step from the problem's point, and writes the covariance if that settles it.</summary>
        public abstract StepOutcome Iterate(RoundProblem problem);
    }
}
