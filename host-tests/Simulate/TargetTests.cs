using System.Text.Json;
using Twlas.Tests.Support;

namespace Twlas.Tests.Simulate;

/// <summary>The figures that the product promises, each from the command that the docs give for it.</summary>
public sealed class TargetTests
{
    [Theory]
    [InlineData("1")]
    [InlineData("2")]
    [InlineData("3")]
    public void Mode_2_follows_the_drone_through_two_wraps_of_every_clock(string seed)
    {
        JsonElement run = SimulateRun.Json("room", "--estimator", "mode2", "--seconds", "40", "--seed", seed);

        Assert.InRange(run.Number("fixes"), 370, 400);
        Assert.InRange(run.Number("position_rmse_m"), 0, 0.25);
        Assert.InRange(run.Number("clock_rmse_ns"), 0, 1);
        Assert.Empty(run.GetProperty("warnings").EnumerateArray());
    }

    [Fact]
    public void Mode_1_with_a_velocity_sensor_beats_Mode_2() =>
        Assert.InRange(Rmse("room", "mode1"), 0, 0.95 * Rmse("room", "mode2"));

    [Fact]
    public void In_the_field_Mode_2_is_far_better_than_assuming_rest() =>
        Assert.InRange(Rmse("field", "mode2"), 0, Rmse("field", "stationary") / 3);

    [SkippableFact]
    public void The_whole_stack_holds_on_the_path_and_range_errors_of_a_real_trolley()
    {
        Repository.Recording("cuhk-trolley/fast.csv");
        JsonElement run = SimulateRun.Json(Example("cuhk-trolley.json"), "--estimator", "stationary");

        // Even with each anchor's bias removed, the median error of least squares is 0.05 m; less would mean that the errors never reached the stamps.
        Assert.InRange(run.Number("tags.horizontal_rmse_m"), 0.05, 0.20);
        Assert.InRange(run.Number("fixes"), 1250, 1350);
    }

    [Theory]
    [InlineData("room-fast", 15)]
    [InlineData("floor-fast", 25)]
    public void The_fast_scenes_keep_their_rate_with_nothing_late(string scenario, double leastHz)
    {
        JsonElement run = SimulateRun.Json(scenario);

        Assert.InRange(run.Number("fix_rate_hz"), leastHz, 60);
        Assert.Equal(0, run.Number("late_transmissions_once_settled"));
    }

    [Fact]
    public void A_board_three_times_slower_still_gives_4_Hz() =>
        Assert.InRange(SimulateRun.Json("room-fast", "--cpu-scale", "3").Number("fix_rate_hz"), 4, 60);

    [Fact]
    public void The_tracker_gives_a_decimetre_a_usable_velocity_and_an_honest_region()
    {
        JsonElement run = SimulateRun.Json("room");

        Assert.InRange(run.Number("position_rmse_m"), 0, 0.10);
        Assert.InRange(run.Number("velocity_rmse_mps"), 0, 0.9);
        Assert.InRange(run.Number("clock_rmse_ns"), 0, 0.5);
        Assert.InRange(run.Number("tags.share_inside_95"), 0.90, 0.99);
    }

    [Fact]
    public void Half_a_metre_of_sync_error_costs_the_tracker_under_a_tenth() =>
        Assert.InRange(Rmse(Example("sync-error.json"), "tracked", "60"), 0, 1.1 * Rmse("room", "tracked", "60"));

    [Fact]
    public void Everyone_in_the_crowd_is_served_without_collisions()
    {
        JsonElement run = SimulateRun.Json("crowd");

        Assert.InRange(run.Number("fix_rate_hz"), 0.9, 1.1);
        Assert.Equal(0, run.Number("scheduled_collisions_once_settled"));
        Assert.InRange(run.Number("tags.position_rmse_m"), 0, 0.30);
        Assert.InRange(run.Number("listeners.position_rmse_m"), 0, 0.30);
    }

    [Fact]
    public void A_hostile_minute_gives_fixes_and_none_is_confidently_wrong()
    {
        JsonElement run = SimulateRun.Json("hostile", "--seconds", "60");

        Assert.InRange(run.Number("fixes"), 450, 600);
        Assert.InRange(run.Number("position_rmse_m"), 0, 0.25);
        Assert.Equal(0, run.Number("tags.confident_wrong_fixes"));
    }

    private static string Example(string name) => Path.Combine(Repository.Root, "scenarios", name);

    private static double Rmse(string scenario, string estimator, string seconds = "20") =>
        SimulateRun.Json(scenario, "--estimator", estimator, "--seconds", seconds).Number("position_rmse_m");
}
