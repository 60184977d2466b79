using Twlas.Dw3000;
using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>
    /// An anchor: it keeps its clock on the primary's and answers requests. After a request its receiver
    /// stays off until the next beacon, so that the other anchors' responses cost it nothing.
    /// </summary>
    internal sealed class AnchorNode : MemberNode
    {
        private const int SamplesToAnswer = 4;

        /// <summary>Past this an anchor keeps quiet. Below it, it answers and says how uncertain it is.</summary>
        private const float MaxSyncVarianceM2 = 4f;

        /// <summary>The receiver opens this long before a beacon's marker.</summary>
        private const int BeaconLeadUs = Radio.PreambleUs + Schedule.RequestToleranceUs + 60;
        private const long ToleranceTicks = Schedule.RequestToleranceUs * Ticks.PerMillisecond / 1000;

        private readonly ClockFilter _filter = new();
        private readonly Responder _responder;
        private OwnRound? _survey;
        private int _revision;
        private int _epoch;

        /// <summary>This anchor's place in the site, or -1 while the site is unknown or lacks it.</summary>
        private int _siteIndex = -1;
        private bool _placed;
        private long _flightTicks;
        private bool _surveying;
        private bool _synchronised;
        private int _lateness;

        /// <summary>What <see cref="NoteLate"/> has added to the measured slowness.</summary>
        private int _addedPercent;

        // The quiet part of the cell, in which chores are done.
        private long _quietFromUs;
        private long _quietUntilUs;

        public AnchorNode(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console)
            : base(settings, bus, board, console) =>
            _responder = new Responder(Radio, _filter.Map, settings.Pan, settings.Id);

        public override NodeState State => _synchronised ? NodeState.Running : NodeState.Searching;

        public override void Poll()
        {
            Radio radio = Radio;
            if (!radio.IsUp)
            {
                PollBringUp(Board.GetMicroseconds());
            }
            else if (_surveying)
            {
                PollSurvey();
            }
            else if (!radio.Poll() || !OnFrame())
            {
                long nowUs = Board.GetMicroseconds();
                if (nowUs >= _quietFromUs)
                {
                    Idle(nowUs);
                }
            }
        }

        protected override void OnRadioUp(long nowUs)
        {
            Network.ForgetTime();
            _filter.Restart();
            _surveying = false;
            _quietFromUs = 0;
            Radio.Listen();
        }

        /// <summary>Returns whether the frame was of use. A stream of others must not keep the chores from being done.</summary>
        private bool OnFrame()
        {
            Radio radio = Radio;
            FrameType type = Frame.Classify(radio.Frame, radio.FrameBytes, Settings.Pan, Counts);
            long localTicks = Ticks.Extend(radio.RxStamp, radio.Clock.LocalTicks);
            if (type == FrameType.Request && OnRequest(radio.Frame, localTicks))
            {
                return true;
            }

            radio.Listen();
            if (type != FrameType.Beacon || !Network.Accept(radio.Frame, localTicks))
            {
                return false;
            }

            OnBeacon(localTicks);
            return true;
        }

        private void OnBeacon(long localTicks)
        {
            NetworkView network = Network;
            Schedule schedule = network.Schedule;
            if (network.Revision != _revision || !_placed)
            {
                Adopt();
            }

            long sinceTicks = localTicks - _filter.Map.LocalTicks;
            if (sinceTicks > schedule.CellTicks + Ticks.PerMillisecond && _filter.Samples > 1)
            {
                Counts[(int)Counter.MissedBeacons] += (int)((sinceTicks - Ticks.PerMillisecond) / schedule.CellTicks);
            }

            if (_siteIndex >= 0 && !_filter.Update(localTicks, network.BeaconNetworkTicks + _flightTicks))
            {
                Counts[(int)Counter.WildStamps]++;
            }

            long beaconUs = HeardUs = Radio.Clock.ToBoardUs(localTicks);
            _quietFromUs = beaconUs + (schedule.RequestOffsetUs + 1000);
            _quietUntilUs = beaconUs + schedule.CellUs;
            if (SlownessPercent > schedule.SlownessPercent)
            {
                TryJoin();
            }
            else if (schedule.Survey && _synchronised && schedule.CellAt(network.BeaconNetworkTicks + Ticks.PerMillisecond) % network.Site.Count == _siteIndex)
            {
                _surveying = _survey!.Begin(localTicks, schedule);
                if (!_surveying)
                {
                    Radio.Listen();
                }
            }
        }

        /// <summary>Takes over a new epoch, schedule or site.</summary>
        private void Adopt()
        {
            NetworkView network = Network;
            if (network.Epoch != _epoch)
            {
                _epoch = network.Epoch;
                _placed = false;
                _siteIndex = -1;
                _filter.Restart();

                // The lateness may have come from settings that the primary no longer has.
                SlownessPercent -= _addedPercent;
                _addedPercent = 0;
            }

            if (network.Revision != _revision)
            {
                _revision = network.Revision;
                ResetJoinBackoff();
            }

            if (!_placed && network.SiteKnown)
            {
                Place();
            }

            if (network.Schedule.Survey && _siteIndex >= 0)
            {
                // Only a survey pays for these buffers.
                _survey ??= new OwnRound(Radio, new RoundCollector(Radio, Board, Counters, Settings.Pan, null), network.Site, Settings.Pan, Settings.Id, Settings.AntennaDelayTicks);
                _survey.Prepare(_siteIndex, _epoch, network.Schedule);
            }
        }

        private void Place()
        {
            Site site = Network.Site;
            _placed = true;
            _siteIndex = site.IndexOf(Settings.Id);
            if (_siteIndex < 0 || _siteIndex == Network.PrimaryIndex)
            {
                Status.Message(_siteIndex < 0 ? "id is not among the primary's anchors" : "duplicate id: the primary's");
                _siteIndex = -1;
                return;
            }

            SiteAnchor own = site.Anchors[_siteIndex];
            SiteAnchor primary = site.Anchors[Network.PrimaryIndex];
            float dx = own.XMm - primary.XMm;
            float dy = own.YMm - primary.YMm;
            float dz = own.ZMm - primary.ZMm;
            _flightTicks = (long)((Numeric.Sqrt((dx * dx) + (dy * dy) + (dz * dz), 10_000f) * (0.001f * Ticks.PerMetre)) + 0.5f);
            Frame.WritePosition(_responder.Words, ResponseFrame.PositionWord, own);
        }

        /// <summary>Returns false, with the radio left idle, when the request is not to be believed or answered.</summary>
        private bool OnRequest(ushort[] request, long localTicks)
        {
            Schedule schedule = Network.Schedule;
            float varianceM2 = _filter.Samples < SamplesToAnswer ? MaxSyncVarianceM2 : _filter.VarianceM2(localTicks);
            if (varianceM2 >= MaxSyncVarianceM2)
            {
                Counts[(int)Counter.UnsyncedRequests]++;
                return false;
            }

            long networkTicks = _filter.Map.ToNetwork(localTicks);
            long errorTicks = (networkTicks % Ticks.PerSecond % schedule.CellTicks) - schedule.RequestOffsetTicks;
            if (errorTicks > ToleranceTicks || errorTicks < -ToleranceTicks || !RequestFrame.IsCurrent(request, _epoch, schedule))
            {
                Counts[(int)Counter.StaleFrames]++;
                return false;
            }

            int slot = RequestFrame.SlotOf(request, _siteIndex);
            int untilBeaconUs = schedule.CellUs - schedule.RequestOffsetUs - BeaconLeadUs;
            _quietFromUs = 0;
            if (slot >= 0)
            {
                _responder.Words[ResponseFrame.SyncVarianceWord] = (ushort)(int)(varianceM2 * 10_000f);
                int restUs = untilBeaconUs - schedule.TurnaroundUs - (slot * schedule.SlotUs) - ResponseFrame.TailUs;
                if (_responder.Answer(slot, localTicks, networkTicks, schedule, restUs))
                {
                    Counts[(int)Counter.Rounds]++;
                    _lateness -= _lateness > 0 ? 1 : 0;
                    return true;
                }

                NoteLate();
            }

            Radio.ListenAt(localTicks + Ticks.FromMicroseconds(untilBeaconUs));
            return true;
        }

        /// <summary>A pause of the collector makes one response late. Many say that this board is slower than it measured, by up to twice.</summary>
        private void NoteLate()
        {
            _lateness += 4;
            if (_lateness > 24 && 2 * _addedPercent < SlownessPercent && SlownessPercent < Schedule.MaxSlownessPercent * 8 / 9)
            {
                int stepPercent = SlownessPercent / 8;
                _lateness = 0;
                _addedPercent += stepPercent;
                SlownessPercent += stepPercent;
            }
        }

        private void PollSurvey()
        {
            OwnRound survey = _survey!;
            if (!survey.Collector.Poll())
            {
                return;
            }

            Schedule schedule = Network.Schedule;
            _surveying = false;
            survey.WriteReport(_filter.Map);
            long reportTicks = Radio.Aim(Network.BeaconLocalTicks + Ticks.FromMicroseconds(schedule.ReportOffsetUs));
            if (!Radio.TransmitAt(survey.Report, reportTicks, 0))
            {
                Radio.Listen();
            }

            survey.Prepare(_siteIndex, _epoch, schedule);
        }

        private void Idle(long nowUs)
        {
            bool synchronised = _filter.Samples >= SamplesToAnswer && _filter.VarianceM2(Radio.Clock.ToLocalTicks(nowUs)) < MaxSyncVarianceM2;
            Counts[(int)Counter.SyncLosses] += _synchronised && !synchronised ? 1 : 0;
            _synchronised = synchronised;

            // After missed beacons there is no telling when it is quiet.
            long lostUs = _quietUntilUs + (2 * Network.Schedule.CellUs);
            if (nowUs > lostUs || Network.Epoch == 0)
            {
                if (!DoChore(nowUs, long.MaxValue))
                {
                    WatchBeacons(nowUs);
                }
            }
            else if (!DoChore(nowUs, _quietUntilUs))
            {
                _quietFromUs = lostUs;
            }
        }
    }
}
