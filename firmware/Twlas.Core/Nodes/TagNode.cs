using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>
    /// A tag. Once it has been granted cells it needs no beacons: its own rounds keep its time. It arms the
    /// next request before solving the last round, so the radio sends and waits while the processor works.
    /// A round with no response at all sends it back to the beacons to see what has changed.
    /// </summary>
    internal sealed partial class TagNode : LocatingNode
    {
        /// <summary>Crystals part by up to 60 us in this time; after longer, a beacon must set the time again.</summary>
        private const int BlindUs = 1_500_000;
        private const int ChooseEveryUs = 1_000_000;

        // On the nominal board, in hundreds of microseconds: multiply by the slowness.
        private const int ArmingTime = 46;
        private const int CollectingLead = 15;
        private const int FirstComputeGuess = 260;
        private const int PickTimePerAnchor = 3;
        private const int WakingTime = 450;

        private readonly ushort[] _request;
        private readonly AnchorSelector _selector;
        private Phase _phase;
        private int _epoch;
        private bool _listChanged;

        /// <summary>Network time less local time, to some microseconds: enough to aim a request.</summary>
        private long _offsetTicks;
        private long _requestLocalTicks;
        private long _requestUs;
        private long _answeredUs;

        /// <summary>No round starts before this network time; it paces rates that are not whole.</summary>
        private long _paceNetworkTicks;
        private long _wakeUs;
        private long _chooseDueUs;

        public TagNode(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console, IOutputPort data)
            : base(settings, bus, board, console, data)
        {
            _request = Frame.Create(FrameType.Request, RequestFrame.Bytes, settings.Pan, settings.Id);
            _selector = new AnchorSelector(settings.Site, Tally!, settings.Estimator.HasHeight);
            _grant.TagId = settings.Id;
            Join.IsTag = true;
            Join.RateMillihertz = settings.RateMillihertz;
        }

        private enum Phase
        {
            /// <summary>Listening to beacons: for the site, a grant, or the time.</summary>
            Following,

            /// <summary>The request is armed.</summary>
            Waiting,
            Collecting,

            /// <summary>The next round is far off, and the radio is idle.</summary>
            Resting,
        }

        public override NodeState State => _grant.Cells != 0 ? NodeState.Running : Network.SiteKnown ? NodeState.Joining : NodeState.Searching;

        public override void Poll()
        {
            if (_phase == Phase.Collecting && Radio.IsUp)
            {
                if (Collector.Poll())
                {
                    FinishRound();
                }

                return;
            }

            if (_phase == Phase.Following && Radio.IsUp && Radio.Poll() && OnFrame())
            {
                return;
            }

            long nowUs = Board.GetMicroseconds();
            if (!Radio.IsUp)
            {
                KeepReporting(nowUs);
                PollBringUp(nowUs);
            }
            else if (_phase == Phase.Waiting)
            {
                Wait(nowUs);
            }
            else
            {
                KeepReporting(nowUs);
                if (_phase == Phase.Resting)
                {
                    Rest(nowUs);
                }
                else if (!DoLocatingChore(nowUs, _grant.Cells == 0 || nowUs - HeardUs > 500_000 ? long.MaxValue : 0))
                {
                    WatchBeacons(nowUs);
                }
            }
        }

        protected override void OnRadioUp(long nowUs)
        {
            if (Join.ComputeUs == 0)
            {
                _grant.Nonce = Join.Nonce = NextRandom(0x10000);
                Join.ComputeUs = FirstComputeGuess * SlownessPercent;
            }

            Network.ForgetTime();
            Follow(nowUs);
        }

        /// <summary>Arms the request for the next cell that can be made, or rests if that is far off.</summary>
        private void ScheduleRound(long nowUs)
        {
            Radio radio = Radio;
            Schedule schedule = Network.Schedule;
            if (_listChanged)
            {
                RequestFrame.Write(_request, Join.Nonce, _epoch, schedule.Generation, _selector.Chosen, _selector.Count);
            }

            long earliestTicks = radio.Clock.ToLocalTicks(nowUs + (ArmingTime * SlownessPercent)) + _offsetTicks - schedule.RequestOffsetTicks;
            long cellTicks = schedule.NextStart(earliestTicks > _paceNetworkTicks ? earliestTicks : _paceNetworkTicks, _grant.Cells);
            _requestLocalTicks = radio.Aim(cellTicks + schedule.RequestOffsetTicks - _offsetTicks);
            _requestUs = radio.Clock.ToBoardUs(_requestLocalTicks);

            // Two beacons, in case one is lost, and a margin for a sleep timer that runs on an RC oscillator.
            long aheadUs = _requestUs - nowUs;
            long beaconLeadUs = (5 * schedule.CellUs / 2) + (aheadUs >> 7);
            if (aheadUs > (Settings.Sleep ? 2 * (beaconLeadUs + (WakingTime * SlownessPercent)) : BlindUs))
            {
                radio.Abort();
                _phase = Phase.Resting;
                _wakeUs = _requestUs - beaconLeadUs;
                return;
            }

            Frame.NextSequence(_request);
            if (radio.TransmitAt(_request, _requestLocalTicks, 0))
            {
                _phase = Phase.Waiting;
            }
            else
            {
                Follow(nowUs);
            }
        }

        /// <summary>Readies the collector for the armed request, once it is done with the round before.</summary>
        private void BeginRound()
        {
            if (_phase == Phase.Waiting)
            {
                if (_listChanged)
                {
                    _listChanged = false;
                    Collector.SetAnchors(_request, Network.Site);
                }

                Collector.Begin(_request[Frame.SequenceWord], _requestLocalTicks, _requestUs, Network.Schedule);
            }
        }

        private void Wait(long nowUs)
        {
            long firstResponseUs = _requestUs + Network.Schedule.TurnaroundUs;
            if (firstResponseUs - nowUs < CollectingLead * SlownessPercent)
            {
                _phase = Phase.Collecting;
            }
            else if (!DoTagChore(nowUs, firstResponseUs) && firstResponseUs - nowUs > 35 * SlownessPercent)
            {
                Writer.Service(nowUs);
            }
        }

        private void Rest(long nowUs)
        {
            long radioDueUs = _wakeUs - (WakingTime * SlownessPercent);
            if (nowUs >= _wakeUs)
            {
                Follow(nowUs);
            }
            else if (!DoTagChore(nowUs, _wakeUs) && Settings.Sleep && radioDueUs - nowUs > 20_000)
            {
                Counts[(int)Counter.Sleeps]++;
                Radio.Sleep();
                RestartRadio(radioDueUs, keepTrim: true);
                Board.Sleep(radioDueUs - Board.GetMicroseconds());
            }
        }

        private bool DoTagChore(long nowUs, long untilUs)
        {
            int anchors = Network.Site.Count;
            if (nowUs < _chooseDueUs || untilUs - nowUs < (25 + (PickTimePerAnchor * anchors)) * SlownessPercent)
            {
                return DoLocatingChore(nowUs, untilUs);
            }

            if (anchors <= _selector.Count)
            {
                _chooseDueUs = nowUs + (10 * ChooseEveryUs);
            }
            else if (!_selector.IsChoosing)
            {
                Collector.Settle();
                _selector.Begin(Fix);
            }
            else
            {
                _listChanged |= _selector.Step();
                _chooseDueUs = _selector.IsChoosing ? _chooseDueUs : nowUs + (ChooseEveryUs * 3 / 4);
            }

            return true;
        }

        private void FinishRound()
        {
            RoundCollector collector = Collector;
            StampedRound round = collector.Round;
            long roundUs = _requestUs;
            long roughNetworkTicks = _requestLocalTicks + _offsetTicks;
            long nowUs = Board.GetMicroseconds();
            if (nowUs - collector.DeadlineUs > StaleUs)
            {
                Follow(nowUs);
                return;
            }

            Counts[(int)Counter.Rounds]++;
            Pace(roughNetworkTicks, nowUs);
            if (round.Count == 0 || _grant.Cells == 0)
            {
                _phase = Phase.Following;
            }
            else
            {
                // A wild stamp must not move the next request into another tag's cell.
                StampedResponse first = round.Responses[0];
                long errorTicks = Ticks.Difference(first.ResponseTxNetworkStamp, first.ResponseRxLocalStamp + _offsetTicks);
                _offsetTicks += errorTicks < Ticks.PerMillisecond / 5 && errorTicks > -Ticks.PerMillisecond / 5 ? errorTicks : 0;
                _answeredUs = nowUs;
                ScheduleRound(nowUs);
            }

            Conclude(roughNetworkTicks, roundUs);
            if ((collector.Flags & ResponseFrame.DuplicateIdFlag) != 0)
            {
                Counts[(int)Counter.DuplicateIds]++;
            }

            long lastSlotUs = collector.DeadlineUs - Network.Schedule.GraceUs;
            bool whole = round.Count >= collector.SlotCount - 1;
            BeginRound();

            // Reading telemetry is left out of the measure: it is rarely long, and then costs one response, not a lower rate.
            nowUs = Board.GetMicroseconds();
            Writer.Service(nowUs);
            if (whole && _compute.Add((int)(nowUs - lastSlotUs)))
            {
                ReviewGrant(nowUs);
            }

            if (_phase == Phase.Following)
            {
                Follow(nowUs);
            }
            else if (_phase == Phase.Waiting && _requestUs + Network.Schedule.TurnaroundUs - nowUs < CollectingLead * SlownessPercent)
            {
                _phase = Phase.Collecting;
            }
        }

        /// <summary>Sets the earliest time for the next round.</summary>
        private void Pace(long roundNetworkTicks, long nowUs)
        {
            if (Settings.RateMillihertz % 1000 != 0)
            {
                // Its cells are for the next whole rate up. Using the first that is due gives the mean asked for.
                long periodTicks = Ticks.FromMicroseconds(PeriodUs);
                bool behind = roundNetworkTicks - _paceNetworkTicks > periodTicks + Ticks.PerSecond;
                _paceNetworkTicks = (behind ? roundNetworkTicks - Network.Schedule.CellTicks : _paceNetworkTicks) + periodTicks;
            }

            if (nowUs - Health.DueUs > 1_000_000 || nowUs - _chooseDueUs > 1_000_000)
            {
                // At its highest rate a tag has no slack: it leaves out a round to catch up on its chores.
                long skipTicks = roundNetworkTicks + (Network.Schedule.CellTicks * 3 / 2);
                _paceNetworkTicks = skipTicks > _paceNetworkTicks ? skipTicks : _paceNetworkTicks;
            }
        }
    }
}
