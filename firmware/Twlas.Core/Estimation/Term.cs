namespace Twlas.Estimation
{
    /// <summary>One anchor's share of a <see cref="RoundProblem"/>. A linked list is the interpreter's cheapest loop.</summary>
    internal sealed class Term
    {
        public Term? Next;

        /// <summary>The kernel takes terms in pairs; the first of each points to the second, and to the next pair.</summary>
        public Term? Partner;
        public Term? NextPair;

        /// <summary>The anchor, from the problem's origin.</summary>
        public float XMetres;
        public float YMetres;
        public float ZMetres;
        public float RhoMetres;
        public float TauMetres;
        public float RhoDelaySeconds;
        public float TauDelaySeconds;

        /// <summary>A positive guess of the distance, from which square roots start.</summary>
        public float RangeMetres;

        /// <summary>The nominal noise over rho's standard deviation.</summary>
        public float RhoScale = 1f;

        /// <summary>The nominal noise over tau's standard deviation once rho's error is known.</summary>
        public float TauScale = 1f;

        /// <summary>How much of the scaled rho, added to the scaled tau, makes the two independent.</summary>
        public float Coupling;

        /// <summary>How that combination depends on the clock offset.</summary>
        public float OffsetScale = 1f;

        /// <summary>The observation's variances that the scales were worked out for.</summary>
        public float SyncVarianceM2;
        public float RhoVarianceM2;
        public float TauVarianceM2;
    }
}
