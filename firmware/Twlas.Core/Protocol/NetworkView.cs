using Twlas.Timing;

namespace Twlas.Protocol
{
    /// <summary>What a node has learned from the primary's beacons: time, schedule and site.</summary>
    internal sealed class NetworkView
    {
        /// <summary>A beacon that contradicts the last is believed only after this long without one that agrees.</summary>
        private const int LoyaltyCells = 4;

        /// <summary>Crystals part by less than 30 us in the quarter of a second that loyalty lasts on a slow network.</summary>
        private const long AgreementTicks = Ticks.PerMillisecond / 20;

        public readonly Schedule Schedule = new();
        public readonly Site Site;

        /// <summary>0 until a beacon has been heard.</summary>
        public int Epoch;
        public int PrimaryIndex;
        public bool SiteKnown;

        /// <summary>Steps whenever epoch or schedule changes.</summary>
        public int Revision;

        // The latest beacon, as it arrived and as it left.
        public long BeaconLocalTicks;
        public long BeaconNetworkTicks;

        private readonly int[] _counters;
        private int _generationWord;
        private int _missingPages;
        private bool _timed;

        public NetworkView(Site site, Counters counters)
        {
            Site = site;
            _counters = counters.Values;
        }

        /// <summary>Call when the local radio restarts: the last beacon's arrival then means nothing.</summary>
        public void ForgetTime() => _timed = false;

        /// <summary>Takes a frame classified as a beacon. Returns false, and counts why, when it is not to be believed.</summary>
        public bool Accept(ushort[] words, long localTicks)
        {
            long networkTicks = Frame.ReadInt64(words, BeaconFrame.TimeWord);
            long sinceTicks = localTicks - BeaconLocalTicks;
            long mismatchTicks = networkTicks - BeaconNetworkTicks - sinceTicks;
            bool continues = _timed && words[BeaconFrame.EpochWord] == Epoch && mismatchTicks < AgreementTicks && mismatchTicks > -AgreementTicks;

            // The sum costs over a millisecond, so it is checked only when the beacon brings news.
            if (!continues || words[BeaconFrame.GenerationWord] != _generationWord || (_missingPages >> words[BeaconFrame.PageWord] & 1) != 0)
            {
                if (!continues && _timed && sinceTicks > 0 && sinceTicks < LoyaltyCells * Schedule.CellTicks)
                {
                    _counters[(int)Counter.StaleFrames]++;
                    return false;
                }

                if (!BeaconFrame.IsSound(words))
                {
                    _counters[(int)Counter.MalformedFrames]++;
                    return false;
                }

                Learn(words);
            }

            _timed = true;
            BeaconLocalTicks = localTicks;
            BeaconNetworkTicks = networkTicks;
            _counters[(int)Counter.Beacons]++;
            return true;
        }

        private void Learn(ushort[] words)
        {
            bool newEpoch = words[BeaconFrame.EpochWord] != Epoch;
            if (newEpoch)
            {
                // The site can change only when the primary restarts.
                Epoch = words[BeaconFrame.EpochWord];
                Site.Count = words[BeaconFrame.SiteWord] & 0xFF;
                PrimaryIndex = words[BeaconFrame.SiteWord] >> 8;
                _missingPages = (1 << BeaconFrame.PageCount(Site.Count)) - 1;
            }

            if (newEpoch || words[BeaconFrame.GenerationWord] != _generationWord)
            {
                _counters[(int)Counter.Replans] += newEpoch ? 0 : 1;
                _generationWord = words[BeaconFrame.GenerationWord];
                BeaconFrame.ReadSchedule(words, Schedule);
                Revision++;
            }

            int page = 1 << words[BeaconFrame.PageWord];
            if ((_missingPages & page) != 0)
            {
                BeaconFrame.ReadPage(words, Site);
                _missingPages &= ~page;
            }

            SiteKnown = _missingPages == 0;
        }
    }
}
