namespace Twlas.Output
{
    /// <summary>The little that bearings and latitudes need; mscorlib has no Math.</summary>
    internal static class Trigonometry
    {
        public const double RadiansPerDegree = 3.14159265358979323846 / 180;

        /// <summary>By Taylor's series, to 1e-12 within 450 degrees of zero. For start-up only.</summary>
        public static double Sine(double degrees)
        {
            double radians = degrees * RadiansPerDegree;
            double term = radians;
            double sum = term;
            for (int power = 3; power < 48; power += 2)
            {
                term *= -radians * radians / (power * (power - 1));
                sum += term;
            }

            return sum;
        }

        /// <summary>In degrees, within 0.001, for a ratio from 0 to 1 (Abramowitz and Stegun 4.4.49).</summary>
        public static float ArcTangent(float ratio)
        {
            float square = ratio * ratio;
            return 57.29578f * ratio * (0.9998660f + (square * (-0.3302995f + (square * (0.1801410f + (square * (-0.0851330f + (square * 0.0208351f))))))));
        }

        /// <summary>For a number from 0.9 to 2: three of Newton's steps, good to 1e-11.</summary>
        public static double RootNearOne(double value)
        {
            double root = (1 + value) * 0.5;
            root = (root + (value / root)) * 0.5;
            root = (root + (value / root)) * 0.5;
            return (root + (value / root)) * 0.5;
        }
    }
}
