namespace Twlas.Estimation.Tracking
{
    /// <summary>A round's normal equations N D = G in the four levels of a <see cref="TrackState"/>.</summary>
    internal sealed class NormalSums
    {
        public float Nxx, Nxy, Nxz, Nxc, Nyy, Nyz, Nyc, Nzz, Nzc, Ncc;
        public float Gx, Gy, Gz, Gc;

        /// <summary>The weighted squared residuals.</summary>
        public float Squares;

        /// <summary>Bit i is set once range i is left out.</summary>
        public int RejectedMask;
        public int RejectedCount;

        // What is taken from every residual first: this much, and this rate times the row's lag.
        public float CommonMetres;
        public float DriftMps;

        // The eliminated drift error is DriftStepMps - K.D, and has this variance for a given D.
        public float Kx, Ky, Kz, Kc;
        public float DriftStepMps;
        public float DriftVariance;

        /// <summary>Sums the rows, rejecting those whose squared residual passes the gate.</summary>
        public void Accumulate(RangeRows ranges, float gateM2)
        {
            RangeRow[] rows = ranges.Rows;
            float common = CommonMetres, drift = DriftMps;
            float xx = 0f, xy = 0f, xz = 0f, xc = 0f, yy = 0f, yz = 0f, yc = 0f, zz = 0f, zc = 0f, cc = 0f;
            float gx = 0f, gy = 0f, gz = 0f, gc = 0f, squares = 0f;
            for (int i = ranges.Count - 1; i >= 0; i--)
            {
                RangeRow row = rows[i];
                float e = row.ResidualMetres - common - (drift * row.LagSeconds);
                if (e * e > gateM2)
                {
                    Reject(ranges, i);
                    continue;
                }

                float w = row.Weight, ux = row.Ux, uy = row.Uy, uz = row.Uz;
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

            Nxx = xx;
            Nxy = xy;
            Nxz = xz;
            Nxc = xc;
            Nyy = yy;
            Nyz = yz;
            Nyc = yc;
            Nzz = zz;
            Nzc = zc;
            Ncc = cc;
            Gx = gx;
            Gy = gy;
            Gz = gz;
            Gc = gc;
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

        /// <summary>Takes out an unknown error of the drift, which adds to each range its rate times (lag + lever).</summary>
        public void EliminateDrift(RangeRows ranges, float leverSeconds, float priorVariance)
        {
            float tx = 0f, ty = 0f, tz = 0f, tc = 0f, te = 0f, tt = 1f / priorVariance;
            for (int i = 0; i < ranges.Count; i++)
            {
                RangeRow row = ranges.Rows[i];
                float time = row.LagSeconds + leverSeconds;
                float t = row.Weight * time;
                tx += t * row.Ux;
                ty += t * row.Uy;
                tz += t * row.Uz;
                tc += t;
                te += t * (row.ResidualMetres - CommonMetres - (DriftMps * row.LagSeconds));
                tt += t * time;
            }

            DriftVariance = 1f / tt;
            DriftStepMps = te / tt;
            float kx = Kx = tx / tt, ky = Ky = ty / tt, kz = Kz = tz / tt, kc = Kc = tc / tt;
            Nxx -= kx * tx;
            Nxy -= kx * ty;
            Nxz -= kx * tz;
            Nxc -= kx * tc;
            Nyy -= ky * ty;
            Nyz -= ky * tz;
            Nyc -= ky * tc;
            Nzz -= kz * tz;
            Nzc -= kz * tc;
            Ncc -= kc * tc;
            Gx -= kx * te;
            Gy -= ky * te;
            Gz -= kz * te;
            Gc -= kc * te;
            Squares -= DriftStepMps * te;
        }

        /// <summary>Adds the prior's pull on a trial position that lies this far from it.</summary>
        public void AddPull(TrackState s, float x, float y, float z)
        {
            float pullX = (s.Lxx * x) + (s.Lxy * y) + (s.Lxz * z);
            float pullY = (s.Lxy * x) + (s.Lyy * y) + (s.Lyz * z);
            float pullZ = (s.Lxz * x) + (s.Lyz * y) + (s.Lzz * z);
            Gx -= pullX;
            Gy -= pullY;
            Gz -= pullZ;
            Gc -= (s.Lxc * x) + (s.Lyc * y) + (s.Lzc * z);
            Squares += (pullX * x) + (pullY * y) + (pullZ * z);
        }
    }
}
