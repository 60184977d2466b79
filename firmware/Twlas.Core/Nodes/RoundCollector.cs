using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>
    /// Gathers the responses to one request, this node's or an overheard one. Its inner path sets the slot
    /// length: the receiver must be on again before the next preamble, so decoding waits until it is.
    /// </summary>
    internal sealed class RoundCollector
    {
        /// <summary>A little over one slot's worth, to bridge a lost response.</summary>
        private const int EmptyPollsInARow = 9;

        public readonly StampedRound Round = new();

        /// <summary>The anchor in each slot, by its place in the site.</summary>
        public readonly int[] SiteIndexes = new int[RequestFrame.MaxAnchors];
        public int SlotCount;
        public long DeadlineUs;

        /// <summary>Bit k is set when slot k was heard.</summary>
        public int HeardSlots;

        /// <summary>The responses' flags, combined.</summary>
        public int Flags;

        private readonly Radio _radio;
        private readonly IBoard _board;
        private readonly int[] _counters;
        private readonly int _pan;
        private readonly int _panWord;
        private readonly AnchorTally? _tally;
        private int _requesterId;
        private int _sequenceWord;
        private int _lastSlot;
        private int _untalliedRounds;

        public RoundCollector(Radio radio, IBoard board, Counters counters, int pan, AnchorTally? tally)
        {
            _radio = radio;
            _board = board;
            _counters = counters.Values;
            _pan = pan;
            _panWord = 0xFF00 | (pan >> 8);
            _tally = tally;
        }

        /// <summary>Takes the list of anchors from a request. It can be left as it is while they stay the same.</summary>
        public void SetAnchors(ushort[] request, Site site)
        {
            Settle();
            _requesterId = Frame.SourceId(request);
            int count = RequestFrame.Count(request);
            for (int slot = 0; slot < count; slot++)
            {
                SiteIndexes[slot] = RequestFrame.SiteIndexAt(request, slot) % site.Count;
            }

            SlotCount = count;
        }

        /// <param name="sequenceWord">The request's <see cref="Frame.SequenceWord"/>.</param>
        public void Begin(int sequenceWord, long requestLocalTicks, long requestUs, Schedule schedule)
        {
            _sequenceWord = sequenceWord;
            _lastSlot = SlotCount - 1;
            DeadlineUs = requestUs + (schedule.TurnaroundUs + ((SlotCount - 1) * schedule.SlotUs) + schedule.GraceUs);
            HeardSlots = 0;
            Flags = 0;
            Round.Count = 0;
            Round.RequestLocalTicks = requestLocalTicks;
        }

        /// <summary>
        /// Returns true when the round is over. It stays while responses keep coming, at most for the round:
        /// going out to the caller and reading the timer between them would lengthen every slot by a sixth.
        /// </summary>
        public bool Poll()
        {
            Radio radio = _radio;
            for (int patience = EmptyPollsInARow; patience != 0; patience--)
            {
                if (!radio.Poll())
                {
                    continue;
                }

                ushort[] words = radio.Frame;
                int slot = words[ResponseFrame.SlotWord] >> 8;
                if (slot != _lastSlot)
                {
                    radio.Listen();
                }

                // A response repeats its request's sequence number, which shares a word with half of the PAN id.
                // These few comparisons tell it from any other frame at half the cost of classifying it.
                int flags = words[Frame.TypeWord];
                if (words[Frame.SequenceWord] != _sequenceWord || words[Frame.PanWord] != _panWord || words[ResponseFrame.RequesterWord] != _requesterId
                    || (flags & 0xFF) != (int)FrameType.Response || words[Frame.VersionWord] >> 8 != Frame.Version
                    || radio.FrameBytes < ResponseFrame.Bytes || slot > _lastSlot || HeardSlots >> slot != 0)
                {
                    Refuse(slot == _lastSlot);
                    break;
                }

                HeardSlots |= 1 << slot;
                Flags |= flags;
                StampedResponse response = Round.Responses[Round.Count++];
                response.SiteIndex = SiteIndexes[slot];
                response.ResponseRxLocalStamp = radio.RxStamp;
                ResponseFrame.Read(words, response);
                if (slot == _lastSlot)
                {
                    return true;
                }

                patience = EmptyPollsInARow;
            }

            return _board.GetMicroseconds() > DeadlineUs;
        }

        /// <summary>Gives up on the last slot, so that the round ends one slot sooner.</summary>
        public void DropLastSlot(Schedule schedule)
        {
            _lastSlot--;
            SlotCount--;
            DeadlineUs -= schedule.SlotUs;
        }

        /// <summary>Books the finished round. Bit i of the mask is set when the estimator refused response i.</summary>
        public void Book(int rejectedMask)
        {
            _untalliedRounds++;
            int missedSlots = ~HeardSlots & ((1 << SlotCount) - 1);
            for (int i = 0; (missedSlots | rejectedMask) != 0; i++, missedSlots >>= 1, rejectedMask >>= 1)
            {
                if ((missedSlots & 1) != 0)
                {
                    _counters[(int)Counter.MissedResponses]++;
                    _tally!.Missed[SiteIndexes[i]]++;
                }

                if ((rejectedMask & 1) != 0)
                {
                    _counters[(int)Counter.RejectedRanges]++;
                    _tally!.Rejected[Round.Responses[i].SiteIndex]++;
                }
            }
        }

        /// <summary>Brings the tally up to date. A round books only its exceptions, which is far cheaper.</summary>
        public void Settle()
        {
            if (_untalliedRounds == 0)
            {
                return;
            }

            for (int i = 0; i < SlotCount; i++)
            {
                _tally!.Asked[SiteIndexes[i]] += _untalliedRounds;
                StampedResponse response = Round.Responses[i];
                _tally.SyncVarianceCm2[response.SiteIndex] = response.SyncVarianceCm2;
            }

            _untalliedRounds = 0;
        }

        private void Refuse(bool receiverIsOff)
        {
            if (receiverIsOff)
            {
                _radio.Listen();
            }

            if (Frame.Classify(_radio.Frame, _radio.FrameBytes, _pan, _counters) != FrameType.None)
            {
                _counters[(int)Counter.StaleFrames]++;
            }
        }
    }
}
