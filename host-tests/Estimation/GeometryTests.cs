using Twlas.Analysis;
using Twlas.Estimation;
using Twlas.Tests.Estimation.Support;
using Xunit.Abstractions;

namespace Twlas.Tests.Estimation;

/// <summary>Geometry that cannot give an answer is named; geometry that can, gives the right one.</summary>
public class GeometryTests(ITestOutputHelper output)
{
    private static readonly Vector3D Tag = new(3, 2.5, 1);

    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Too_few_anchors(Method method)
    {
        Assert.Equal(FixStatus.TooFewAnchors, Exact(Sites.Hall[..2], Tag, heightKnown: true).Solve(method).Status);
        Assert.Equal(FixStatus.TooFewAnchors, Exact(Sites.Hall[..3], Tag).Solve(method).Status);
        Assert.Equal(FixStatus.TooFewAnchors, Exact(Sites.Hall, Tag).CreateEstimator(method).Update(new Round()));
        AssertFound(Exact(Sites.Room[4..7], new(7, 3, 1), heightKnown: true), method);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Collinear_anchors(Method method)
    {
        Vector3D[] line = [.. Enumerable.Range(0, 5).Select(i => new Vector3D(3 * i, (7 * i) + (0.01 * (i % 2)), 2 + i))];
        Assert.Equal(FixStatus.CollinearAnchors, Exact(line, Tag).Solve(method, PlaneSide.Below).Status);
        Assert.Equal(FixStatus.CollinearAnchors, Exact(line, Tag, heightKnown: true).Solve(method).Status);
        Assert.Equal(FixStatus.CollinearAnchors, Exact([.. line.Select(_ => line[0])], Tag).Solve(method).Status);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Level_anchors_need_a_height_or_a_side(Method method)
    {
        Assert.Equal(FixStatus.CoplanarAnchors, Exact(Sites.Ceiling, Tag).Solve(method).Status);
        AssertFound(Exact(Sites.Ceiling, Tag, heightKnown: true), method);
        AssertFound(Exact(Sites.Ceiling, Tag), method, PlaneSide.Below);
        AssertFound(Exact(Sites.Ceiling, Tag with { Z = 7 }), method, PlaneSide.Above);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_sloping_roof_has_sides_and_a_wall_has_none(Method method)
    {
        Vector3D[] roof = [.. Sites.Ceiling.Select(anchor => anchor with { Z = 4 + (0.5 * anchor.X) })];
        Vector3D[] wall = [.. Sites.Ceiling.Select(anchor => new Vector3D(anchor.X, 0.5 * anchor.X, anchor.Y))];
        Assert.Equal(FixStatus.CoplanarAnchors, Exact(roof, Tag).Solve(method).Status);
        AssertFound(Exact(roof, Tag), method, PlaneSide.Below);
        Assert.Equal(FixStatus.CoplanarAnchors, Exact(wall, Tag).Solve(method, PlaneSide.Below).Status);
        Assert.Equal(FixStatus.CollinearAnchors, Exact(wall, Tag, heightKnown: true).Solve(method).Status);
    }

    [Fact]
    public void Three_level_anchors_and_a_side_are_enough_when_the_velocity_is_known() =>
        AssertFound(Exact(Sites.Room[4..7], Tag), Method.Mode1, PlaneSide.Below);

    [Theory]
    [InlineData(Method.Stationary, 195, 200)]
    [InlineData(Method.Mode2, 0, 100)]
    public void Under_a_rectangle_a_side_serves_only_the_models_that_use_ranges(Method method, int fewestFixes, int mostFixes)
    {
        Random random = new(15);
        int fixes = Enumerable.Range(0, 200).Count(_ =>
            new Trial(new Scene(Sites.Exchanges(Sites.Room[4..]), random.Within(new(1, 1, 0.3), new(9, 7, 1.5))), random).Solve(method, PlaneSide.Below).Status == FixStatus.Ok);
        Assert.InRange(fixes, fewestFixes, mostFixes);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_side_does_not_override_anchors_that_settle_the_matter(Method method) =>
        AssertFound(Exact(Sites.Room, new(3, 2.5, 2.8)), method, PlaneSide.Below);

    [Theory]
    [InlineData(Method.Mode1, 0.05, 0)]
    [InlineData(Method.Mode1, 0.2, 0)]
    [InlineData(Method.Mode1, 0.8, 950)]
    [InlineData(Method.Mode2, 0.05, 0)]
    [InlineData(Method.Mode2, 0.2, 0)]
    [InlineData(Method.Mode2, 0.8, 800)]
    [InlineData(Method.OneWay, 0.3, 0)]
    public void Nearly_level_anchors_never_give_the_mirror_image(Method method, double unevennessMetres, int fewestFixes)
    {
        Random random = new(12);
        Exchange[] exchanges = Sites.Exchanges(Sites.Ceiling.Select((anchor, i) => anchor with { Z = 4 + (i % 2 == 0 ? unevennessMetres : -unevennessMetres) }));
        int fixes = 0, fixesWithSide = 0;
        for (int run = 0; run < 1000; run++)
        {
            Trial trial = new(new Scene(exchanges, random.Within(new(1, 1, 0), new(9, 7, 1.5))), random);
            fixes += CountIfBelow(trial.Solve(method));
            fixesWithSide += CountIfBelow(trial.Solve(method, PlaneSide.Below));
        }

        output.WriteLine($"{fixes} fixes, {fixesWithSide} with a side");
        Assert.InRange(fixes, fewestFixes, 1000);
        Assert.InRange(fixesWithSide, 990, 1000);

        static int CountIfBelow((FixStatus Status, Estimate Estimate) result)
        {
            Assert.True(result.Status == FixStatus.Ok ? result.Estimate.ZMetres < 4 : result.Status == FixStatus.CoplanarAnchors, $"{result.Status} at {result.Estimate.ZMetres}");
            return result.Status == FixStatus.Ok ? 1 : 0;
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_tag_on_top_of_an_anchor(Method method)
    {
        Assert.Equal(FixStatus.TagOnAnchor, Exact(Sites.Room, Sites.Room[5]).Solve(method).Status);
        Assert.Equal(FixStatus.TagOnAnchor, Exact(Sites.Square, Sites.Square[0], heightKnown: true).Solve(method).Status);
        AssertFound(Exact(Sites.Room, Sites.Room[5] + new Vector3D(-0.4, 0.3, -0.2)), method);
    }

    [Fact]
    public void One_way_refuses_three_anchors_that_leave_two_positions()
    {
        // Behind an anchor, the two hyperbolas cross twice.
        Assert.Equal(FixStatus.TooFewAnchors, Exact(Sites.Square[..3], new(-400, 420), heightKnown: true).Solve(Method.OneWay).Status);
        AssertFound(Exact(Sites.Square, new(-400, 100), heightKnown: true), Method.OneWay);
    }

    [Fact]
    public void A_guess_from_which_the_iteration_strays_is_no_convergence()
    {
        Trial trial = Exact(Sites.Square, new(250, 250), heightKnown: true);
        Assert.Equal(FixStatus.NoConvergence, trial.CreateEstimator(Method.OneWay).SolveFrom(trial.ToRound(), -900, -100, 0));
    }

    [Theory]
    [InlineData(3, 2.5, 1, false)]
    [InlineData(60, -20, 6, false)]
    [InlineData(30, 12, 2, true)]
    public void Trilateration_alone_is_exact_on_exact_ranges(double x, double y, double z, bool heightKnown)
    {
        Vector3D tag = new(x, y, z);
        Trilateration trilateration = new(new EstimatorOptions { HasHeight = heightKnown, HeightMetres = (float)z, NoiseMetres = 0.01f });
        Sites.Hall.Select(anchor => (float)(anchor - tag).Length).ToArray().CopyTo(trilateration.RangesMetres, 0);
        Round round = Exact(Sites.Hall, tag).ToRound();
        Assert.Equal(FixStatus.Ok, trilateration.CheckAnchors(round));
        Assert.True(trilateration.Locate(round));
        Assert.InRange((new Vector3D(trilateration.XMetres, trilateration.YMetres, trilateration.ZMetres) - tag).Length, 0, 0.001);
    }

    private static Trial Exact(Vector3D[] anchors, Vector3D tag, bool heightKnown = false) => new(new Scene(Sites.Exchanges(anchors), tag) { HeightKnown = heightKnown });

    private static void AssertFound(Trial trial, Method method, PlaneSide side = PlaneSide.Unknown)
    {
        (FixStatus status, Estimate estimate) = trial.Solve(method, side);
        Assert.Equal(FixStatus.Ok, status);
        Assert.InRange(trial.ErrorMetres(estimate), 0, 0.002);
    }
}
