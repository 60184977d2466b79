namespace Twlas.Estimation
{
    /// <summary>Which of an observation's measurements exist.</summary>
    internal enum RoundKind
    {
        /// <summary>A tag's round: rho and tau.</summary>
        TwoWay,

        /// <summary>A listener's round: tau alone.</summary>
        Overheard,

        /// <summary>Recorded ranges: rho and tau both hold the range, measured at the tau delay, and there is no clock.</summary>
        Ranges,
    }
}
