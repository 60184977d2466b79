namespace Twlas.Estimation
{
    /// <summary>What one Gauss-Newton iteration did.</summary>
    internal enum StepOutcome
    {
        Moving,

        /// <summary>No further step would matter, and the covariance has been written.</summary>
        Settled,

        /// <summary>Drift or velocity cannot be determined; no step was taken.</summary>
        SingularRates,

        /// <summary>Position or offset cannot be determined; no step was taken.</summary>
        SingularPosition,
    }
}
