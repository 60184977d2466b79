namespace Twlas.Protocol
{
    /// <summary>When a new plan is worth making, and how long its cells are.</summary>
    internal sealed partial class Planner
    {
        /// <summary>Boards of one kind measure themselves a little differently; that should not cost a new plan.</summary>
        private const int SlownessHeadroomPercent = 1;

        private int _maxCellsPerSecond;

        // What the tags would take from one candidate plan; see Served.
        private int _fixedCells;
        private int _greedyTags;
        private int _liveTags;

        /// <summary>Ends every grant, and sizes the cells afresh.</summary>
        public void Replan(long nowUs)
        {
            Schedule schedule = Schedule;
            int slowness = NeededSlowness() * (100 + SlownessHeadroomPercent) / 100;
            int shortestCellUs = SlotTimes.Apply(schedule, slowness < Schedule.MaxSlownessPercent ? slowness : Schedule.MaxSlownessPercent, _fixedSlotUs, _fixedTurnaroundUs);
            int most = 1_000_000 / shortestCellUs;
            _maxCellsPerSecond = most < 1 ? 1 : most < Schedule.MaxCellsPerSecond ? most : Schedule.MaxCellsPerSecond;
            for (int i = 0; i < _count; i++)
            {
                Lease lease = _leases[i];
                lease.Cells = 0;
                lease.HeardUs = lease.Superseded ? lease.HeardUs : nowUs;
            }

            for (int cell = 0; cell < _owners.Length; cell++)
            {
                _owners[cell] = null;
            }

            schedule.CellsPerSecond = BestCellsPerSecond();
            schedule.Generation = (schedule.Generation + 1) & 0xFF;
            schedule.Derive();
            FreeCells = (1L << schedule.CellsPerSecond) - 1;
            Grant.TagId = 0;
            HasNews = true;
            _counters[(int)Counter.Replans]++;
        }

        private bool WouldGainFromReplan(GrantStatus status)
        {
            // Beyond the first few tags the cell length is as short as it gets, and a served tag changes nothing.
            if (status == GrantStatus.Whole && _count > 2)
            {
                return false;
            }

            int best = BestCellsPerSecond();
            int servedByBest = Served(best);
            int served = Served(Schedule.CellsPerSecond);
            if (best != Schedule.CellsPerSecond && (servedByBest > served || _liveTags == 1))
            {
                return true;
            }

            // Short of cells: take them back from a greedy tag, or from the ghost of a restarted one.
            for (int i = 0; i < _count && status >= GrantStatus.LimitedByLoad; i++)
            {
                Lease holder = _leases[i];
                if ((holder.Superseded || holder.RateMillihertz == 0)
                    && CellPattern.Count(holder.Cells) > 1 + (holder.Superseded || _fixedCells > Schedule.CellsPerSecond ? 0 : (Schedule.CellsPerSecond - _fixedCells) / _greedyTags))
                {
                    return true;
                }
            }

            return false;
        }

        private int NeededSlowness()
        {
            int slowness = _anchorSlownessPercent;
            for (int i = 0; i < _count; i++)
            {
                slowness = _leases[i].SlownessPercent > slowness ? _leases[i].SlownessPercent : slowness;
            }

            return slowness;
        }

        /// <summary>The shortest cells, or those that divide the busiest tag's period evenly if that serves as many rounds.</summary>
        private int BestCellsPerSecond()
        {
            int fastestMillihertz = 0;
            for (int i = 0; i < _count; i++)
            {
                Lease lease = _leases[i];
                int millihertz = 1_000_000_000 / BusyUs(lease);
                millihertz = lease.RateMillihertz != 0 && lease.RateMillihertz < millihertz ? lease.RateMillihertz : millihertz;
                fastestMillihertz = millihertz > fastestMillihertz && !lease.Superseded ? millihertz : fastestMillihertz;
            }

            int most = _maxCellsPerSecond;
            int rounds = fastestMillihertz / 1000;
            int even = rounds < 1 || rounds > most ? most : most / rounds * rounds;
            return Served(even) >= Served(most) ? even : most;
        }

        /// <summary>Rounds a second that the tags would get from this many cells.</summary>
        private int Served(int cellsPerSecond)
        {
            int total = 0;
            _fixedCells = _greedyTags = _liveTags = 0;
            for (int i = 0; i < _count; i++)
            {
                Lease lease = _leases[i];
                if (!lease.Superseded)
                {
                    int demand = Demand(lease, cellsPerSecond);
                    total += demand;
                    _liveTags++;
                    _greedyTags += lease.RateMillihertz == 0 ? 1 : 0;
                    _fixedCells += lease.RateMillihertz == 0 ? 0 : demand;
                }
            }

            return total < cellsPerSecond ? total : cellsPerSecond;
        }

        private int Demand(Lease lease, int cellsPerSecond)
        {
            int possible = cellsPerSecond / Spacing(lease, cellsPerSecond);
            int asked = (lease.RateMillihertz + 999) / 1000;
            return asked != 0 && asked < possible ? asked : possible;
        }

        private int Spacing(Lease lease, int cellsPerSecond)
        {
            int spacing = ((BusyUs(lease) * cellsPerSecond) + 999_999) / 1_000_000;
            return spacing < cellsPerSecond ? spacing : cellsPerSecond;
        }

        /// <summary>The tag arms its next request before it solves, so the wait for the first response costs it nothing.</summary>
        private int BusyUs(Lease lease) => 1 + lease.ComputeUs + ((Schedule.AnchorsPerRound - 1) * Schedule.SlotUs);
    }
}
