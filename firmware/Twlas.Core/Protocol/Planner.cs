namespace Twlas.Protocol
{
    /// <summary>
    /// The primary's share-out of cells. A join is served from the free cells, disturbing nobody, where that
    /// is possible. A new plan ends every grant, so that all tags join again; it is made when a slower node
    /// appears, when another cell length serves the tags better, or when tags with <c>rate_hz=max</c> must
    /// give up air time or can take more.
    /// </summary>
    internal sealed partial class Planner
    {
        private const int MaxLeases = Schedule.MaxCellsPerSecond + 4;

        public readonly Schedule Schedule = new();

        /// <summary>The answer to the latest join; beacons repeat it until the next.</summary>
        public readonly Grant Grant = new();
        public long FreeCells;

        /// <summary>Set when schedule or grant has changed, for the primary to clear once it has announced that.</summary>
        public bool HasNews;

        private readonly Lease[] _leases = new Lease[MaxLeases];
        private readonly Lease?[] _owners = new Lease?[Schedule.MaxCellsPerSecond];
        private readonly int[] _counters;
        private readonly int _fixedSlotUs;
        private readonly int _fixedTurnaroundUs;
        private int _count;
        private int _expiryCursor;
        private int _anchorSlownessPercent;

        public Planner(int anchorsPerRound, bool survey, int fixedSlotUs, int fixedTurnaroundUs, Counters counters)
        {
            Schedule.AnchorsPerRound = anchorsPerRound;
            Schedule.Survey = survey;
            _fixedSlotUs = fixedSlotUs;
            _fixedTurnaroundUs = fixedTurnaroundUs;
            _counters = counters.Values;
            for (int i = 0; i < MaxLeases; i++)
            {
                _leases[i] = new Lease();
            }
        }

        /// <summary>Starts a network with no tags, at the primary's own speed.</summary>
        public void Start(int slownessPercent)
        {
            _count = 0;
            Grant.TagId = 0;
            _anchorSlownessPercent = slownessPercent > _anchorSlownessPercent ? slownessPercent : _anchorSlownessPercent;
            Replan(0);
        }

        public void Admit(Join join, long nowUs)
        {
            if (!join.IsTag)
            {
                _anchorSlownessPercent = join.SlownessPercent > _anchorSlownessPercent ? join.SlownessPercent : _anchorSlownessPercent;
                if (join.SlownessPercent > Schedule.SlownessPercent)
                {
                    Replan(nowUs);
                }

                return;
            }

            _counters[(int)Counter.Joins]++;
            Lease? lease = Schedule.Survey ? null : Enrol(join, nowUs);
            GrantStatus status = GrantStatus.ScheduleFull;
            if (lease != null)
            {
                status = Allocate(lease);
                if (join.SlownessPercent > Schedule.SlownessPercent || WouldGainFromReplan(status))
                {
                    Replan(nowUs);
                    status = Allocate(lease);
                }
            }

            Grant.TagId = join.Id;
            Grant.Nonce = join.Nonce;
            Grant.Status = status;
            Grant.Cells = lease == null ? 0 : lease.Cells;
            HasNews = true;
            if (status == GrantStatus.ScheduleFull)
            {
                _counters[(int)Counter.ScheduleFull]++;
                if (lease != null)
                {
                    // Gone at the next sweep, so that it is not counted as demand.
                    lease.HeardUs = long.MinValue / 2;
                    lease.Superseded = true;
                }
            }
        }

        /// <summary>Renews the lease on the cell in which a request was heard. Returns it if the sender is its owner.</summary>
        public Lease? Renew(int cellIndex, int tagId, int nonce, long nowUs)
        {
            Lease? lease = _owners[cellIndex];
            if (lease == null || lease.Id != tagId || lease.Nonce != nonce)
            {
                return null;
            }

            lease.HeardUs = nowUs;
            return lease;
        }

        /// <summary>Call when a superseded tag is heard again. Both tags keep their cells.</summary>
        public void MarkDuplicates(int tagId)
        {
            _counters[(int)Counter.DuplicateIds]++;
            for (int i = 0; i < _count; i++)
            {
                if (_leases[i].Id == tagId)
                {
                    _leases[i].Duplicate = true;
                    _leases[i].Superseded = false;
                }
            }
        }

        /// <summary>Looks at one lease, and frees its cells if the tag has gone. Tags give up theirs sooner than this.</summary>
        public void Sweep(long nowUs)
        {
            if (_count == 0)
            {
                return;
            }

            int index = _expiryCursor = (_expiryCursor + 1) % _count;
            Lease lease = _leases[index];
            int periodMs = lease.RateMillihertz == 0 ? 0 : 1_000_000 / lease.RateMillihertz;
            if (nowUs - lease.HeardUs < (3000L + (3 * periodMs)) * 1000)
            {
                return;
            }

            if (Grant.TagId == lease.Id)
            {
                // Beacons must stop repeating a grant that has ended.
                Grant.TagId = 0;
                HasNews = true;
            }

            bool mattered = !lease.Superseded;
            Release(lease);
            _leases[index] = _leases[--_count];
            _leases[_count] = lease;
            Served(Schedule.CellsPerSecond);
            if ((mattered && _greedyTags != 0) || (lease.SlownessPercent > _anchorSlownessPercent + 10 && NeededSlowness() + 10 < Schedule.SlownessPercent))
            {
                Replan(nowUs);
            }
        }

        private Lease? Enrol(Join join, long nowUs)
        {
            Lease? found = null;
            for (int i = 0; i < _count; i++)
            {
                Lease lease = _leases[i];
                if (lease.Id == join.Id)
                {
                    found = lease.Nonce == join.Nonce ? lease : found;
                    lease.Superseded = lease.Nonce != join.Nonce && !lease.Duplicate;
                }
            }

            if (found == null)
            {
                if (_count == MaxLeases)
                {
                    return null;
                }

                found = _leases[_count++];
                found.Id = join.Id;
                found.Nonce = join.Nonce;
                found.Cells = 0;
                found.Superseded = false;
                found.Duplicate = false;
            }

            found.RateMillihertz = join.RateMillihertz;
            found.ComputeUs = join.ComputeUs;
            found.SlownessPercent = join.SlownessPercent;
            found.HeardUs = nowUs;
            return found;
        }

        private GrantStatus Allocate(Lease lease)
        {
            Release(lease);
            int cells = Schedule.CellsPerSecond;
            int possible = Demand(lease, cells);
            int wanted = possible;
            if (lease.RateMillihertz == 0)
            {
                // Leaving as much again as the fixed rates take keeps each new arrival from forcing a new plan.
                Served(cells);
                int spare = cells - _fixedCells;
                int share = (spare - (_fixedCells < spare / 2 ? _fixedCells : spare / 2)) / _greedyTags;
                wanted = share < 1 ? 1 : share < possible ? share : possible;
            }

            long chosen = lease.Cells = CellPattern.Choose(FreeCells, cells, wanted, Spacing(lease, cells));
            FreeCells &= ~chosen;
            for (int cell = 0; chosen != 0; cell++, chosen >>= 1)
            {
                _owners[cell] = (chosen & 1) != 0 ? lease : _owners[cell];
            }

            int given = CellPattern.Count(lease.Cells);
            return given == 0 ? GrantStatus.ScheduleFull
                : given < wanted ? GrantStatus.LimitedByLoad
                : lease.RateMillihertz == 0 || given * 1000 < lease.RateMillihertz ? GrantStatus.LimitedBySpeed
                : GrantStatus.Whole;
        }

        private void Release(Lease lease)
        {
            long cells = lease.Cells;
            FreeCells |= cells;
            lease.Cells = 0;
            for (int cell = 0; cells != 0; cell++, cells >>= 1)
            {
                _owners[cell] = (cells & 1) != 0 ? null : _owners[cell];
            }
        }
    }
}
