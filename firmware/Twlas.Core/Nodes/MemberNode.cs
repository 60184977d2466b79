using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>A node that follows a primary's beacons, and may speak to it in the join window.</summary>
    internal abstract class MemberNode : Node
    {
        private const int MaxBackoffBeacons = 48;

        protected readonly NetworkView Network;
        protected readonly Join Join = new();

        /// <summary>Beacons to let pass before the next join.</summary>
        protected int JoinWaitBeacons;

        private readonly ushort[] _joinFrame;
        private int _backoffBeacons;

        protected MemberNode(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console)
            : base(settings, bus, board, console)
        {
            Network = new NetworkView(settings.Site, Counters);
            _joinFrame = Frame.Create(FrameType.Join, JoinFrame.Bytes, settings.Pan, settings.Id);
        }

        /// <summary>Starts a series of joins. Nodes that all heard the same news should not all speak at once.</summary>
        protected void ResetJoinBackoff()
        {
            _backoffBeacons = 2;
            JoinWaitBeacons = NextRandom(2);
        }

        /// <summary>
        /// Call after a beacon while there is something to tell the primary. It aims at a later cell, whose
        /// beacon is therefore lost: a node that is too slow for the schedule could not make this cell's window.
        /// </summary>
        protected void TryJoin()
        {
            if (JoinWaitBeacons-- > 0)
            {
                return;
            }

            // The answer comes in the next beacon; two more allow for loss.
            JoinWaitBeacons = 2 + NextRandom(_backoffBeacons);
            _backoffBeacons = _backoffBeacons < MaxBackoffBeacons / 2 ? _backoffBeacons * 2 : MaxBackoffBeacons;
            Join.SlownessPercent = SlownessPercent;
            JoinFrame.Write(_joinFrame, Join);
            long offsetTicks = Network.BeaconNetworkTicks - Network.BeaconLocalTicks;
            long readyTicks = Radio.Clock.ToLocalTicks(Board.GetMicroseconds() + (46 * SlownessPercent));
            long cellTicks = Network.Schedule.NextStart(readyTicks + offsetTicks, ~Schedule.OwnRoundCells);
            long joinTicks = Radio.Aim(cellTicks - offsetTicks + (Schedule.JoinOffsetUs * Ticks.PerMillisecond / 1000));
            Counts[(int)Counter.Joins]++;
            if (!Radio.TransmitAt(_joinFrame, joinTicks, 0))
            {
                Radio.Listen();
            }
        }

        /// <summary>For a node that is waiting for a beacon.</summary>
        protected void WatchBeacons(long nowUs)
        {
            int cellUs = Network.Epoch == 0 ? 100_000 : Network.Schedule.CellUs;
            WatchSilence(nowUs, 5 * cellUs, 600_000 + (6 * cellUs));
        }
    }
}
