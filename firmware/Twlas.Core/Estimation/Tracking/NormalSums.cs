namespace Twlas.Estimation.Tracking
{
    /// <summary>A round's normal equations N D = G in the four levels of a <see cref="TrackState"/>.</summary>
    internal sealed class NormalSums
    {
        public readonly Symmetric N = new();
        public readonly Levels G = new();

        /// <summary>The weighted squared residuals.</summary>
        public float Squares;

        /// <summary>Bit i is set once range i is left out.</summary>
        public int RejectedMask;
        public int RejectedCount;

        // What is taken from every residual first: this much, and this rate times the row's lag.
        public float CommonMetres;
        public float DriftMps;

        /// <summary>An error of the drift adds to each range in proportion to its lag plus this.</summary>
        public float LeverSeconds;

        // The eliminated drift error is DriftStepMps - K.D, and has this variance for a given D.
        public readonly Levels K = new();
        public float DriftStepMps;
        public float DriftVariance;

        /// <summary>Sums the rows, rejecting those whose squared residual passes the gate.</summary>
        public void Accumulate(RangeRows ranges, float gateM2)
        {
            RangeRow[] rows = ranges.Rows;
            float common = CommonMetres, drift = DriftMps;
            float xx, xy, xz, xc, yy, yz, yc, zz, zc, cc, gx, gy, gz, gc;
            float squares = xx = xy = xz = xc = yy = yz = yc = zz = zc = cc = gx = gy = gz = gc = 0f;
            for (int i = ranges.Count - 1; i >= 0; i--)
            {
                RangeRow row = rows[i];
                float e = row.ResidualMetres - common - (drift * row.LagSeconds);
                if (e * e > gateM2)
                {
                    Reject(ranges, i);
                    continue;
                }

                float w = row.Weight, ux = row.X, uy = row.Y, uz = row.Z;
                float t = w * ux;
                xx += t * ux;
                xy += t * uy;
                xz += t * uz;
                xc += t;
                gx += t * e;
                t = w * uy;
                yy += t * uy;
                yz += t * uz;
                yc += t;
                gy += t * e;
                t = w * uz;
                zz += t * uz;
                zc += t;
                gz += t * e;
                cc += w;
                t = w * e;
                gc += t;
                squares += t * e;
            }

            Symmetric n = N;
            n.Xx = xx;
            n.Xy = xy;
            n.Xz = xz;
            n.Xc = xc;
            n.Yy = yy;
            n.Yz = yz;
            n.Yc = yc;
            n.Zz = zz;
            n.Zc = zc;
            n.Cc = cc;
            G.Set(gx, gy, gz, gc);
            Squares = squares;
        }

        public void Reject(RangeRows ranges, int index)
        {
            ranges.Rows[index].Weight = 0f;
            if ((RejectedMask & (1 << index)) == 0)
            {
                RejectedMask |= 1 << index;
                RejectedCount++;
            }
        }

        /// <summary>Takes out an unknown error of the drift.</summary>
        public void EliminateDrift(RangeRows ranges, float priorVariance)
        {
            float te = 0f, tt = 1f / priorVariance;
            K.Copy(G, 0f);
            for (int i = 0; i < ranges.Count; i++)
            {
                RangeRow row = ranges.Rows[i];
                float time = row.LagSeconds + LeverSeconds, weighted = row.Weight * time;
                K.Add(row, weighted);
                te += weighted * ErrorOf(row);
                tt += weighted * time;
            }

            K.Copy(K, DriftVariance = 1f / tt);
            DriftStepMps = te / tt;
            N.AddOuter(K, -tt);
            G.Add(K, -te);
            Squares -= DriftStepMps * te;
        }

        public float ErrorOf(RangeRow row) => row.ResidualMetres - CommonMetres - (DriftMps * row.LagSeconds);
    }
}
