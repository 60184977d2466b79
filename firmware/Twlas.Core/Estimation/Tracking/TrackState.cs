namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// A track at the middle of its latest round, in metres and seconds. A round measures four levels: x, y, z
    /// and c, the part common to all its ranges. For a tag c is the range bias; for a listener it is the clock
    /// offset, and its rate is the drift.
    /// </summary>
    internal sealed class TrackState
    {
        public bool CommonIsClock;
        public float X, Y, Z, C;
        public float Vx, Vy, Vz, Vc;

        // Covariance of the levels.
        public float Pxx, Pxy, Pxz, Pxc, Pyy, Pyz, Pyc, Pzz, Pzc, Pcc;

        // Covariance of a rate (first letter) with a level (second letter).
        public float Mxx, Mxy, Mxz, Mxc, Myx, Myy, Myz, Myc, Mzx, Mzy, Mzz, Mzc, Mcx, Mcy, Mcz, Mcc;

        // Covariance of the rates.
        public float Rxx, Rxy, Rxz, Rxc, Ryy, Ryz, Ryc, Rzz, Rzc, Rcc;

        // Variance that each rate gains per second. A bias has no rate and gains it itself.
        public float Qx, Qy, Qz, Qc;

        // The prior's weight, the inverse of P.
        public float Lxx, Lxy, Lxz, Lxc, Lyy, Lyz, Lyc, Lzz, Lzc, Lcc;

        // A solution on trial: its step, its covariance, and its chi-square against prior and ranges together.
        public float Dx, Dy, Dz, Dc;
        public float Sxx, Sxy, Sxz, Sxc, Syy, Syz, Syc, Szz, Szc, Scc;
        public float Misfit;

        /// <summary>Starts at rest with independent unknowns. The levels and Pcc are the caller's to set.</summary>
        public void Restart(float positionVarianceM2, float speedVariance, bool hasHeight)
        {
            Vx = Vy = Vz = Vc = Pxy = Pxz = Pyz = Rxy = Rxz = Rxc = Ryz = Ryc = Rzc = 0f;
            Mxx = Mxy = Mxz = Myx = Myy = Myz = Mzx = Mzy = Mzz = Mcx = Mcy = Mcz = Mcc = 0f;
            DetachCommon();
            Pxx = Pyy = positionVarianceM2;
            Rxx = Ryy = speedVariance;

            // No range reaches a fixed height, so any variance that can be inverted will do.
            Pzz = hasHeight ? 1e-6f : positionVarianceM2;
            Rzz = hasHeight ? 0f : speedVariance;
        }

        /// <summary>Makes c independent of position and velocity, as <see cref="PositionKernel"/> takes it to be.</summary>
        public void DetachCommon() => Pxc = Pyc = Pzc = Mxc = Myc = Mzc = Dc = Lxc = Lyc = Lzc = Lcc = 0f;

        /// <summary>Allows for jumps of these squared sizes, as if they had built up over the last quarter of a second.</summary>
        public void Widen(float horizontalM2, float verticalM2, float commonM2)
        {
            const float PerSecond = 4f;
            const float PerSecondSquared = 1.5f * PerSecond * PerSecond;
            Pxx += horizontalM2;
            Pyy += horizontalM2;
            Pzz += verticalM2;
            Pcc += commonM2;
            Mxx += horizontalM2 * PerSecond;
            Myy += horizontalM2 * PerSecond;
            Mzz += verticalM2 * PerSecond;
            Mcc += commonM2 * PerSecond;
            Rxx += horizontalM2 * PerSecondSquared;
            Ryy += horizontalM2 * PerSecondSquared;
            Rzz += verticalM2 * PerSecondSquared;
            Rcc += commonM2 * PerSecondSquared;
        }

        /// <summary>Multiplies the prior's weight by a factor.</summary>
        public void ScaleWeight(float factor)
        {
            Lxx *= factor;
            Lxy *= factor;
            Lxz *= factor;
            Lxc *= factor;
            Lyy *= factor;
            Lyz *= factor;
            Lyc *= factor;
            Lzz *= factor;
            Lzc *= factor;
            Lcc *= factor;
        }

        /// <summary>Mirrors the track in a level plane.</summary>
        public void Reflect(float planeZMetres)
        {
            Z = planeZMetres + planeZMetres - Z;
            Vz = -Vz;
            Pxz = -Pxz;
            Pyz = -Pyz;
            Pzc = -Pzc;
            Mxz = -Mxz;
            Myz = -Myz;
            Mcz = -Mcz;
            Mzx = -Mzx;
            Mzy = -Mzy;
            Mzc = -Mzc;
            Rxz = -Rxz;
            Ryz = -Ryz;
            Rzc = -Rzc;
        }
    }
}
