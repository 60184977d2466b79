using static Twlas.Generator.SingleRound.IterationKernel;

namespace Twlas.Generator.SingleRound;

/// <summary>
/// Writes one anchor's two rows of G and their residuals, with unit weight: rho's, and tau's less the multiple of rho's
/// that cancels the correlation which sync error puts between them. After a broadcast request, rho's row holds only
/// position and offset; a staggered exchange, where each request has a time of its own, fills it. Rho's row and
/// residual are negated, which saves negating the offset's entry.
/// </summary>
/// <param name="term">The variable that holds the anchor's term.</param>
/// <param name="suffix">Tells this anchor's locals from the other's.</param>
internal sealed class AnchorRows(CodeWriter code, bool staggered, string term, string suffix)
{
    private readonly Dictionary<string, string> rho = [];
    private readonly Dictionary<string, string> tau = [];

    /// <summary>Declares the scratch locals that the anchors share.</summary>
    public static void Declare(CodeWriter code, bool staggered) => code.Line($"float t, {(staggered ? "t0, " : "")}lx, ly, lz, square, twice, range, unit, scale, coupling;");

    public (IReadOnlyDictionary<string, string> Row, string Residual)[] Write()
    {
        code.Section("e points from the tag to the anchor when rho was measured; l points back when tau was.");
        code.Line($"t = {term}.TauDelaySeconds;{(staggered ? $" t0 = {term}.RhoDelaySeconds;" : "")}");
        foreach (string axis in Axes)
        {
            Define(rho, "rho", axis, $"{term}.{Field(axis)} - {axis}{(staggered ? $" - v{axis} * t0" : "")}");
            code.Line($"l{axis} = v{axis} * {(staggered ? "(t - t0)" : "t")} - {rho[axis]};");
        }

        WriteRho();
        WriteTau();
        return [(rho, "rho" + suffix), (tau, "tau" + suffix)];
    }

    private void WriteRho()
    {
        code.Line($"range = {term}.RangeMetres;");
        WriteRange(Axes.Select(axis => rho[axis]));
        code.Line("if (range < nearest) { nearest = range; }");
        Define(rho, "rho", "b", $"{term}.RhoScale");
        code.Line($"float rho{suffix} = (range - {term}.RhoMetres - b{(staggered ? " - w * t0" : "")}) * {rho["b"]};");
        code.Line($"unit = {rho["b"]} / range; {string.Join(" ", Axes.Select(axis => $"{rho[axis]} *= unit;"))}");
        if (staggered)
        {
            // A rate's column is its quantity's column times the delay.
            foreach (string rate in Velocities.Prepend("w"))
            {
                Define(rho, "rho", rate, $"{rho[rate == "w" ? "b" : rate[1..]]} * t0");
            }
        }
    }

    private void WriteTau()
    {
        WriteRange(Axes.Select(axis => "l" + axis));
        code.Line($"scale = {term}.TauScale; coupling = {term}.Coupling; unit = scale / range;");
        code.Line($"float tau{suffix} = ({term}.TauMetres - range - b - w * t) * scale - coupling * rho{suffix};");
        Define(tau, "tau", "b", $"{term}.OffsetScale");
        DefineCoupled("w", "scale * t");
        foreach (string axis in Axes)
        {
            DefineCoupled(axis, $"l{axis} * unit");
        }

        code.Line("unit *= t;");
        foreach (string axis in Axes)
        {
            DefineCoupled("v" + axis, $"l{axis} * unit");
        }
    }

    /// <summary>
    /// Newton's method from the range's last value, two steps a pass. One pass from a guess 10 % out is good to 1e-5, and
    /// from 1 % out to 1e-9. The added square micrometre keeps every divisor positive.
    /// </summary>
    private void WriteRange(IEnumerable<string> components)
    {
        code.Line($"square = {SquaredLength(components)} + 1e-12f;");
        code.Line("do { twice = range + square / range; range = twice * 0.25f + square / twice; } while (twice > range * 2.01f);");
    }

    private void DefineCoupled(string unknown, string expression) =>
        Define(tau, "tau", unknown, rho.TryGetValue(unknown, out string? entry) ? $"{expression} - coupling * {entry}" : expression);

    private void Define(Dictionary<string, string> row, string stamp, string unknown, string expression)
    {
        row[unknown] = $"{stamp}{suffix}_{unknown}";
        code.Line($"float {row[unknown]} = {expression};");
    }
}
