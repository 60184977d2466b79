namespace Twlas.Generator.SingleRound;

/// <summary>The Gauss-Newton iterations of the single-round estimators: one for each mode and exchange. A fixed height pins z.</summary>
internal sealed class IterationKernels : IKernelSource
{
    private static readonly bool[] Both = [false, true];

    public IEnumerable<GeneratedFile> Generate() =>
        from solvesVelocity in Both
        from staggered in Both
        select new IterationKernel(solvesVelocity, staggered).Write();
}

/// <summary>
/// Writes one iteration. Each anchor gives two rows of unit weight: rho's, and tau's plus the multiple of rho's that
/// cancels the correlation which sync error puts between them. With a broadcast request, rho's row holds only
/// position and offset. A staggered exchange, where each request has a time of its own, fills it; the firmware's
/// protocol has none, so those kernels are left out of the device's 64 KB of code.
/// </summary>
internal sealed class IterationKernel(bool solvesVelocity, bool staggered)
{
    private static readonly string[] Axes = ["x", "y", "z"];

    /// <summary>The entries of N that do not depend on the position, which the problem sums once for all iterations.</summary>
    private static readonly Dictionary<string, string> ClockSums = new()
    {
        ["n_w_w"] = "problem.DriftSum",
        ["n_b_w"] = "problem.OffsetDriftSum",
        ["n_b_b"] = "problem.OffsetSum",
    };

    private readonly CodeWriter code = new(nameof(IterationKernel), "Twlas.Estimation");

    private IEnumerable<string> Velocities => solvesVelocity ? Axes.Select(axis => "v" + axis) : [];

    public GeneratedFile Write()
    {
        // Position comes last, so that its covariance needs only the last rows of the factor.
        string[] unknowns = ["w", .. Velocities, "b", .. Axes];
        NormalEquations equations = new(code, unknowns);
        string className = $"{(staggered ? "Staggered" : "")}Mode{(solvesVelocity ? 2 : 1)}Kernel";
        code.Lines(staggered ? ["#if !NANOFRAMEWORK_1_0"] : []);
        code.Line($"/// <summary>One Gauss-Newton iteration for {string.Join(", ", unknowns)}.</summary>");
        code.Open($"internal sealed class {className} : Kernel");
        code.Open("public override StepOutcome Iterate(RoundProblem problem)");
        code.Line($"float {string.Join(", ", Axes.Concat(Axes.Select(axis => "v" + axis)).Append("b").Append("w").Select(s => $"{s} = problem.{Field(s)}"))};");
        code.Line("float misfit = 0f, nearest = 1e9f;");
        equations.Declare(staggered ? [] : ClockSums);
        code.Line($"n_z_z = {(solvesVelocity ? "n_vz_vz = " : "")}problem.HeightPin;");

        code.Open("for (Term? term = problem.First; term != null; term = term.Next)");
        WriteResiduals();
        (Dictionary<string, string> rhoRow, Dictionary<string, string> tauRow) = WriteRows();
        code.Section("N += G'G and g += G'r.");
        equations.Accumulate((rhoRow, "rho"), (tauRow, "tau"));
        code.Line("misfit += rho * rho + tau * tau;");
        code.Close();

        code.Blank();
        code.Line("problem.MisfitM2 = misfit;");
        code.Line("problem.NearestMetres = nearest;");
        code.Section("N = L D L'.");
        equations.Factor(unknown => $"return StepOutcome.{(unknown == "b" || Axes.Contains(unknown) ? "SingularPosition" : "SingularRates")};");
        code.Section("The step.");
        equations.Solve("problem.DecrementM2");
        WriteUpdate(unknowns);
        WriteCovariance(equations);
        code.Close();
        code.Close();
        code.Lines(staggered ? ["#endif"] : []);
        return code.Finish($"firmware/Twlas.Core/Estimation/Kernels/{className}.g.cs");
    }

    private static string Field(string unknown) => unknown switch
    {
        "b" => "OffsetMetres",
        "w" => "DriftMps",
        _ => Capital(unknown) + (unknown.Length == 1 ? "Metres" : "Mps"),
    };

    private static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    private static string SquaredLength(IEnumerable<string> components) => string.Join(" + ", components.Select(c => $"{c} * {c}"));

