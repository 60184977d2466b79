namespace Twlas.Generator.SingleRound;

/// <summary>The Gauss-Newton iteration of the single-round estimators, for each form of the exchange.</summary>
internal sealed class IterationKernels : IKernelSource
{
    public IEnumerable<GeneratedFile> Generate() => [new IterationKernel(staggered: false).Write(), new IterationKernel(staggered: true).Write()];
}

/// <summary>
/// Writes one iteration for all eight unknowns; the problem pins those that an estimator is given. The firmware's
/// protocol has no staggered exchange, so that kernel is left out of the device's 64 KB of code.
/// </summary>
internal sealed class IterationKernel(bool staggered)
{
    public static readonly string[] Axes = ["x", "y", "z"];
    public static readonly string[] Velocities = ["vx", "vy", "vz"];

    // Position comes last, so that its covariance needs only the last rows of the factor.
    private static readonly string[] Unknowns = ["w", .. Velocities, "b", .. Axes];

    /// <summary>The entries of N that do not depend on the position, which the problem sums once for all iterations.</summary>
    private static readonly Dictionary<string, string> ClockSums = new()
    {
        ["n_w_w"] = "DriftSum",
        ["n_b_w"] = "OffsetDriftSum",
        ["n_b_b"] = "OffsetSum",
    };

    private readonly CodeWriter code = new(nameof(IterationKernel), "Twlas.Estimation");

    public static string Field(string unknown) => unknown switch
    {
        "b" => "OffsetMetres",
        "w" => "DriftMps",
        _ => Capital(unknown) + (unknown.Length == 1 ? "Metres" : "Mps"),
    };

    public static string SquaredLength(IEnumerable<string> components) => string.Join(" + ", components.Select(c => $"{c} * {c}"));

    public GeneratedFile Write()
    {
        NormalEquations equations = new(code, Unknowns);
        string className = staggered ? "StaggeredProblem" : "RoundProblem";
        code.Lines(staggered ? ["#if !NANOFRAMEWORK_1_0"] : []);
        code.Open($"internal partial class {className}");
        code.Line("/// <summary>Takes one Gauss-Newton step from the current point, and writes the covariance if that settles it.</summary>");
        code.Open($"public {(staggered ? "override" : "virtual")} StepOutcome Iterate()");
        code.Lines(staggered ? ["if (!Staggered) { return base.Iterate(); }"] : []);
        code.Line($"float {string.Join(", ", Unknowns.Select(unknown => $"{unknown} = {Field(unknown)}"))};");
        code.Line("float misfit = 0f, nearest = 1e9f;");
        equations.Declare(staggered ? [] : ClockSums);
        code.Line("n_z_z = HeightPin; n_vx_vx = n_vy_vy = VelocityPin; n_vz_vz = n_z_z + n_vx_vx;");
        WriteSums(equations);
        code.Section("N = L D L'.");
        equations.Factor(unknown => $"return StepOutcome.{(unknown == "w" || Velocities.Contains(unknown) ? "SingularRates" : "SingularPosition")};");
        code.Section("The step.");
        equations.Solve("float decrement");
        WriteUpdate();
        WriteCovariance(equations);
        code.Close();
        code.Close();
        code.Lines(staggered ? ["#endif"] : []);
        return code.Finish($"firmware/Twlas.Core/Estimation/Kernels/{className}.Iterate.g.cs");
    }

    private static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>Adding to a sum costs two instructions whatever is added, so the anchors go in two at a time.</summary>
    private void WriteSums(NormalEquations equations)
    {
        code.Open("for (Term? pair = First; pair != null; pair = pair.NextPair)");
        code.Line("Term other = pair.Partner!;");
        AnchorRows.Declare(code, staggered);
        (IReadOnlyDictionary<string, string> Row, string Residual)[] rows =
            [.. new AnchorRows(code, staggered, "pair", "1").Write(), .. new AnchorRows(code, staggered, "other", "2").Write()];
        code.Section("N += G'G and g += G'r.");
        equations.Accumulate(rows);
        code.Line($"misfit += {SquaredLength(rows.Select(row => row.Residual))};");
        code.Close();
        code.Blank();
        code.Line("MisfitM2 = misfit;");
        code.Line("NearestMetres = nearest;");
    }

    private void WriteUpdate()
    {
        code.Line("float gain = Gain;");
        code.Lines(Unknowns.Select(unknown => $"{Field(unknown)} = {unknown} + gain * {NormalEquations.Step(unknown)};"));
        code.Line($"float stepM2 = PositionStepM2 = {SquaredLength(Axes.Select(NormalEquations.Step))};");
        code.Line("DecrementM2 = decrement;");

        // Written in place because a call costs the interpreter as much as 60 instructions.
        code.Section("Settled when the step is small beside the noise or the residuals. That is judged in standard deviations,");
        code.Line("// so a velocity that the round barely determines does not hold up the rest. In haste it is enough that the step, s,");
        code.Line("// bends a range r by little: at most s^2 / 2r. After a huge decrement, though, the misfit left is lost in rounding.");
        code.Line("if (decrement >= ToleranceM2 + 0.001f * misfit && (stepM2 + " +
            $"({SquaredLength(Velocities.Select(NormalEquations.Step))}) * MidDelayS2 >= HasteMetres * nearest || decrement >= 1e8f * ToleranceM2)) {{ return StepOutcome.Moving; }}");
    }

    private void WriteCovariance(NormalEquations equations)
    {
        code.Section("The covariance.");
        code.Line("float variance = NoiseVarianceM2();");
        equations.Invert("vx", "variance");
        code.Line("Estimate estimate = Estimate;");
        code.Lines(
            from i in Enumerable.Range(0, Axes.Length)
            from other in Axes[i..]
            select $"estimate.Covariance{Capital(Axes[i] + other)} = {equations.Covariance(Axes[i], other)};");
        code.Lines(Velocities.Select(rate => $"estimate.Variance{Capital(rate)} = {equations.Covariance(rate, rate)};"));
        code.Line($"estimate.VarianceOffset = {equations.Covariance("b", "b")};");
        code.Line("return StepOutcome.Settled;");
    }
}
