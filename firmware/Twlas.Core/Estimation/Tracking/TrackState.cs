namespace Twlas.Estimation.Tracking
{
    /// <summary>
    /// A track at the middle of its latest round, in metres and seconds. For a tag the common level c is the range
    /// bias, which has no rate; for a listener it is the clock offset, and its rate is the drift.
    /// </summary>
    internal sealed class TrackState
    {
        /// <summary>Outweighs the rounding where a rate's variance becomes the difference of two nearly equal numbers.</summary>
        public const float RoundingMargin = 1.00002f;

        public readonly Levels Level = new(), Rate = new();

        /// <summary>The covariances of the levels and of the rates.</summary>
        public readonly Symmetric P = new(), R = new();

        /// <summary>The covariance of each rate with the levels.</summary>
        public readonly Levels[] M = NewRows();

        /// <summary>The variance that each rate gains per second.</summary>
        public readonly Levels Q = new();

        /// <summary>The prior's weight: the inverse of P.</summary>
        public readonly Symmetric L = new();

        // A solution on trial: its step, its covariance, and its chi-square against prior and ranges together.
        public readonly Levels D = new();
        public readonly Symmetric S = new();
        public float Misfit;

        /// <summary>Scratch space, which no method expects to keep.</summary>
        public readonly Levels Spare = new();

        public bool CommonIsClock;

        /// <summary>Whether c is among the unknowns. While it is not, nothing is correlated with it.</summary>
        public bool SolvesCommon;

        private readonly Symmetric zero = new();
        private readonly Levels[] gains = NewRows(), falls = NewRows();

        /// <summary>Starts at rest with independent unknowns. The levels, and c's variance, stay as they are.</summary>
        public void Restart(float positionM2, float speedVariance, bool hasHeight)
        {
            float commonM2 = P.Cc;
            P.Copy(zero, 0f);
            R.Copy(zero, 0f);
            Rate.Copy(Q, 0f);
            foreach (Levels row in M)
            {
                row.Copy(Q, 0f);
            }

            P.Xx = P.Yy = positionM2;
            R.Xx = R.Yy = speedVariance;

            // No range reaches a fixed height, so any variance that can be inverted will do.
            P.Zz = hasHeight ? 1e-6f : positionM2;
            R.Zz = hasHeight ? 0f : speedVariance;
            P.Cc = commonM2;
            SolvesCommon = true;
        }

        /// <summary>Takes a bias out of the unknowns.</summary>
        public void DetachCommon()
        {
            SolvesCommon = false;
            P.Xc = P.Yc = P.Zc = M[0].C = M[1].C = M[2].C = D.C = L.Xc = L.Yc = L.Zc = L.Cc = S.Xc = S.Yc = S.Zc = S.Cc = 0f;
        }

        /// <summary>Sets L. False when P is not positive-definite.</summary>
        public bool Invert() => TrackKernel.Solve(this, P, zero, Q, L);

        /// <summary>
        /// Moves the levels by D and gives them the covariance S. A round says nothing about the rates directly, so
        /// their regression on the levels, M L, is the same after it as before.
        /// </summary>
        public void Commit()
        {
            if (!SolvesCommon)
            {
                TrackKernel.CommitPosition(this);
                return;
            }

            Level.Add(D, 1f);
            P.Copy(S, 1f);
            R.Copy(R, RoundingMargin);
            for (int i = 0; i < 4; i++)
            {
                Levels row = M[i], gain = gains[i], fall = falls[i];
                fall.Copy(row, 1f);
                L.Times(row, gain);
                S.Times(gain, row);
                fall.Add(row, -1f);
            }

            Levels x = gains[0], y = gains[1], z = gains[2], c = gains[3], fallY = falls[1], fallZ = falls[2], fallC = falls[3];
            Spare.Set(x.Dot(D), y.Dot(D), z.Dot(D), c.Dot(D));
            Rate.Add(Spare, 1f);
            Symmetric r = R;
            r.Xx -= x.Dot(falls[0]);
            r.Xy -= x.Dot(fallY);
            r.Xz -= x.Dot(fallZ);
            r.Xc -= x.Dot(fallC);
            r.Yy -= y.Dot(fallY);
            r.Yz -= y.Dot(fallZ);
            r.Yc -= y.Dot(fallC);
            r.Zz -= z.Dot(fallZ);
            r.Zc -= z.Dot(fallC);
            r.Cc -= c.Dot(fallC);
        }

        /// <summary>Applies one component of a supplied velocity. One more than four deviations out is weighed as if it were four.</summary>
        public void FuseRate(int axis, float mps, float variance)
        {
            Levels ofRates = Spare, ofLevels = D;
            ofRates.Set(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis >> 1, 0f);
            float error = mps - Rate.Dot(ofRates), spread = (R.Form(ofRates) * 1.0001f) + variance;
            float weight = error * error > 16f * spread ? 16f / (error * error) : 1f / spread;
            R.Times(ofRates, ofRates);
            ofLevels.Copy(M[axis], 1f);
            Level.Add(ofLevels, weight * error);
            Rate.Add(ofRates, weight * error);
            weight = -weight;
            P.AddOuter(ofLevels, weight);
            R.AddOuter(ofRates, weight);
            M[0].Add(ofLevels, weight * ofRates.X);
            M[1].Add(ofLevels, weight * ofRates.Y);
            M[2].Add(ofLevels, weight * ofRates.Z);
            M[3].Add(ofLevels, weight * ofRates.C);
        }

        /// <summary>Allows for jumps of these squared sizes, as if they had built up over the last quarter of a second.</summary>
        public void Widen(Levels squares)
        {
            // A tag that is meant to be fixed has been moved; it is not moving.
            float perSecond = Q.X > 1e-6f ? 4f : 0f;
            P.AddDiagonal(squares, 1f);
            R.AddDiagonal(squares, 1.5f * perSecond * perSecond);
            M[0].X += squares.X * perSecond;
            M[1].Y += squares.Y * perSecond;
            M[2].Z += squares.Z * perSecond;
            M[3].C += squares.C * perSecond;
        }

        private static Levels[] NewRows() => new Levels[] { new(), new(), new(), new() };
    }
}
