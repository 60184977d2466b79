using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>How a tag gets its cells, keeps them, and asks for others.</summary>
    internal sealed partial class TagNode
    {
        private const int MaxPatienceUs = 30_000_000;

        /// <summary>A higher rate must be in reach with this to spare, or a tag on the edge between two would keep changing.</summary>
        private const int GainMarginUs = 250;

        private readonly Grant _grant = new();
        private readonly ComputeGauge _compute = new();
        private int _revision;
        private long _askAgainUs;
        private int _patienceUs = 250_000;
        private GrantStatus _reportedStatus;

        private void Follow(long nowUs)
        {
            _phase = Phase.Following;
            HeardUs = nowUs;
            Radio.Listen();
        }

        /// <summary>Returns whether the frame was a beacon.</summary>
        private bool OnFrame()
        {
            Radio radio = Radio;
            NetworkView network = Network;
            ushort[] words = radio.Frame;
            long localTicks = Ticks.Extend(radio.RxStamp, radio.Clock.LocalTicks);
            radio.Listen();
            if (Frame.Classify(words, radio.FrameBytes, Settings.Pan, Counts) != FrameType.Beacon || !network.Accept(words, localTicks))
            {
                return false;
            }

            long nowUs = HeardUs = Board.GetMicroseconds();
            _offsetTicks = network.BeaconNetworkTicks - localTicks;

            // The primary holds a silent tag's cells for longer than this before it gives them to another.
            if (network.Revision != _revision || (_grant.Cells != 0 && nowUs - _answeredUs > 1_000_000 + (2 * PeriodUs)))
            {
                _revision = network.Revision;
                _grant.Cells = 0;
                ResetJoinBackoff();
            }

            if (_grant.Cells == 0 && _grant.Status == GrantStatus.None && BeaconFrame.TryReadGrant(words, _grant))
            {
                OnGrant(nowUs);
            }

            if (_grant.Cells == 0)
            {
                // A grant is read only after asking: beacons repeat the last one, which may be out of date.
                _grant.Status = JoinWaitBeacons <= 0 && network.SiteKnown ? GrantStatus.None : _grant.Status;
                if (network.SiteKnown)
                {
                    TryJoin();
                }
            }
            else
            {
                ScheduleRound(nowUs);
                BeginRound();
            }

            return true;
        }

        private void OnGrant(long nowUs)
        {
            NetworkView network = Network;
            GrantStatus status = _grant.Status;
            _answeredUs = nowUs;

            // Each join costs a few rounds, so a tag grows ever less eager to ask for more.
            _askAgainUs = nowUs + _patienceUs;
            _patienceUs = _patienceUs < MaxPatienceUs / 2 ? _patienceUs * 2 : MaxPatienceUs;
            if (_grant.Cells == 0)
            {
                Counts[(int)Counter.ScheduleFull]++;
                JoinWaitBeacons = (2 * network.Schedule.CellsPerSecond) + NextRandom(2 * network.Schedule.CellsPerSecond);
            }
            else if (status != _reportedStatus && status != GrantStatus.Whole && Settings.RateMillihertz != 0)
            {
                Status.Message("rate_hz limited to " + CellPattern.Count(_grant.Cells) + (status == GrantStatus.LimitedBySpeed ? " by speed" : " by other tags"));
            }

            _reportedStatus = status;
            _paceNetworkTicks = 0;
            _listChanged = true;
            if (_epoch != network.Epoch)
            {
                _epoch = network.Epoch;
                _selector.Reset(network.Schedule.AnchorsPerRound, network.PrimaryIndex);
            }
        }

        /// <summary>Joins again when that may bring more cells, or when the tag cannot keep up with those it has.</summary>
        private void ReviewGrant(long nowUs)
        {
            Schedule schedule = Network.Schedule;
            int slotsUs = (schedule.AnchorsPerRound - 1) * schedule.SlotUs;
            int possibleHz = 1_000_000 / (slotsUs + _compute.TypicalUs);
            bool mayGain = _grant.Status == GrantStatus.LimitedByLoad
                || (_grant.Status == GrantStatus.LimitedBySpeed && 1_000_000 / (slotsUs + _compute.TypicalUs + GainMarginUs) > 1_000_000 / (slotsUs + Join.ComputeUs));
            if (possibleHz < CellPattern.Count(_grant.Cells) || (mayGain && nowUs >= _askAgainUs))
            {
                // The round already armed goes ahead; with no cells, the tag then turns to the beacons.
                Join.ComputeUs = _compute.TypicalUs;
                _grant.Cells = 0;
                ResetJoinBackoff();
            }
        }
    }
}
