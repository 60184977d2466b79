namespace Twlas.Generator.Tracking;

/// <summary>Writes the matrix arithmetic of the tracker's usual round. TrackState explains the matrices' names.</summary>
internal sealed class TrackKernelSource : IKernelSource
{
    private const string Axes = "XYZ";
    private const string Levels = "XYZC";

    public IEnumerable<GeneratedFile> Generate()
    {
        CodeWriter code = new(nameof(TrackKernelSource), "Twlas.Estimation.Tracking");
        code.Open("internal static class TrackKernel");
        Predict(code);
        code.Blank();
        Solve(code);
        code.Blank();
        CommitPosition(code);
        yield return code.Finish("firmware/Twlas.Core/Estimation/Tracking/TrackKernel.g.cs");
    }

    private static IEnumerable<(char I, char J)> Pairs(string letters) => letters.SelectMany((i, index) => letters[index..].Select(j => (i, j)));

    /// <summary>The stored half of a symmetric matrix.</summary>
    private static string Entry(char i, char j) => Levels.IndexOf(i) <= Levels.IndexOf(j) ? $"{i}{char.ToLowerInvariant(j)}" : Entry(j, i);

    private static string Sum(string letters, Func<char, string> term) => string.Join(" + ", letters.Select(term));

    private static string Less(string letters, Func<char, string> term) => string.Concat(letters.Select(k => " - " + term(k)));

    private static void Predict(CodeWriter code)
    {
        static string Advance(char i, char j) => i == j
            ? $"s.Level.{i} += dt * s.Rate.{i}; q = dt * s.Q.{i}; m = m{i}.{i} + dt * r.{Entry(i, i)}; "
                + $"p.{Entry(i, i)} += dt * (m{i}.{i} + m) + q * third; m{i}.{i} = m + q * half; r.{Entry(i, i)} += q;"
            : $"q = dt * r.{Entry(i, j)}; m = m{i}.{j}; m{i}.{j} = m + q; p.{Entry(i, j)} += dt * (m + (m{j}.{i} += q));";

        code.Line("/// <summary>Carries the state forward by dt seconds at constant rates, which white noise of densities Q disturbs.</summary>");
        code.Open("public static void Predict(TrackState s, float dt)");
        code.Line("Symmetric p = s.P, r = s.R;");
        code.Line($"Levels {string.Join(", ", Levels.Select((i, index) => $"m{i} = s.M[{index}]"))};");
        code.Line("float half = 0.5f * dt, third = dt * dt * 0.33333334f, q, m;");
        code.Lines(Pairs(Axes).Select(pair => Advance(pair.I, pair.J)));
        code.Open("if (s.SolvesCommon)");
        code.Lines(Levels.Select(i => Advance(i, 'C')));
        code.Close();
        code.Close();
    }

