using Twlas.Protocol;

namespace Twlas.Nodes
{
    /// <summary>
    /// Chooses the anchors that a tag asks when the site has more than a round holds. It picks greedily:
    /// each time the anchor that would shrink the position covariance most, discounted for distance and for
    /// recent failures. A pick costs milliseconds, so the work is spread over calls.
    /// </summary>
    internal sealed class AnchorSelector
    {
        /// <summary>An anchor this far away counts half: it is more often blocked or lost.</summary>
        private const float HalfWeightMetres = 20f;

        /// <summary>Keeps two equally good anchors from taking turns.</summary>
        private const float IncumbentBonus = 1.15f;

        /// <summary>Anchors that gave no fix may all lie in one plane, which their lines of sight do not show.</summary>
        private const float IncumbentPenalty = 0.3f;
        private const float PriorVariance = 4f;

        /// <summary>The chosen places in the site, in slot order.</summary>
        public readonly int[] Chosen = new int[RequestFrame.MaxAnchors];
        public int Count;

        private readonly Site _site;
        private readonly AnchorTally _tally;
        private readonly bool _fixedHeight;
        private readonly float[] _trust = new float[Site.Capacity];
        private readonly float[] _variances = new float[Site.Capacity];
        private readonly int[] _askedBefore = new int[Site.Capacity];
        private readonly int[] _failedBefore = new int[Site.Capacity];
        private readonly float[] _covariance = new float[6];
        private float _incumbentWeight;
        private float _xMetres;
        private float _yMetres;
        private float _zMetres;
        private int _chosenMask;
        private int _pickedMask;
        private int _picks;
        private int _primaryIndex;

        public AnchorSelector(Site site, AnchorTally tally, bool fixedHeight)
        {
            _site = site;
            _tally = tally;
            _fixedHeight = fixedHeight;
        }

        /// <summary>Whether <see cref="Step"/> has more to do.</summary>
        public bool IsChoosing => _picks != 0;

        /// <summary>Starts with a new site: all of it if it fits, else anchors from all through the list.</summary>
        public void Reset(int anchorsPerRound, int primaryIndex)
        {
            Count = anchorsPerRound < _site.Count ? anchorsPerRound : _site.Count;
            _primaryIndex = primaryIndex;
            _picks = 0;
            _pickedMask = 0;
            for (int i = 0; i < _site.Count; i++)
            {
                _trust[i] = 1f;
                _pickedMask |= i < Count ? 1 << (i * _site.Count / Count) : 0;
            }

            Commit();
        }

        /// <summary>Starts a choice for a tag at the fix or, with none, amid the anchors that have been answering.</summary>
        public void Begin(Fix fix)
        {
            float total = 1e-6f;
            float x = 0f, y = 0f, z = 0f;
            for (int i = 0; i < _site.Count; i++)
            {
                // Trust follows an anchor's recent record, and creeps back while it is not asked.
                int asked = _tally.Asked[i] - _askedBefore[i];
                int failed = _tally.Missed[i] + _tally.Rejected[i] - _failedBefore[i];
                _askedBefore[i] += asked;
                _failedBefore[i] += failed;
                float trust = _trust[i];
                _trust[i] = trust += asked <= 0 ? 0.04f * (1f - trust) : ((failed < asked ? asked - failed : 0) - (asked * trust)) / (asked + 2);
                SiteAnchor anchor = _site.Anchors[i];
                x += trust * anchor.XMetres;
                y += trust * anchor.YMetres;
                z += trust * anchor.ZMetres;
                total += trust;
            }

            bool located = fix.Outcome <= FixStatus.Coasting;
            _incumbentWeight = located ? IncumbentBonus : IncumbentPenalty;
            _xMetres = located ? fix.Estimate.XMetres : x / total;
            _yMetres = located ? fix.Estimate.YMetres : y / total;
            _zMetres = located ? fix.Estimate.ZMetres : z / total;
            float[] p = _covariance;
            p[0] = p[3] = PriorVariance;
            p[1] = p[2] = p[4] = 0f;
            p[5] = _fixedHeight ? 0f : PriorVariance;
            _pickedMask = 0;
            _picks = Count;
        }

        /// <summary>Makes one pick. Returns true when that completed a choice that differs from the last.</summary>
        public bool Step()
        {
            float[] p = _covariance;
            float xx = p[0], xy = p[1], xz = p[2], yy = p[3], yz = p[4], zz = p[5];
            float bestGain = -1f, bestX = 0f, bestY = 0f, bestZ = 0f, bestSpread = 1f;
            int best = 0;
            for (int i = 0; i < _site.Count; i++)
            {
                if ((_pickedMask >> i & 1) != 0)
                {
                    continue;
                }

                // The line of sight is left unnormalised, and its squared length goes into the variance instead.
                SiteAnchor anchor = _site.Anchors[i];
                float dx = anchor.XMetres - _xMetres;
                float dy = anchor.YMetres - _yMetres;
                float dz = anchor.ZMetres - _zMetres;
                if (_picks == Count)
                {
                    float squared = (dx * dx) + (dy * dy) + (dz * dz) + 0.01f;
                    float weight = 0.001f + (_trust[i] * _trust[i] * ((_chosenMask >> i & 1) != 0 ? _incumbentWeight : 1f));
                    _variances[i] = squared * (1f + (squared * (1f / (HalfWeightMetres * HalfWeightMetres)))) / weight;
                }

                float px = (xx * dx) + (xy * dy) + (xz * dz);
                float py = (xy * dx) + (yy * dy) + (yz * dz);
                float pz = (xz * dx) + (yz * dy) + (zz * dz);
                float spread = _variances[i] + (px * dx) + (py * dy) + (pz * dz);
                float gain = ((px * px) + (py * py) + (pz * pz)) / spread;
                if (gain > bestGain)
                {
                    best = i;
                    bestGain = gain;
                    bestX = px;
                    bestY = py;
                    bestZ = pz;
                    bestSpread = spread;
                }
            }

            p[0] = xx - (bestX * bestX / bestSpread);
            p[1] = xy - (bestX * bestY / bestSpread);
            p[2] = xz - (bestX * bestZ / bestSpread);
            p[3] = yy - (bestY * bestY / bestSpread);
            p[4] = yz - (bestY * bestZ / bestSpread);
            p[5] = zz - (bestZ * bestZ / bestSpread);
            _pickedMask |= 1 << best;
            if (--_picks != 0 || _pickedMask == _chosenMask)
            {
                return false;
            }

            Commit();
            return true;
        }

        // The primary goes first, because it needs the rest of the cell to prepare its next beacon.
        private void Commit()
        {
            _chosenMask = _pickedMask;
            for (int i = 0, slot = 0; i < _site.Count; i++)
            {
                int index = (i + _primaryIndex) % _site.Count;
                if ((_chosenMask >> index & 1) != 0)
                {
                    Chosen[slot++] = index;
                }
            }
        }
    }
}
