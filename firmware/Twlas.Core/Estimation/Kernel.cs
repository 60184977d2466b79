namespace Twlas.Estimation
{
    /// <summary>
    /// One Gauss-Newton iteration in straight-line code, written by tools/Twlas.Generator. The stationary and one-way
    /// estimators are Mode 1 with no velocity, the second with no weight on tau either.
    /// </summary>
    internal abstract class Kernel
    {
        public static Kernel ForBroadcast(EstimatorOptions options) => options.Kind == EstimatorKind.Mode2
            ? options.HasHeight ? new Mode2Kernel2D() : new Mode2Kernel3D()
            : options.HasHeight ? new Mode1Kernel2D() : new Mode1Kernel3D();

#if !NANOFRAMEWORK_1_0
        /// <summary>Not on the device, whose protocol has no such exchange and whose assemblies hold only 64 KB of code.</summary>
        public static Kernel ForStaggered(EstimatorOptions options) => options.Kind == EstimatorKind.Mode2
            ? options.HasHeight ? new StaggeredMode2Kernel2D() : new StaggeredMode2Kernel3D()
            : options.HasHeight ? new StaggeredMode1Kernel2D() : new StaggeredMode1Kernel3D();
#endif

        /// <summary>Takes one step from the problem's point, and writes the covariance if that settles it.</summary>
        public abstract StepOutcome Iterate(RoundProblem problem);
    }
}
