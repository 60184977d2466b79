using Twlas.Estimation;

namespace Twlas.Output
{
    /// <summary>The power of ten that lets the fix line give any covariance in three digits.</summary>
    internal sealed class CovarianceScale
    {
        /// <summary>A unit is ten to this power, in square millimetres: 0 to 9.</summary>
        public int Exponent;
        public float UnitsPerM2 = 1e6f;

        /// <summary>Below this many units a finer scale is due. It is under 100 so that scales do not alternate.</summary>
        public int Floor;

        // The variances of the latest Fit, in units.
        public int Xx;
        public int Yy;
        public int Zz;

        public void Fit(Estimate estimate)
        {
            float largest = estimate.CovarianceXx > estimate.CovarianceYy ? estimate.CovarianceXx : estimate.CovarianceYy;
            largest = estimate.CovarianceZz > largest ? estimate.CovarianceZz : largest;
            float units = 1e6f;
            int exponent = 0;
            for (; exponent < 9 && largest * units > 998f; exponent++)
            {
                units /= 10f;
            }

            Exponent = exponent;
            UnitsPerM2 = units;
            Floor = exponent == 0 ? 0 : 64;
            Xx = RoundUp(estimate.CovarianceXx * units);
            Yy = RoundUp(estimate.CovarianceYy * units);
            Zz = RoundUp(estimate.CovarianceZz * units);
        }

        private static int RoundUp(float units) => units < 0 ? 0 : units < 998f ? (int)(units + 0.999f) : 999;
    }
}
