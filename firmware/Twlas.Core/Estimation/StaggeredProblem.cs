#if !NANOFRAMEWORK_1_0
namespace Twlas.Estimation
{
    /// <summary>A problem that also takes the paper's other exchange, where each anchor has a request of its own. The protocol never uses it.</summary>
    internal sealed partial class StaggeredProblem : RoundProblem
    {
        public StaggeredProblem(EstimatorOptions options)
            : base(options) => TakesStaggered = true;
    }
}
#endif
