namespace Twlas.Estimation
{
    /// <summary>Arithmetic that nanoFramework's mscorlib lacks.</summary>
    internal static class Numeric
    {
        /// <summary>
        /// The square root by Newton's method, to 5 parts in 10 million; 0 for a square below 1e-30. Any positive
        /// guess works, and each factor of two that it is out by costs one more pass.
        /// </summary>
        public static float Sqrt(float square, float guess)
        {
            if (square < 1e-30f)
            {
                return 0f;
            }

            // After one step the estimate is never below the root, so one comparison tells when to stop.
            float limit = square * 1.000001f;
            do
            {
                guess = (guess + square / guess) * 0.5f;
            }
            while (guess * guess > limit);
            return guess;
        }
    }
}
