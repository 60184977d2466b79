namespace Twlas.Estimation.Tracking
{
    /// <summary>Finds a position to iterate from when the track offers none, and names geometry that has no answer.</summary>
    internal sealed class StartingPoint
    {
        public readonly Trilateration Trilateration;

        /// <summary>Anchors within about 0.2 m of a plane: a bias of that size would pick the mirror image as readily as the tag.</summary>
        private const float ThinM2 = 0.05f;

        /// <summary>Noise, bias and a blocked path all fit in this; a wild stamp does not.</summary>
        private const float SlackMetres = 3f;

        /// <summary>Borrows the observations that are still trusted.</summary>
        private readonly Round trusted = new();
        private readonly int[] objections = new int[Round.Capacity];

        public StartingPoint(EstimatorOptions options) => Trilateration = new Trilateration(options);

        /// <summary>Rejects each range that differs from most others by more than their anchors are apart.</summary>
        public void RejectImpossible(Round round, RangeRows ranges, NormalSums sums)
        {
            int count = round.Count;
            float[] measured = Trilateration.RangesMetres;
            for (int i = 0; i < count; i++)
            {
                Observation a = round.Observations[i];
                float range = measured[i] = RangeOf(round, a, sums.DriftMps);
                objections[i] = range > RangeRows.FarthestMetres ? count : 0;
                for (int j = 0; j < i; j++)
                {
                    Observation b = round.Observations[j];
                    float dx = a.AnchorXMetres - b.AnchorXMetres, dy = a.AnchorYMetres - b.AnchorYMetres, dz = a.AnchorZMetres - b.AnchorZMetres;
                    float excess = (range > measured[j] ? range - measured[j] : measured[j] - range) - SlackMetres;
                    if (excess > 0f && excess * excess > (dx * dx) + (dy * dy) + (dz * dz) + (50f * ranges.NoiseM2))
                    {
                        objections[i]++;
                        objections[j]++;
                    }
                }
            }

            for (int i = 0; i < count; i++)
            {
                if (2 * objections[i] >= count)
                {
                    sums.Reject(ranges, i);
                }
            }
        }

        /// <summary>Sets the trial position from the observations outside the mask. A listener has no ranges, so it gets the anchors' centre.</summary>
        public FixStatus Locate(Round round, int rejectedMask, float driftMps, RangeRows ranges)
        {
            int count = 0;
            for (int i = 0; i < round.Count; i++)
            {
                if ((rejectedMask & (1 << i)) == 0)
                {
                    trusted.Observations[count++] = round.Observations[i];
                }
            }

            trusted.Count = count;
            Trilateration closedForm = Trilateration;
            FixStatus status = closedForm.CheckAnchors(trusted);
            if (status != FixStatus.Ok)
            {
                return status;
            }

            AnchorPlane plane = closedForm.Plane;
            if (closedForm.Side == 0 && plane.ThicknessM2 < ThinM2 * count)
            {
                return closedForm.Ambiguous;
            }

            if (round.Kind == RoundKind.Overheard)
            {
                ranges.Trial.Set(plane.CentreXMetres, plane.CentreYMetres, plane.CentreZMetres + (GuardsSide() ? 1.5f * closedForm.Side : 0f), 0f);
                return FixStatus.Ok;
            }

            for (int i = 0; i < count; i++)
            {
                closedForm.RangesMetres[i] = RangeOf(round, trusted.Observations[i], driftMps);
            }

            if (!closedForm.Locate(trusted))
            {
                return closedForm.Ambiguous;
            }

            ranges.Trial.Set(closedForm.XMetres, closedForm.YMetres, closedForm.ZMetres, 0f);
            return FixStatus.Ok;
        }

        /// <summary>Whether a side was stated and the latest anchors are flat enough for a track to slip into its mirror image.</summary>
        public bool GuardsSide() => Trilateration.Side != 0 && Trilateration.Plane.ThicknessM2 < 4f * ThinM2 * Trilateration.Plane.Count;

        private static float RangeOf(Round round, Observation o, float driftMps) => round.Kind == RoundKind.TwoWay
            ? 0.5f * (o.RhoMetres + o.TauMetres - (driftMps * o.TauDelaySeconds))
            : o.TauMetres - (driftMps * o.TauDelaySeconds);
    }
}
