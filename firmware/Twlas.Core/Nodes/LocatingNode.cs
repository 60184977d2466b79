using Twlas.Output;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>What tags and listeners share: solving a collected round and reporting it.</summary>
    internal abstract class LocatingNode : MemberNode
    {
        /// <summary>A round that was over this long ago, because the processor was held up, is dropped: its fix would be stale.</summary>
        protected const int StaleUs = 250_000;

        private const int VelocityLifeUs = 500_000;
        private const int ShortestStallUs = 250_000;

        protected readonly RoundCollector Collector;
        protected readonly FixWriter Writer;

        /// <summary>The wanted time between rounds; 0 for as fast as possible.</summary>
        protected readonly int PeriodUs;

        private readonly Positioner _positioner;
        private long _velocityUntilUs;
        private long _stalledUs = long.MaxValue;

        protected LocatingNode(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console, IOutputPort data)
            : base(settings, bus, board, console)
        {
            Collector = new RoundCollector(Radio, board, Counters, settings.Pan, Tally);
            Writer = FixWriter.Create(settings, data, board);
            PeriodUs = settings.RateMillihertz == 0 ? 0 : 1_000_000_000 / settings.RateMillihertz;
            _positioner = new Positioner(settings.Estimator, settings.Site);
        }

        public override Fix Fix => _positioner.Fix;

        public override void SetVelocity(float vxMps, float vyMps, float vzMps)
        {
            StampedRound round = Collector.Round;
            round.VxMmPerSecond = (int)(vxMps * 1000f);
            round.VyMmPerSecond = (int)(vyMps * 1000f);
            round.VzMmPerSecond = (int)(vzMps * 1000f);
            _velocityUntilUs = Board.GetMicroseconds() + VelocityLifeUs;
        }

        /// <summary>Solves and reports the collector's round, whose instant is given on the other two clocks.</summary>
        protected void Conclude(long roughNetworkTicks, long boardUs)
        {
            Solve(Network.Epoch, roughNetworkTicks, boardUs);
            Fix fix = _positioner.Fix;
            Collector.Book(fix.Outcome <= FixStatus.Coasting ? fix.Estimate.RejectedMask : 0);
        }

        /// <summary>
        /// For whenever no round is under way. If rounds have stopped, it concludes empty ones, so that the
        /// last position coasts and then ends instead of going stale.
        /// </summary>
        protected void KeepReporting(long nowUs)
        {
            if (nowUs > _stalledUs)
            {
                Fix fix = _positioner.Fix;
                StampedRound round = Collector.Round;
                round.Count = 0;
                round.RequestLocalTicks = Radio.Clock.ToLocalTicks(nowUs);
                Solve(fix.NetworkEpoch, fix.NetworkTicks + Ticks.FromMicroseconds(nowUs - fix.BoardUs), nowUs);
            }

            Writer.Service(nowUs);
            Counts[(int)Counter.SkippedOutputs] = Writer.SkippedRounds;
        }

        /// <summary>Does one chore that would be over by this time, and returns whether it did.</summary>
        protected bool DoLocatingChore(long nowUs, long untilUs)
        {
            if (nowUs >= Health.DueUs && untilUs - nowUs > 20 * SlownessPercent)
            {
                Collector.Settle();
            }

            return DoChore(nowUs, untilUs);
        }

        private void Solve(int networkEpoch, long roughNetworkTicks, long boardUs)
        {
            StampedRound round = Collector.Round;
            round.RoughNetworkTicks = roughNetworkTicks;
            round.NetworkEpoch = networkEpoch;
            round.LocalEpoch = Radio.Epoch;
            round.HasVelocity = boardUs < _velocityUntilUs;
            _positioner.Solve(round);
            Fix fix = _positioner.Fix;
            fix.BoardUs = boardUs;
            if (fix.Outcome <= FixStatus.Coasting)
            {
                Counts[(int)Counter.Fixes]++;
            }

            Writer.Write(fix, round);
            _stalledUs = boardUs + (PeriodUs + (PeriodUs >> 1) + ShortestStallUs + Network.Schedule.CellUs);
        }
    }
}
