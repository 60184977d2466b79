using static Twlas.Generator.Tracking.TrackKernelSource;

namespace Twlas.Generator.Tracking;

/// <summary>Writes the prediction, and the scalar Kalman updates that fuse a supplied velocity.</summary>
internal static class MotionKernelWriter
{
    private static readonly Unknown[] Unknowns = [.. "xyzc".Select(axis => new Unknown(axis, false)), .. "xyzc".Select(axis => new Unknown(axis, true))];

    public static GeneratedFile Write()
    {
        CodeWriter code = new(nameof(MotionKernelWriter), Namespace);
        code.Open("internal static class MotionKernel");
        Predict(code);
        code.Blank();
        FuseVelocity(code);
        return code.Finish($"{Folder}/MotionKernel.g.cs");
    }

    private static void Predict(CodeWriter code)
    {
        code.Line("/// <summary>Carries the state forward by dt seconds at constant rates, which white noise of densities Q disturbs.</summary>");
        code.Open("public static void Predict(TrackState s, float dt)");
        code.Line("float half = 0.5f * dt, third = dt * dt * 0.33333334f, q, m;");
        code.Lines(Pairs("xyz").Select(p => Advance(p.I, p.J)));
        code.Open("if (s.CommonIsClock)");
        code.Lines("xyzc".Select(i => Advance(i, 'c')));
        code.Close();
        code.Open("else");
        code.Line($"{string.Concat("xyz".Select(i => $"s.P{i}c += dt * s.M{i}c; "))}s.Pcc += dt * s.Qc;");
        code.Close();
        code.Close();
    }

    private static string Advance(char i, char j) => i == j
        ? $"{Level(i)} += dt * s.V{i}; q = dt * s.Q{i}; m = s.M{i}{i} + dt * s.R{i}{i}; s.P{i}{i} += dt * (s.M{i}{i} + m) + q * third; s.M{i}{i} = m + q * half; s.R{i}{i} += q;"
        : $"q = dt * s.R{i}{j}; m = s.M{i}{j}; s.M{i}{j} = m + q; s.P{i}{j} += dt * (m + (s.M{j}{i} += q));";

    private static void FuseVelocity(CodeWriter code)
    {
        code.Line("/// <summary>Applies the round's velocity, as a measurement of this variance per axis.</summary>");
        code.Open("public static void FuseVelocity(TrackState s, Round round, float variance)");
        code.Line($"float error, spread, gain, {string.Join(", ", Unknowns.Select((_, k) => $"k{k}"))};");
        code.Open("for (int axis = 0; axis < 3; axis++)");
        foreach ((char axis, string branch) in new[] { ('x', "if (axis == 0)"), ('y', "else if (axis == 1)"), ('z', "else") })
        {
            code.Open(branch);
            code.Line($"error = round.V{axis}Mps - s.V{axis}; spread = s.R{axis}{axis};");
            code.Line(string.Join(" ", Unknowns.Select((unknown, k) => $"k{k} = {Covariance(new Unknown(axis, true), unknown)};")));
            code.Close();
        }

        code.Section("A velocity more than four deviations out is weighed as if it were four.");
        code.Line("spread = spread * 1.0001f + variance;");
        code.Line("if (error * error > 16f * spread) { spread = error * error * 0.0625f; }");
        for (int k = 0; k < Unknowns.Length; k++)
        {
            Unknown unknown = Unknowns[k];
            if (unknown == new Unknown('c', true))
            {
                code.Line("if (!s.CommonIsClock) { continue; }");
            }

            code.Line($"gain = k{k} / spread; {(unknown.IsRate ? $"s.V{unknown.Axis}" : Level(unknown.Axis))} += gain * error;");
            code.Line(string.Join(" ", Enumerable.Range(0, k + 1).Select(other => $"{Covariance(unknown, Unknowns[other])} -= gain * k{other};")));
        }

        code.Close();
        code.Close();
    }

    private static string Covariance(Unknown a, Unknown b) =>
        a.IsRate == b.IsRate ? Symmetric(a.IsRate ? "s.R" : "s.P", a.Axis, b.Axis) : a.IsRate ? $"s.M{a.Axis}{b.Axis}" : $"s.M{b.Axis}{a.Axis}";

    private readonly record struct Unknown(char Axis, bool IsRate);
}
