using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>
    /// The primary anchor: its radio's count is network time. In each cell it sends the beacon, listens for a
    /// join and the request, answers like any anchor, and then has the rest of the cell for planning.
    /// </summary>
    internal sealed class PrimaryNode : Node
    {
        /// <summary>With no round on the air for this long, listeners need one from the primary.</summary>
        private const int OwnRoundAfterUs = 80_000;

        /// <summary>Long enough for anchors to learn a full site, synchronise and answer a few own rounds.</summary>
        private const int SilentCellsBeforeReset = 32;

        /// <summary>Arming a beacon on the nominal board, in hundreds of microseconds: multiply by the slowness.</summary>
        private const int ArmingTime = 44;

        private readonly Planner _planner;
        private readonly Schedule _schedule;
        private readonly BeaconWriter _beacon;
        private readonly Responder _responder;
        private readonly OwnRound _ownRound;
        private readonly SurveyLog? _surveyLog;
        private readonly ClockMap _sameClock = new();
        private readonly Join _join = new();
        private readonly int _siteIndex;
        private Phase _phase;
        private int _epoch;
        private long _cellTicks;
        private long _cellUs;
        private int _cellIndex;
        private long _deadlineUs;
        private long _roundHeardUs;
        private int _silentCells;
        private bool _ownsCell;
        private bool _hasJoin;

        public PrimaryNode(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console)
            : base(settings, bus, board, console)
        {
            Site site = settings.Site;
            _siteIndex = site.IndexOf(settings.Id);
            int perRound = site.Count < settings.AnchorsPerRound ? site.Count : settings.AnchorsPerRound;
            _planner = new Planner(perRound, settings.Survey, settings.SlotUs, settings.TurnaroundUs, Counters);
            _schedule = _planner.Schedule;
            _beacon = new BeaconWriter(settings.Pan, settings.Id, site);
            _responder = new Responder(Radio, _sameClock, settings.Pan, settings.Id);
            Frame.WritePosition(_responder.Words, ResponseFrame.PositionWord, site.Anchors[_siteIndex]);
            _ownRound = new OwnRound(Radio, new RoundCollector(Radio, board, Counters, settings.Pan, Tally), site, settings.Pan, settings.Id, settings.AntennaDelayTicks);
            _surveyLog = settings.Survey ? new SurveyLog(Status, site) : null;
        }

        private enum Phase
        {
            /// <summary>The beacon is armed.</summary>
            Resting,
            Listening,
            Responding,
            Collecting,
        }

        public override NodeState State => NodeState.Running;

        public override void Poll()
        {
            if (!Radio.IsUp)
            {
                PollBringUp(Board.GetMicroseconds());
            }
            else if (_phase == Phase.Listening)
            {
                if (Radio.Poll())
                {
                    OnFrame();
                }
                else if (Board.GetMicroseconds() > _deadlineUs)
                {
                    EndCell();
                }
            }
            else if (_phase == Phase.Collecting)
            {
                PollOwnRound();
            }
            else
            {
                long nowUs = Board.GetMicroseconds();
                if (nowUs >= _deadlineUs)
                {
                    OnTransmitted(nowUs);
                }
                else if (_phase == Phase.Resting && (_surveyLog == null || !_surveyLog.PrintNext()))
                {
                    _ownRound.Collector.Settle();
                    DoChore(nowUs, _deadlineUs);
                }
            }
        }

        protected override void OnRadioUp(long nowUs)
        {
            // Network time has jumped. The epoch says so; it is never 0, and never the last one.
            _epoch = 1 + ((_epoch + NextRandom(0xFFFE)) % 0xFFFF);
            _silentCells = 0;
            _hasJoin = false;
            _planner.Start(SlownessPercent);
            ArmBeacon();
        }

        /// <summary>The beacon or the response has had time to leave.</summary>
        private void OnTransmitted(long nowUs)
        {
            Schedule schedule = _schedule;
            if (_phase == Phase.Responding)
            {
                if (_deadlineUs != 0 && !Radio.PollSent() && nowUs < _deadlineUs + 1000)
                {
                    return;
                }

                if (_surveyLog != null)
                {
                    Radio.ListenAt(_cellTicks + Ticks.FromMicroseconds(schedule.ReportOffsetUs - 1000));
                    Listen(schedule.ReportOffsetUs);
                }
                else
                {
                    EndCell();
                }
            }
            else if (!_ownsCell || nowUs - _deadlineUs > 4 * SlownessPercent)
            {
                // An own round is left out when planning or a chore has run into its cell.
                Listen(_surveyLog != null ? schedule.ReportOffsetUs : schedule.RequestOffsetUs);
            }
            else if (_ownRound.Begin(_cellTicks, schedule))
            {
                // The next beacon matters more than the last responses; the rotation brings their turn.
                long latestUs = _cellUs + (schedule.CellUs - ((ArmingTime + 15) * SlownessPercent));
                RoundCollector collector = _ownRound.Collector;
                while (collector.DeadlineUs > latestUs && collector.SlotCount > 1)
                {
                    collector.DropLastSlot(schedule);
                }

                _phase = Phase.Collecting;
            }
            else
            {
                EndCell();
            }
        }

        private void Listen(int lastMarkerUs)
        {
            _phase = Phase.Listening;
            _deadlineUs = _cellUs + (lastMarkerUs + Schedule.RequestToleranceUs + _schedule.GraceUs);
        }

        private void OnFrame()
        {
            Radio radio = Radio;
            ushort[] words = radio.Frame;
            FrameType type = Frame.Classify(words, radio.FrameBytes, Settings.Pan, Counts);
            if (type == FrameType.Request && OnRequest(words))
            {
                return;
            }

            radio.Listen();
            if (type == FrameType.Join || (type == FrameType.Report && _surveyLog != null))
            {
                _silentCells = 0;
                bool sound = type == FrameType.Join ? JoinFrame.TryRead(words, _join) : _surveyLog!.Take(words);
                _hasJoin |= sound && type == FrameType.Join;
                Counts[(int)Counter.MalformedFrames] += sound ? 0 : 1;
            }
            else if (type != FrameType.None && _surveyLog == null)
            {
                Counts[(int)Counter.StaleFrames]++;
            }

            // Only long after the request's time, or one that is just arriving would be lost.
            if (Board.GetMicroseconds() > _deadlineUs + _schedule.TurnaroundUs)
            {
                EndCell();
            }
        }

        private bool OnRequest(ushort[] request)
        {
            const long ToleranceTicks = Schedule.RequestToleranceUs * Ticks.PerMillisecond / 1000;
            Schedule schedule = _schedule;
            long ticks = Ticks.Extend(Radio.RxStamp, _cellTicks);
            long errorTicks = ticks - _cellTicks - schedule.RequestOffsetTicks;
            if (errorTicks > ToleranceTicks || errorTicks < -ToleranceTicks || !RequestFrame.IsCurrent(request, _epoch, schedule))
            {
                return false;
            }

            _silentCells = 0;
            _roundHeardUs = _cellUs;
            int tagId = Frame.SourceId(request);
            Lease? lease = _planner.Renew(_cellIndex, tagId, request[RequestFrame.NonceWord], _cellUs);
            int slot = RequestFrame.SlotOf(request, _siteIndex);
            _responder.Words[Frame.TypeWord] = (ushort)((int)FrameType.Response | (lease != null && lease.Duplicate ? ResponseFrame.DuplicateIdFlag : 0));
            _phase = Phase.Responding;
            _deadlineUs = 0;
            if (slot >= 0 && _responder.Answer(slot, ticks, ticks, schedule, Radio.ThenIdle))
            {
                Counts[(int)Counter.Rounds]++;
                _deadlineUs = Radio.Clock.ToBoardUs(_responder.TransmitLocalTicks) + ResponseFrame.TailUs;
            }

            if (lease == null)
            {
                // A tag that went unheard for too long is using cells that are no longer its own. Only a new plan can tell it so.
                if (_surveyLog == null)
                {
                    _planner.Replan(_cellUs);
                }
            }
            else if (lease.Superseded)
            {
                _planner.MarkDuplicates(tagId);
                Status.Message("duplicate id " + tagId);
            }

            return true;
        }

        private void PollOwnRound()
        {
            RoundCollector collector = _ownRound.Collector;
            if (!collector.Poll())
            {
                return;
            }

            collector.Book(0);
            if (collector.HeardSlots != 0)
            {
                _silentCells = 0;
            }

            if (_surveyLog != null)
            {
                _ownRound.WriteReport(_sameClock);
                _surveyLog.Take(_ownRound.Report);
            }

            EndCell();
        }

        private void EndCell()
        {
            // Anchors answer own rounds, so a long silence means that nobody is there or that this radio is at fault.
            if (++_silentCells > SilentCellsBeforeReset || !Radio.IsUp)
            {
                Radio.IsUp = false;
                return;
            }

            if (_hasJoin)
            {
                _hasJoin = false;
                _planner.Admit(_join, _cellUs);
            }
            else if (!_ownsCell)
            {
                _planner.Sweep(_cellUs);
            }

            ArmBeacon();
        }

        private void ArmBeacon()
        {
            Schedule schedule = _schedule;
            Radio radio = Radio;
            if (_planner.HasNews)
            {
                // News takes the anchors longer to read, so no own round may follow it closely.
                _roundHeardUs = _cellUs + schedule.CellUs;
                _planner.HasNews = false;
                _beacon.Announce(_epoch, schedule, _planner.Grant);
            }

            long readyTicks = radio.Clock.ToLocalTicks(Board.GetMicroseconds() + (ArmingTime * SlownessPercent));
            long startTicks = schedule.NextStart(readyTicks, -1);
            _cellTicks = radio.Aim(startTicks);
            _beacon.Stamp(_cellTicks);
            if (radio.TransmitAt(_beacon.Words, _cellTicks, 0))
            {
                Counts[(int)Counter.Beacons]++;
            }

            _phase = Phase.Resting;
            _cellUs = radio.Clock.ToBoardUs(startTicks);
            _cellIndex = (int)(startTicks % Ticks.PerSecond / schedule.CellTicks);
            _ownsCell = _surveyLog != null ? schedule.CellAt(startTicks) % Settings.Site.Count == _siteIndex : IsSpare();

            // An own round must let the beacon finish. Otherwise polling starts early, to catch a join at once.
            _deadlineUs = _cellUs + (_ownsCell ? 300 : 0);
            if (_ownsCell)
            {
                _ownRound.Prepare(_siteIndex, _epoch, schedule);
            }
        }

        private bool IsSpare() =>
            (Schedule.OwnRoundCells >> _cellIndex & 1) != 0 && _cellUs - _roundHeardUs > OwnRoundAfterUs + _schedule.CellUs
            && ((_planner.FreeCells >> _cellIndex & 1) != 0 || _silentCells > SilentCellsBeforeReset / 2);
    }
}
