using System.Numerics;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Tests.Protocol;

public class PlannerTests
{
    private const int Max = 0;

    private readonly Counters _counters = new();

    /// <summary>Fixed at 2 ms slots and a 5 ms turnaround, so that a cell lasts 22 to 25 ms whatever the firmware's speed.</summary>
    private readonly Planner _planner;

    public PlannerTests()
    {
        _planner = new Planner(8, survey: false, fixedSlotUs: 2000, fixedTurnaroundUs: 5000, _counters);
        _planner.Start(100);
    }

    private int CellsPerSecond => _planner.Schedule.CellsPerSecond;

    [Fact]
    public void A_lone_tag_gets_evenly_spaced_cells()
    {
        long cells = Ask(1, 10_000).Cells;

        Assert.Equal(40, CellsPerSecond);
        Assert.Equal(0x11_1111_1111, cells);
    }

    [Fact]
    public void The_cell_stretches_to_fit_a_tag_that_wants_the_most()
    {
        // Seven slots and 21 ms of work are 35 ms: 28 rounds a second, where every second short cell would give 21.
        Grant grant = Ask(1, Max, computeUs: 21_000);

        Assert.Equal((28, 28), (CellsPerSecond, BitOperations.PopCount((ulong)grant.Cells)));
    }

    [Fact]
    public void Tags_fill_the_schedule_without_overlap_or_a_new_plan_and_the_next_is_refused()
    {
        int generation = _planner.Schedule.Generation;
        long taken = 0;
        for (int id = 1; id <= CellsPerSecond; id++)
        {
            Grant grant = Ask(id, 1000);
            Assert.Equal((GrantStatus.Whole, 0L), (grant.Status, grant.Cells & taken));
            taken |= grant.Cells;
        }

        Assert.Equal(generation, _planner.Schedule.Generation);
        Assert.Equal(GrantStatus.ScheduleFull, Ask(99, 1000).Status);
        Assert.Equal(1, _counters.Values[(int)Counter.ScheduleFull]);
    }

    [Fact]
    public void A_departed_tags_cell_is_reused_and_a_present_ones_is_not()
    {
        long first = Ask(1, 1000).Cells;
        long second = Ask(2, 1000).Cells;
        for (long nowUs = 0; nowUs < 8_000_000; nowUs += 500_000)
        {
            Assert.NotNull(_planner.Renew(BitOperations.TrailingZeroCount(first), 1, 1, nowUs));
            _planner.Sweep(nowUs);
        }

        Assert.Equal(second, Ask(3, 1000).Cells);
    }

    [Fact]
    public void Asking_again_gives_the_same_cells() => Assert.Equal(Ask(1, 5000).Cells, Ask(1, 5000).Cells);

    [Fact]
    public void A_greedy_tag_makes_room_for_a_newcomer()
    {
        Ask(1, Max);

        Grant newcomer = Ask(2, 5000);
        Grant greedy = Ask(1, Max);

        Assert.Equal(GrantStatus.Whole, newcomer.Status);
        Assert.Equal(0, newcomer.Cells & greedy.Cells);
        Assert.InRange(BitOperations.PopCount((ulong)greedy.Cells), 15, 28);
    }

    [Fact]
    public void A_greedy_tag_that_restarts_gets_its_cells_back_at_once() => Assert.Equal(Ask(1, Max).Cells, Ask(1, Max, nonce: 2).Cells);

    [Fact]
    public void A_slower_anchor_lengthens_automatic_times_but_not_fixed_ones()
    {
        Planner automatic = new(8, survey: false, fixedSlotUs: 0, fixedTurnaroundUs: 0, _counters);
        automatic.Start(100);
        int slotUs = automatic.Schedule.SlotUs;

        automatic.Admit(new Join { Id = 2, SlownessPercent = 300 }, 0);
        _planner.Admit(new Join { Id = 2, SlownessPercent = 300 }, 0);

        Assert.InRange(automatic.Schedule.SlotUs, 2.5 * slotUs, 3.1 * slotUs);
        Assert.Equal((2000, 5000), (_planner.Schedule.SlotUs, _planner.Schedule.TurnaroundUs));
    }

    [Fact]
    public void Chosen_cells_are_free_and_keep_their_distance_round_the_second()
    {
        Random random = new(3);
        for (int trial = 0; trial < 5000; trial++)
        {
            int cells = random.Next(1, 61);
            int spacing = random.Next(1, Math.Min(cells, 5) + 1);
            int wanted = random.Next(1, (cells / spacing) + 1);
            long all = (1L << cells) - 1;
            long free = trial % 4 == 0 ? all : (random.NextInt64() | random.NextInt64()) & all;

            long chosen = CellPattern.Choose(free, cells, wanted, spacing);

            int[] at = [.. Enumerable.Range(0, 64).Where(cell => (chosen >> cell & 1) != 0)];
            Assert.Equal(0, chosen & ~free);
            Assert.InRange(at.Length, free == all ? wanted : free == 0 ? 0 : 1, wanted);
            Assert.All(at.Zip([.. at.Skip(1), at.FirstOrDefault() + cells]), pair => Assert.True(pair.Second - pair.First >= spacing));
        }
    }

    [Theory]
    [InlineData(7_000, 0b0101, 7_000)]
    [InlineData(7_001, 0b0101, 7_500)]
    [InlineData(7_501, 0b0101, 8_000)]
    [InlineData(7_999, 0b1000, 8_750)]
    public void The_next_cell_is_found_across_the_second(long fromMs, long mask, long expectedMs)
    {
        Schedule schedule = new() { CellsPerSecond = 4 };
        schedule.Derive();

        Assert.Equal(expectedMs * Ticks.PerMillisecond, schedule.NextStart(fromMs * Ticks.PerMillisecond, mask));
    }

    private Grant Ask(int id, int rateMillihertz, int computeUs = 21_000, int nonce = 1)
    {
        _planner.Admit(new Join { Id = id, Nonce = nonce, IsTag = true, SlownessPercent = 100, RateMillihertz = rateMillihertz, ComputeUs = computeUs }, 0);
        Assert.Equal(id, _planner.Grant.TagId);
        return new Grant { Status = _planner.Grant.Status, Cells = _planner.Grant.Cells };
    }
}
