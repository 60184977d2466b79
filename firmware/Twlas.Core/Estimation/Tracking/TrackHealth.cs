namespace Twlas.Estimation.Tracking
{
    /// <summary>How well the recent rounds have borne out the track.</summary>
    internal sealed class TrackHealth
    {
        /// <summary>Since the track last heard from enough different anchors to fix it.</summary>
        public float UnsupportedSeconds;

        /// <summary>Since a round last agreed with the track.</summary>
        public float DisputedSeconds;

        /// <summary>Added to each reported variance, for the chance that the wrong ranges were believed.</summary>
        public float DoubtM2;

        private const float ProbationM2 = 0.06f;

        /// <summary>Over three axes this alone is a sigma above 0.2 m.</summary>
        private const float LeastDoubtM2 = 0.016f;
        private const float DoubtKept = 0.8f;

        private int strikes;
        private int heardMask, heardCount;

        /// <summary>Starts a track from one round, which had this many ranges to spare and rejected this many.</summary>
        public void Begin(int spare, int rejected)
        {
            UnsupportedSeconds = DisputedSeconds = 0f;
            strikes = heardMask = heardCount = 0;
            DoubtM2 = spare < 2 || rejected > 0 ? ProbationM2 : LeastDoubtM2;
        }

        public void Accept(Round round, RobustFit fit, int used)
        {
            int unknowns = fit.Unknowns;
            DisputedSeconds = 0f;
            DoubtM2 = (DoubtM2 > 1e-6f ? DoubtKept * DoubtM2 : 0f) + (0.1f * fit.SurpriseM2);

            // Where there are faults and few ranges to spare, another may have gone unseen.
            int faults = fit.Ranges.Trust.FaultCount;
            if (faults > 0 && round.Count - unknowns < (2 * faults) + 3 && DoubtM2 < LeastDoubtM2)
            {
                DoubtM2 = LeastDoubtM2;
            }

            if (used >= unknowns)
            {
                UnsupportedSeconds = 0f;
                strikes = heardMask = heardCount = 0;
                return;
            }

            strikes -= strikes > 0 ? 1 : 0;
            for (int i = 0; i < round.Count; i++)
            {
                int anchor = 1 << round.Observations[i].SiteIndex;
                if ((fit.Sums.RejectedMask & (1 << i)) == 0 && (heardMask & anchor) == 0)
                {
                    heardMask |= anchor;
                    heardCount++;
                }
            }

            if (heardCount > unknowns)
            {
                UnsupportedSeconds = 0f;
                heardMask = heardCount = 0;
            }
        }

        /// <summary>Notes a round that mostly disagreed, and says whether it is now the track that should go.</summary>
        public bool Contradict(bool couldStandAlone)
        {
            strikes += strikes < 100 ? 2 : 0;
            return (strikes >= 6 && DisputedSeconds > 0.25f) || (couldStandAlone && DisputedSeconds > 0.6f);
        }
    }
}
