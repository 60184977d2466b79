using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>
    /// A round that an anchor asks of the others. In a survey it measures the distances between them.
    /// Otherwise the primary runs it in spare cells: it feeds listeners when no tag does, and shows
    /// whether the anchors and its own receiver work.
    /// </summary>
    internal sealed class OwnRound
    {
        public readonly RoundCollector Collector;
        public readonly ushort[] Report;

        private readonly Radio _radio;
        private readonly Site _site;
        private readonly ushort[] _request;
        private readonly int[] _others = new int[RequestFrame.MaxAnchors];
        private int _nextOther;

        public OwnRound(Radio radio, RoundCollector collector, Site site, int pan, int id, int antennaDelayTicks)
        {
            _radio = radio;
            Collector = collector;
            _site = site;
            _request = Frame.Create(FrameType.Request, RequestFrame.Bytes, pan, id);
            Report = Frame.Create(FrameType.Report, ReportFrame.Bytes, pan, id);
            Report[ReportFrame.AntennaDelayWord] = (ushort)antennaDelayTicks;
        }

        /// <summary>Chooses the anchors for the next round, taking them in rotation. Call it when there is time.</summary>
        public void Prepare(int ownIndex, int epoch, Schedule schedule)
        {
            int count = _site.Count - 1 < schedule.AnchorsPerRound ? _site.Count - 1 : schedule.AnchorsPerRound;
            int start = _nextOther;
            for (int slot = 0; slot < count; slot++)
            {
                _others[slot] = (ownIndex + 1 + ((start + slot) % (_site.Count - 1))) % _site.Count;
            }

            // A step of one also moves each anchor through the slots.
            _nextOther = (start + 1) % (_site.Count - 1);
            RequestFrame.Write(_request, 0, epoch, schedule.Generation, _others, count);
            Collector.SetAnchors(_request, _site);
        }

        /// <summary>Arms the request; <see cref="Collector"/> then wants polling. Returns false when it was too late.</summary>
        public bool Begin(long cellLocalTicks, Schedule schedule)
        {
            long localTicks = _radio.Aim(cellLocalTicks + schedule.RequestOffsetTicks);
            Frame.NextSequence(_request);
            bool armed = _radio.TransmitAt(_request, localTicks, 0);
            Collector.Begin(_request[Frame.SequenceWord], localTicks, _radio.Clock.ToBoardUs(localTicks), schedule);
            return armed;
        }

        /// <summary>
        /// Fills <see cref="Report"/> with two-way ranges. Only the rates of the two clocks enter, so it does
        /// not matter that their offsets are off by the unknown distances to the primary.
        /// </summary>
        public void WriteReport(ClockMap clock)
        {
            StampedRound round = Collector.Round;
            for (int i = 0; i < round.Count; i++)
            {
                StampedResponse response = round.Responses[i];
                long tripTicks = Ticks.Difference(response.ResponseRxLocalStamp, round.RequestLocalTicks);
                long heldTicks = Ticks.Difference(response.ResponseTxNetworkStamp, response.RequestRxNetworkStamp);
                float rangeMm = (tripTicks - heldTicks + (clock.Rate * tripTicks)) * (500f * Ticks.MetresEach);
                ReportFrame.WriteEntry(Report, i, _site.Anchors[response.SiteIndex].Id, rangeMm < -1e6f ? -1_000_000 : rangeMm > 1e9f ? 1_000_000_000 : (int)rangeMm);
            }

            Report[ReportFrame.CountWord] = (ushort)round.Count;
            Frame.Seal(Report, ReportFrame.SumWord);
        }
    }
}