    private void WriteResiduals()
    {
        code.Line("// e points from the tag to the anchor when rho was measured; l points back when tau was.");
        code.Line("float t = term.TauDelaySeconds;");
        if (staggered)
        {
            code.Line("float t0 = term.RhoDelaySeconds, gap = t - t0;");
        }

        code.Lines(Axes.Select(a => $"float e{a} = term.{Field(a)} - {a}{(staggered ? $" - v{a} * t0" : "")}, l{a} = v{a} * {(staggered ? "gap" : "t")} - e{a};"));
        code.Line("float square, twice, rhoRange = term.RangeMetres, tauRange;");
        WriteLength("e", "rhoRange", guess: "rhoRange");
        WriteLength("l", "tauRange", guess: "rhoRange");
        code.Line("if (rhoRange < nearest) { nearest = rhoRange; }");
        code.Section("Residuals in units of the noise. Rho's is negated, with its row, which saves negating the offset's entry.");
        code.Line("float rhoScale = term.RhoScale, tauScale = term.TauScale, coupling = term.Coupling;");
        code.Line($"float rho = (rhoRange - term.RhoMetres - b{(staggered ? " - w * t0" : "")}) * rhoScale;");
        code.Line("float tau = (term.TauMetres - tauRange - b - w * t) * tauScale - coupling * rho;");
    }

    /// <summary>Two Newton steps in one, and more only from a poor guess. The added square micrometre keeps every divisor positive.</summary>
    private void WriteLength(string vector, string length, string guess)
    {
        code.Line($"square = {SquaredLength(Axes.Select(axis => vector + axis))} + 1e-12f;");
        code.Line($"twice = {guess} + square / {guess}; {length} = twice * 0.25f + square / twice;");
        code.Line($"while ({length} * {length} > square * 1.000001f) {{ {length} = ({length} + square / {length}) * 0.5f; }}");
    }

    private (Dictionary<string, string> Rho, Dictionary<string, string> Tau) WriteRows()
    {
        Dictionary<string, string> rho = Axes.ToDictionary(axis => axis, axis => "e" + axis);
        Dictionary<string, string> tau = [];
        code.Section("The two rows of G, scaled alike.");
        code.Line($"float unit = rhoScale / rhoRange; {string.Join(" ", Axes.Select(axis => $"e{axis} *= unit;"))}");
        code.Line($"unit = tauScale / tauRange; {string.Join(" ", Axes.Select(axis => $"l{axis} *= unit;"))}");
        rho["b"] = "rhoScale";

        // A rate's column is its quantity's column times the delay.
        IEnumerable<(string Rate, string Quantity)> rates = Velocities.Select(rate => (rate, rate[1..])).Prepend(("w", "b"));
        foreach ((string rate, string quantity) in rates)
        {
            if (staggered)
            {
                Define(rho, "rho", rate, $"{rho[quantity]} * t0");
            }

            DefineTau(rate, $"{Uncoupled(quantity)} * t");
        }

        Define(tau, "tau", "b", "term.OffsetScale");
        foreach (string axis in Axes)
        {
            DefineTau(axis, Uncoupled(axis));
        }

        return (rho, tau);

        static string Uncoupled(string quantity) => quantity == "b" ? "tauScale" : "l" + quantity;

        void DefineTau(string unknown, string expression) =>
            Define(tau, "tau", unknown, rho.TryGetValue(unknown, out string? entry) ? $"{expression} - coupling * {entry}" : expression);
    }

    private void Define(Dictionary<string, string> row, string prefix, string unknown, string expression)
    {
        row[unknown] = $"{prefix}_{unknown}";
        code.Line($"float {row[unknown]} = {expression};");
    }

    private void WriteUpdate(string[] unknowns)
    {
        code.Line("float gain = problem.Gain;");
        code.Lines(unknowns.Select(unknown => $"problem.{Field(unknown)} = {unknown} + gain * {NormalEquations.Step(unknown)};"));
        code.Line($"problem.PositionStepM2 = {SquaredLength(Axes.Select(NormalEquations.Step))};");
        if (solvesVelocity)
        {
            code.Line($"problem.VelocityStepM2PerS2 = {SquaredLength(Velocities.Select(NormalEquations.Step))};");
        }

        code.Line("if (!problem.IsSettled()) { return StepOutcome.Moving; }");
    }

    private void WriteCovariance(NormalEquations equations)
    {
        code.Section("The covariance.");
        code.Line("float variance = problem.NoiseVarianceM2();");
        equations.Invert(solvesVelocity ? "vx" : "b", "variance");
        code.Line("Estimate estimate = problem.Estimate;");
        code.Lines(
            from i in Enumerable.Range(0, Axes.Length)
            from other in Axes[i..]
            select $"estimate.Covariance{Capital(Axes[i] + other)} = {equations.Covariance(Axes[i], other)};");
        code.Lines(Velocities.Select(rate => $"estimate.Variance{Capital(rate)} = {equations.Covariance(rate, rate)};"));
        code.Line($"estimate.VarianceOffset = {equations.Covariance("b", "b")};");
        code.Line("return StepOutcome.Settled;");
    }
}
