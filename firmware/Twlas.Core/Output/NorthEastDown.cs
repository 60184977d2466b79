using Twlas.Estimation;

namespace Twlas.Output
{
    /// <summary>
    /// An estimate turned from the site's frame (z up, y at the bearing, x to its right) to north and
    /// east. Down is minus z, and its variances are z's.
    /// </summary>
    internal sealed class NorthEastDown
    {
        public float NorthMetres;
        public float EastMetres;
        public float NorthMps;
        public float EastMps;
        public float NorthVariance;
        public float EastVariance;
        public float NorthSpeedVariance;
        public float EastSpeedVariance;

        private readonly float _sine;
        private readonly float _cosine;

        public NorthEastDown(int bearingMillidegrees)
        {
            _sine = (float)Trigonometry.Sine(bearingMillidegrees / 1000.0);
            _cosine = (float)Trigonometry.Sine(90 - (bearingMillidegrees / 1000.0));
        }

        public void Turn(Estimate estimate)
        {
            float sine = _sine;
            float cosine = _cosine;
            NorthMetres = (estimate.YMetres * cosine) - (estimate.XMetres * sine);
            EastMetres = (estimate.XMetres * cosine) + (estimate.YMetres * sine);
            NorthMps = (estimate.VyMps * cosine) - (estimate.VxMps * sine);
            EastMps = (estimate.VxMps * cosine) + (estimate.VyMps * sine);

            float cross = 2f * sine * cosine * estimate.CovarianceXy;
            sine *= sine;
            cosine *= cosine;
            NorthVariance = (estimate.CovarianceYy * cosine) + (estimate.CovarianceXx * sine) - cross;
            EastVariance = (estimate.CovarianceXx * cosine) + (estimate.CovarianceYy * sine) + cross;
            NorthSpeedVariance = (estimate.VarianceVy * cosine) + (estimate.VarianceVx * sine);
            EastSpeedVariance = (estimate.VarianceVx * cosine) + (estimate.VarianceVy * sine);
        }
    }
}