    /// <summary>By L D L', with c last so that its row can be left out.</summary>
    private static void Solve(CodeWriter code)
    {
        static string Before(char i) => Levels[..Levels.IndexOf(i)];
        static string After(char i) => Axes[(Axes.IndexOf(i) + 1)..];
        void Factor(char i)
        {
            code.Lines(Before(i).Select(j => $"u{j} = a.{Entry(i, j)} + b.{Entry(i, j)}{Less(Before(j), k => $"u{k} * l{j}{k}")}; float l{i}{j} = u{j} * d{j};"));
            code.Line($"diagonal = a.{Entry(i, i)} + b.{Entry(i, i)}; float d{i} = diagonal{Less(Before(i), k => $"u{k} * l{i}{k}")};");
            code.Line($"if (d{i} <= diagonal * 2e-6f || d{i} < 1e-13f) {{ return false; }}");
            code.Line($"d{i} = 1f / d{i};");
            code.Line($"float g{i} = g.{i}{Less(Before(i), k => $"l{i}{k} * g{k}")};");
        }

        code.Line("/// <summary>");
        code.Line("/// Inverts a + b, and solves it for g into the track's D, in three levels or all four. Takes what the step");
        code.Line("/// explains off the track's misfit. False if the sum is not positive-definite.");
        code.Line("/// </summary>");
        code.Open("public static bool Solve(TrackState s, Symmetric a, Symmetric b, Levels g, Symmetric inverse)");
        code.Line("Levels step = s.D;");
        code.Line("float diagonal, uX, uY, uZ;");
        foreach (char i in Axes)
        {
            Factor(i);
        }

        code.Section("Each w is minus an entry of L's inverse.");
        code.Line("float wYX = lYX, wZY = lZY, wZX = lZX - lZY * lYX;");
        code.Lines(Axes.Select(i => $"float h{i} = g{i} * d{i};"));
        code.Line($"s.Misfit -= {Sum(Axes, k => $"g{k} * h{k}")};");
        code.Lines(Axes.Select(i => $"step.{i} = h{i}{Less(After(i), k => $"w{k}{i} * h{k}")};"));
        code.Lines(Pairs(Axes).Select(pair => $"inverse.{Entry(pair.I, pair.J)} = {(pair.I == pair.J ? "" : $"-w{pair.J}{pair.I} * ")}d{pair.J}"
            + $"{string.Concat(After(pair.J).Select(k => $" + w{k}{pair.I} * w{k}{pair.J} * d{k}"))};"));
        code.Open("if (s.SolvesCommon)");
        Factor('C');
        code.Line("Levels last = s.Spare;");
        code.Line($"last.Set({string.Join(", ", Axes.Select(i => $"{string.Concat(After(i).Select(k => $"lC{k} * w{k}{i} + "))}-lC{i}".Replace("+ -", "- ", StringComparison.Ordinal)))}, 1f);");
        code.Line("step.C = inverse.Xc = inverse.Yc = inverse.Zc = inverse.Cc = 0f;");
        code.Line("inverse.AddOuter(last, dC); step.Add(last, gC * dC); s.Misfit -= gC * gC * dC;");
        code.Close();
        code.Blank();
        code.Line("return true;");
        code.Close();
    }

    private static void CommitPosition(CodeWriter code)
    {
        code.Line("/// <summary>What <see cref=\"TrackState.Commit\"/> does, for a track whose c is not among the unknowns.</summary>");
        code.Open("public static void CommitPosition(TrackState s)");
        code.Line("Symmetric r = s.L, p = s.P, solved = s.S;");
        code.Line("Levels m = s.D, level = s.Level, rate = s.Rate;");
        code.Line($"float {string.Join(", ", Pairs(Axes).Select(pair => Entry(pair.I, pair.J)).Select(e => $"l{e} = r.{e}, p{e} = p.{e} = solved.{e}"))};");
        code.Line($"float {string.Join(", ", Axes.Select(i => $"d{i} = m.{i}"))}, mX, mY, mZ;");
        code.Line(string.Join(" ", Axes.Select(i => $"level.{i} += d{i};")) + " r = s.R;");
        foreach (char v in Axes)
        {
            code.Blank();
            code.Line($"m = s.M[{Axes.IndexOf(v)}]; {string.Join(" ", Axes.Select(i => $"m{i} = m.{i};"))}");
            code.Lines(Axes.Select(i => $"float g{v}{i} = {Sum(Axes, k => $"m{k} * l{Entry(k, i)}")};"));
            code.Line($"rate.{v} += {Sum(Axes, k => $"g{v}{k} * d{k}")};");
            code.Lines(Axes.Select(i => $"m{i} -= m.{i} = {Sum(Axes, k => $"g{v}{k} * p{Entry(k, i)}")};"));
            code.Lines(Axes[..Axes.IndexOf(v)].Select(other => $"r.{Entry(other, v)} -= {Sum(Axes, k => $"g{other}{k} * m{k}")};"));
            code.Line($"r.{Entry(v, v)} = r.{Entry(v, v)} * TrackState.RoundingMargin - ({Sum(Axes, k => $"g{v}{k} * m{k}")});");
        }

        code.Close();
    }
}
