namespace Twlas.Estimation
{
    /// <summary>
    /// The shape of a round's anchors: their centre, and the plane that fits them best (at a fixed height, the
    /// line that fits their plan). Ranges fix a position well along that plane, and across it only as well as
    /// the anchors stand out of it.
    /// </summary>
    internal sealed class AnchorPlane
    {
        /// <summary>Each anchor, from the centre. At a fixed height z is zero.</summary>
        public readonly float[] XMetres;
        public readonly float[] YMetres;
        public readonly float[] ZMetres;

        /// <summary>The plane's unit normal as x, y, z. It points up, if anywhere.</summary>
        public readonly float[] Normal = new float[3];

        public int Count;
        public float CentreXMetres;
        public float CentreYMetres;
        public float CentreZMetres;

        /// <summary>The anchors' squared distances from the centre, and from the plane, summed.</summary>
        public float SpreadM2;
        public float ThicknessM2;

        /// <summary>Whether the anchors are so nearly in the plane that no tag could tell its two sides apart.</summary>
        public bool IsFlat;

        private readonly float[] scatter = new float[9];
        private readonly bool hasHeight;
        private readonly float heightMetres;
        private readonly float noiseVarianceM2;

        // The axis nearest the normal is regressed on the other two, whose 2 x 2 scatter has this inverse.
        private int across;
        private int first;
        private int second;
        private float inverse11;
        private float inverse12;
        private float inverse22;

        public AnchorPlane(EstimatorOptions options)
        {
            XMetres = new float[options.MostAnchors];
            YMetres = new float[options.MostAnchors];
            ZMetres = new float[options.MostAnchors];
            hasHeight = options.HasHeight;
            heightMetres = options.HeightMetres;
            noiseVarianceM2 = options.NoiseMetres * options.NoiseMetres;
        }

        /// <summary>Fits the round's anchors, unless they are too few or lie along a line.</summary>
        public FixStatus Fit(Round round)
        {
            Count = round.Count;
            if (Count < 3)
            {
                return FixStatus.TooFewAnchors;
            }

            Centre(round.Observations);
            float[] s = scatter;
            float xMinor = s[4] * s[8] - s[5] * s[5];
            float yMinor = s[0] * s[8] - s[2] * s[2];
            float zMinor = s[0] * s[4] - s[1] * s[1];
            across = !hasHeight && zMinor >= xMinor && zMinor >= yMinor ? 2 : yMinor >= xMinor ? 1 : 0;
            first = (across + 1) % 3;
            second = (across + 2) % 3;
            float s11 = s[4 * first], s12 = s[3 * first + second], s22 = s[4 * second];
            float determinant = s11 * s22 - s12 * s12;

            // Noise over the root of a spread is the uncertainty of a bearing; here it would pass 0.2 rad.
            float roundingM2 = 1e-6f * SpreadM2;
            if (determinant <= (s11 + s22) * (25f * noiseVarianceM2 + roundingM2))
            {
                return FixStatus.CollinearAnchors;
            }

            inverse11 = s22 / determinant;
            inverse12 = -s12 / determinant;
            inverse22 = s11 / determinant;
            float s1 = s[3 * first + across], s2 = s[3 * second + across];
            float slope1 = inverse11 * s1 + inverse12 * s2;
            float slope2 = inverse12 * s1 + inverse22 * s2;
            float length = Numeric.Sqrt(1f + slope1 * slope1 + slope2 * slope2, 1f);
            Normal[across] = 1f / length;
            Normal[first] = -slope1 / length;
            Normal[second] = -slope2 / length;
            if (Normal[2] < 0f)
            {
                Normal[0] = -Normal[0];
                Normal[1] = -Normal[1];
                Normal[2] = -Normal[2];
            }

            float thicknessM2 = (s[4 * across] - slope1 * s1 - slope2 * s2) / (length * length);
            ThicknessM2 = thicknessM2 > 0f ? thicknessM2 : 0f;
            IsFlat = thicknessM2 <= 4f * noiseVarianceM2 + roundingM2;
            return FixStatus.Ok;
        }

        /// <summary>
        /// Takes the moment sum(a y) of the equations a.p = y, one for each centred anchor a, and overwrites it with
        /// the part of p that lies in the plane. Returns the rest of p, along the normal, times <see cref="ThicknessM2"/>.
        /// </summary>
        public float Resolve(float[] moment)
        {
            float[] normal = Normal;
            float lean = moment[0] * normal[0] + moment[1] * normal[1] + moment[2] * normal[2];
            float p1 = inverse11 * moment[first] + inverse12 * moment[second];
            float p2 = inverse12 * moment[first] + inverse22 * moment[second];
            float heightAbove = p1 * normal[first] + p2 * normal[second];
            moment[first] = p1 - heightAbove * normal[first];
            moment[second] = p2 - heightAbove * normal[second];
            moment[across] = -heightAbove * normal[across];
            return lean + heightAbove * ThicknessM2;
        }

        /// <summary>A point's signed distance from the plane.</summary>
        public float HeightOf(float xMetres, float yMetres, float zMetres) =>
            (xMetres - CentreXMetres) * Normal[0] + (yMetres - CentreYMetres) * Normal[1] + (zMetres - CentreZMetres) * Normal[2];

        private void Centre(Observation[] observations)
        {
            int count = Count;
            Observation origin = observations[0];
            float[] xs = XMetres, ys = YMetres, zs = ZMetres;
            float meanX = 0f, meanY = 0f, meanZ = 0f;
            for (int i = 0; i < count; i++)
            {
                Observation observation = observations[i];
                meanX += xs[i] = observation.AnchorXMetres - origin.AnchorXMetres;
                meanY += ys[i] = observation.AnchorYMetres - origin.AnchorYMetres;
                meanZ += zs[i] = hasHeight ? 0f : observation.AnchorZMetres - origin.AnchorZMetres;
            }

            meanX /= count;
            meanY /= count;
            meanZ /= count;
            CentreXMetres = origin.AnchorXMetres + meanX;
            CentreYMetres = origin.AnchorYMetres + meanY;
            CentreZMetres = hasHeight ? heightMetres : origin.AnchorZMetres + meanZ;
            float xx = 0f, xy = 0f, xz = 0f, yy = 0f, yz = 0f, zz = 0f;
            for (int i = 0; i < count; i++)
            {
                float x = xs[i] -= meanX, y = ys[i] -= meanY, z = zs[i] -= meanZ;
                xx += x * x;
                xy += x * y;
                xz += x * z;
                yy += y * y;
                yz += y * z;
                zz += z * z;
            }

            SpreadM2 = xx + yy + zz;
            float[] s = scatter;
            s[0] = xx;
            s[1] = s[3] = xy;
            s[2] = s[6] = xz;
            s[4] = yy;
            s[5] = s[7] = yz;

            // A given height is as well known as the best of the other directions.
            s[8] = hasHeight ? SpreadM2 : zz;
        }
    }
}
