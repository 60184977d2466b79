namespace Twlas.Estimation
{
    /// <summary>
    /// A position from ranges in closed form, with no guess. Differences of squared ranges are linear in the
    /// position and fix it along the anchors' plane; their mean fixes its distance from that plane, but not the side.
    /// </summary>
    internal sealed class Trilateration
    {
        /// <summary>By how much, in chi-square, a position must beat its mirror image. The wrong one does at most 1 time in 3,700.</summary>
        public const float DecisiveGap = 12f;

        /// <summary>Past this, no unmodelled motion or bias is likely to have swapped the two.</summary>
        private const float SafeGap = 1000f;

        /// <summary>The input: the range to each of the round's anchors.</summary>
        public readonly float[] RangesMetres;
        public readonly AnchorPlane Plane;

        /// <summary>1 for a tag stated to be above the plane, -1 for below; 0 if not stated, or if the plane is too steep to have a top.</summary>
        public int Side;

        /// <summary>The likelier position, or the one on the stated side.</summary>
        public float XMetres;
        public float YMetres;
        public float ZMetres;

        /// <summary>Whether the position's reflection in the plane might be the truth.</summary>
        public bool HasMirror;

        private readonly float[] foot = new float[3];
        private readonly bool hasHeight;
        private readonly float noiseMetres;
        private readonly int statedSide;

        public Trilateration(EstimatorOptions options)
        {
            RangesMetres = new float[options.MostAnchors];
            Plane = new AnchorPlane(options);
            hasHeight = options.HasHeight;
            noiseMetres = options.NoiseMetres;
            statedSide = options.Side == PlaneSide.Above ? 1 : options.Side == PlaneSide.Below ? -1 : 0;
        }

        /// <summary>The name for an answer that cannot be told from its mirror image.</summary>
        public FixStatus Ambiguous => hasHeight ? FixStatus.CollinearAnchors : FixStatus.CoplanarAnchors;

        /// <summary>Fits the plane, and refuses anchors from which no ranges could give an answer.</summary>
        public FixStatus CheckAnchors(Round round)
        {
            FixStatus status = Plane.Fit(round);
            if (status != FixStatus.Ok)
            {
                return status;
            }

            Side = Plane.Normal[2] > 0.5f ? statedSide : 0;
            if (!Plane.IsFlat || Side != 0)
            {
                return FixStatus.Ok;
            }

            // Any three points lie in a plane.
            return round.Count == 3 && !hasHeight ? FixStatus.TooFewAnchors : Ambiguous;
        }

        /// <summary>Solves <see cref="RangesMetres"/> for anchors that passed <see cref="CheckAnchors"/>. False if the mirror image fits about as well.</summary>
        public bool Locate(Round round)
        {
            AnchorPlane plane = Plane;
            int count = plane.Count;
            float[] xs = plane.XMetres, ys = plane.YMetres, zs = plane.ZMetres, ranges = RangesMetres;
            float momentX = 0f, momentY = 0f, momentZ = 0f, excessM2 = 0f, rangesM2 = 0f;
            for (int i = 0; i < count; i++)
            {
                float x = xs[i], y = ys[i], z = zs[i], squared = ranges[i] * ranges[i];
                float drop = hasHeight ? round.Observations[i].AnchorZMetres - plane.CentreZMetres : 0f;
                float excess = x * x + y * y + z * z + drop * drop - squared;
                momentX += x * excess;
                momentY += y * excess;
                momentZ += z * excess;
                excessM2 += excess;
                rangesM2 += squared;
            }

            float[] p = foot;
            p[0] = 0.5f * momentX;
            p[1] = 0.5f * momentY;
            p[2] = 0.5f * momentZ;
            float lean = plane.Resolve(p);
            float heightM2 = -excessM2 / count - p[0] * p[0] - p[1] * p[1] - p[2] * p[2];
            float rmsRangeMetres = Numeric.Sqrt(rangesM2 / count + 1e-6f, ranges[0] > 1f ? ranges[0] : 1f);

            // The cost across the plane is thickness * (h - lean / thickness)^2 + count * (h^2 - heightM2)^2 / 4,
            // over the variance of a range times its length. It has two minima once heightM2 is twice the mean thickness.
            float meanThicknessM2 = plane.ThicknessM2 / count;
            float blurM2 = noiseMetres * rmsRangeMetres;
            bool twoMinima = plane.IsFlat || heightM2 + 3f * blurM2 > 2f * meanThicknessM2;
            float sizeM2 = heightM2 > blurM2 ? heightM2 : blurM2;
            float sizeMetres = Numeric.Sqrt(sizeM2, 0.25f * rmsRangeMetres);
            float gap = 4f * sizeMetres * (lean < 0f ? -lean : lean) / (blurM2 * blurM2);
            HasMirror = plane.IsFlat || (twoMinima && gap < SafeGap);
            int side = HasMirror && Side != 0 ? Side : lean < 0f ? -1 : 1;
            float height = HasMirror ? side * sizeMetres
                : heightM2 > 0f ? (lean / count + side * sizeMetres * heightM2) / (meanThicknessM2 + heightM2)
                : lean / plane.ThicknessM2;
            XMetres = plane.CentreXMetres + p[0] + height * plane.Normal[0];
            YMetres = plane.CentreYMetres + p[1] + height * plane.Normal[1];
            ZMetres = plane.CentreZMetres + p[2] + height * plane.Normal[2];
            return !HasMirror || Side != 0 || gap > DecisiveGap;
        }
    }
}
