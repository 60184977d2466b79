namespace Twlas.Estimation
{
    /// <summary>Turns a sequence of rounds into estimates, allocating nothing after construction.</summary>
    internal abstract class Estimator
    {
        public readonly Estimate Estimate = new();

        /// <summary>Solves one round, which may be empty, into <see cref="Estimate"/>. It may overwrite the round.</summary>
        public abstract FixStatus Update(Round round);

        /// <summary>Forgets the position, so that the next round starts cold. What was learned about the hardware stays.</summary>
        public abstract void Reset();
    }
}
