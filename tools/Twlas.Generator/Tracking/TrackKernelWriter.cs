using static Twlas.Generator.Tracking.TrackKernelSource;

namespace Twlas.Generator.Tracking;

/// <summary>Writes the TrackKernel for these levels. TrackState explains the matrices' names.</summary>
internal sealed class TrackKernelWriter(string name, string levels)
{
    private readonly CodeWriter code = new(nameof(TrackKernelWriter), Namespace);

    public GeneratedFile Write()
    {
        code.Line("#pragma warning disable CS0168 // Factoring declares one local that only solving uses.");
        code.Open($"internal sealed class {name} : TrackKernel");
        Method("bool Invert(TrackState s)", Invert);
        code.Blank();
        Method("bool Solve(TrackState s, NormalSums n)", Solve);
        code.Blank();
        Method("void Commit(TrackState s)", Commit);
        return code.Finish($"{Folder}/{name}.g.cs");
    }

    private void Method(string signature, Action body)
    {
        code.Open($"public override {signature}");
        body();
        code.Close();
    }

    private string Sum(Func<char, string> term) => string.Join(" + ", levels.Select(term));

    /// <summary>Loads a symmetric matrix and factors it.</summary>
    private NormalEquations Factor(Func<char, char, string> entry)
    {
        NormalEquations equations = new(code, [.. levels.Select(axis => axis.ToString())]);
        code.Lines(Pairs(levels).Select(p => $"float {equations.Entry($"{p.I}", $"{p.J}")} = {entry(p.I, p.J)};"));
        equations.Factor(_ => "return false;");
        return equations;
    }

    private void StoreInverse(NormalEquations equations, string matrix)
    {
        equations.Invert("x", "1f");
        code.Lines(Pairs(levels).Select(p => $"s.{matrix}{p.I}{p.J} = {equations.Covariance($"{p.I}", $"{p.J}")};"));
        code.Line("return true;");
    }

    private void Invert() => StoreInverse(Factor((i, j) => $"s.P{i}{j}"), "L");

    private void Solve()
    {
        NormalEquations equations = Factor((i, j) => $"s.L{i}{j} + n.N{i}{j}");
        code.Line($"float explained, {string.Join(", ", levels.Select(i => $"{NormalEquations.Step($"{i}")} = n.G{i}"))};");
        equations.Solve("explained");
        code.Line("s.Misfit = n.Squares - explained;");
        code.Line(string.Join(" ", levels.Select(i => $"s.D{i} = {NormalEquations.Step($"{i}")};")));
        StoreInverse(equations, "S");
    }

    private void Commit()
    {
        code.Line($"float {string.Join(", ", Pairs(levels).Select(p => $"l{p.I}{p.J} = s.L{p.I}{p.J}"))};");
        code.Line($"float {string.Join(", ", Pairs(levels).Select(p => $"p{p.I}{p.J} = s.P{p.I}{p.J} = s.S{p.I}{p.J}"))};");
        code.Line($"float {string.Join(", ", levels.Select(i => $"d{i} = s.D{i}"))}, {string.Join(", ", levels.Select(i => $"m{i}"))};");
        code.Line(string.Join(" ", levels.Select(i => $"{Level(i)} += d{i};")));
        foreach (char rate in levels)
        {
            if (rate == 'c')
            {
                code.Line("if (!s.CommonIsClock) { return; }");
            }

            code.Section($"The regression of V{rate} on the levels, M L, is the same before and after the round.");
            code.Line(string.Join(" ", levels.Select(i => $"m{i} = s.M{rate}{i};")));
            code.Lines(levels.Select(i => $"float g{rate}{i} = {Sum(k => $"m{k} * {Symmetric("l", k, i)}")};"));
            code.Line($"s.V{rate} += {Sum(k => $"g{rate}{k} * d{k}")};");
            code.Lines(levels.Select(i => $"m{i} -= s.M{rate}{i} = {Sum(k => $"g{rate}{k} * {Symmetric("p", k, i)}")};"));
            foreach (char other in levels[..levels.IndexOf(rate)])
            {
                code.Line($"s.R{other}{rate} -= {Sum(k => $"g{other}{k} * m{k}")};");
            }

            // The surplus outweighs the rounding of a difference between nearly equal numbers.
            code.Line($"s.R{rate}{rate} = s.R{rate}{rate} * 1.00002f - ({Sum(k => $"g{rate}{k} * m{k}")});");
        }
    }
}
