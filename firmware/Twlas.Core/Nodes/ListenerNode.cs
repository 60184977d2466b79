using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>A node that never transmits. It locates itself from a cell's beacon and the responses to whoever asked in it.</summary>
    internal sealed class ListenerNode : LocatingNode
    {
        private bool _collecting;
        private bool _resting;
        private long _dueUs;
        private long _requestLocalTicks;
        private bool _warnedOfSpeed;

        public ListenerNode(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console, IOutputPort data)
            : base(settings, bus, board, console, data) => Collector.Round.Overheard = true;

        public override NodeState State => Network.SiteKnown && Board.GetMicroseconds() - HeardUs < 1_000_000 + PeriodUs ? NodeState.Running : NodeState.Searching;

        public override void Poll()
        {
            Radio radio = Radio;
            if (!radio.IsUp)
            {
                long nowUs = Board.GetMicroseconds();
                KeepReporting(nowUs);
                PollBringUp(nowUs);
            }
            else if (_collecting)
            {
                if (Collector.Poll())
                {
                    Finish();
                }
            }
            else if (_resting)
            {
                Rest();
            }
            else if (!radio.Poll() || !OnFrame())
            {
                // While beacons come, a request may follow at any moment: chores wait for the rest after the round.
                long nowUs = Board.GetMicroseconds();
                if (nowUs - _dueUs > 200_000 + (4 * Network.Schedule.CellUs) || Network.Epoch == 0)
                {
                    KeepReporting(nowUs);
                    DoLocatingChore(nowUs, long.MaxValue);
                    WatchBeacons(nowUs);
                }
            }
        }

        protected override void OnRadioUp(long nowUs)
        {
            Network.ForgetTime();
            Network.BeaconLocalTicks = long.MinValue / 2;
            _collecting = _resting = false;
            Radio.Listen();
        }

        /// <summary>Returns whether the frame was of use.</summary>
        private bool OnFrame()
        {
            Radio radio = Radio;
            NetworkView network = Network;
            radio.Listen();
            ushort[] words = radio.Frame;
            FrameType type = Frame.Classify(words, radio.FrameBytes, Settings.Pan, Counts);
            long localTicks = Ticks.Extend(radio.RxStamp, radio.Clock.LocalTicks);
            if (type == FrameType.Beacon && network.Accept(words, localTicks))
            {
                HeardUs = radio.Clock.ToBoardUs(localTicks);
                return true;
            }

            if (type != FrameType.Request || !network.SiteKnown || localTicks - network.BeaconLocalTicks > 2 * Ticks.PerSecond
                || !RequestFrame.IsCurrent(words, network.Epoch, network.Schedule))
            {
                return false;
            }

            Collector.SetAnchors(words, network.Site);
            Collector.Begin(words[Frame.SequenceWord], _requestLocalTicks = localTicks, radio.Clock.ToBoardUs(localTicks), network.Schedule);
            return _collecting = true;
        }

        private void Finish()
        {
            NetworkView network = Network;
            StampedRound round = Collector.Round;
            Radio.Abort();
            _collecting = false;
            _resting = true;
            if (Board.GetMicroseconds() - Collector.DeadlineUs > StaleUs)
            {
                return;
            }

            Counts[(int)Counter.Rounds]++;
            if (round.Count < StampedRound.Capacity && _requestLocalTicks - network.BeaconLocalTicks < network.Schedule.CellTicks
                && (round.Count == 0 || round.Responses[0].SiteIndex != network.PrimaryIndex))
            {
                // The primary, which would have answered first, did not: its beacon stands in.
                StampedResponse beacon = round.Responses[round.Count++];
                beacon.SiteIndex = network.PrimaryIndex;
                beacon.ResponseTxNetworkStamp = network.BeaconNetworkTicks & Ticks.StampMask;
                beacon.ResponseRxLocalStamp = network.BeaconLocalTicks & Ticks.StampMask;
                beacon.SyncVarianceCm2 = 0;
                beacon.PowerRatio16 = 0;
                round.RequestLocalTicks = network.BeaconLocalTicks;
            }

            // The anchors judged the path from whoever asked, not the path to here.
            for (int i = 0; i < round.Count; i++)
            {
                round.Responses[i].PowerRatio16 = 0;
            }

            long boardUs = Radio.Clock.ToBoardUs(round.RequestLocalTicks);
            Conclude(network.BeaconNetworkTicks + (round.RequestLocalTicks - network.BeaconLocalTicks), boardUs);
            Collector.Settle();

            // Counting from when it was due keeps the mean rate, though rounds come when they come.
            _dueUs = (boardUs - _dueUs < PeriodUs ? _dueUs : boardUs - network.Schedule.CellUs) + PeriodUs;
        }

        private void Rest()
        {
            long nowUs = Board.GetMicroseconds();
            KeepReporting(nowUs);
            if (!_warnedOfSpeed && SlownessPercent > Network.Schedule.SlownessPercent + 5)
            {
                _warnedOfSpeed = true;
                Status.Message("too slow for the slots: raise slot_us");
            }

            if (!DoLocatingChore(nowUs, long.MaxValue) && nowUs >= _dueUs)
            {
                _resting = false;
                HeardUs = _dueUs = _dueUs > nowUs - PeriodUs ? _dueUs : nowUs;
                Radio.Listen();
            }
        }
    }
}
