namespace Twlas.Generator;

/// <summary>
/// Emits normal equations N s = g held in locals, and their unrolled solution by N = L D L'. The locals are named after
/// the unknowns: <c>n_y_x</c> (the later unknown first), <c>g_x</c>, <c>d_x</c> and <c>u_x</c>. They are reused in place,
/// because the interpreter initialises every local on each call.
/// </summary>
internal sealed class NormalEquations(CodeWriter code, IReadOnlyList<string> unknowns)
{
    private readonly int size = unknowns.Count;
    private IReadOnlyDictionary<string, string> summed = new Dictionary<string, string>();

    /// <summary>The local that holds an entry of N, then of L, then of L's inverse.</summary>
    public string Entry(string first, string second) => N(Math.Max(IndexOf(first), IndexOf(second)), Math.Min(IndexOf(first), IndexOf(second)));

    /// <summary>The local that holds an entry of g, and after <see cref="Solve"/> of s.</summary>
    public static string Step(string unknown) => $"g_{unknown}";

    /// <summary>Declares N and g as zero, except for entries already summed, whose expressions are given by local and which <see cref="Accumulate"/> skips.</summary>
    public void Declare(IReadOnlyDictionary<string, string> alreadySummed)
    {
        summed = alreadySummed;
        for (int i = 0; i < size; i++)
        {
            string[] locals = [.. Enumerable.Range(0, i + 1).Select(j => N(i, j)).Append(G(i))];
            code.Line($"float {string.Join(", ", locals.Select(local => summed.TryGetValue(local, out string? sum) ? $"{local} = {sum}" : local))};");

            // A chain repeats the zero in one byte, where a constant takes five.
            code.Line($"{string.Join(" = ", locals.Except(summed.Keys))} = 0f;");
        }
    }

    /// <summary>Adds rows of unit weight. Each maps the unknowns it depends on to the locals that hold its entries.</summary>
    public void Accumulate(params (IReadOnlyDictionary<string, string> Row, string Residual)[] rows)
    {
        for (int i = 0; i < size; i++)
        {
            string unknown = unknowns[i];
            foreach (string other in unknowns.Take(i + 1))
            {
                Add(Entry(unknown, other), rows.Where(r => r.Row.ContainsKey(unknown) && r.Row.ContainsKey(other)).Select(r => $"{r.Row[unknown]} * {r.Row[other]}"));
            }

            Add(G(i), rows.Where(r => r.Row.ContainsKey(unknown)).Select(r => $"{r.Row[unknown]} * {r.Residual}"));
        }
    }

    /// <summary>Overwrites N with L. A pivot lost in its diagonal entry's rounding runs the statement given for its unknown.</summary>
    public void Factor(Func<string, string> whenSingular)
    {
        code.Line($"float {string.Join(", ", Enumerable.Range(0, size).Select(U))};");
        for (int i = 0; i < size; i++)
        {
            int row = i;
            EliminateRow(row, j => N(row, j));
            code.Line($"float {D(row)} = {N(row, row)}{Less(0, row, k => $"{U(k)} * {N(row, k)}")};");
            code.Line($"if ({D(row)} <= {(row == 0 ? "" : $"{N(row, row)} * 2e-6f + ")}1e-13f) {{ {whenSingular(unknowns[row])} }}");
        }
    }

    /// <summary>Overwrites g with s, and assigns s'Ns, the fall in the sum of squares that the step promises.</summary>
    public void Solve(string decrement)
    {
        EliminateRow(size, G);
        code.Line($"{decrement} = {string.Join(" + ", Enumerable.Range(0, size).Select(k => $"{U(k)} * {G(k)}"))};");
        for (int i = size - 2; i >= 0; i--)
        {
            int column = i;
            code.Line($"{G(column)} = {G(column)}{Less(column + 1, size, k => $"{N(k, column)} * {G(k)}")};");
        }
    }

    /// <summary>Prepares for <see cref="Covariance"/> of <paramref name="earliest"/> and the unknowns after it.</summary>
    public void Invert(string earliest, string scale)
    {
        // Each entry becomes minus that of L's inverse, which saves a negation apiece.
        for (int j = IndexOf(earliest); j < size; j++)
        {
            int column = j;
            code.Line($"{D(column)} = {scale} / {D(column)};");
            for (int i = column + 2; i < size; i++)
            {
                int row = i;
                code.Line($"{N(row, column)} = {N(row, column)}{Less(column + 1, row, k => $"{N(row, k)} * {N(k, column)}")};");
            }
        }
    }

    /// <summary>An expression for an entry of N's inverse, times the scale given to <see cref="Invert"/>.</summary>
    public string Covariance(string first, string second)
    {
        int i = Math.Max(IndexOf(first), IndexOf(second));
        int j = Math.Min(IndexOf(first), IndexOf(second));
        string head = i == j ? D(i) : $"-{N(i, j)} * {D(i)}";
        return head + string.Concat(Enumerable.Range(i + 1, size - i - 1).Select(k => $" + {N(k, i)} * {N(k, j)} * {D(k)}"));
    }

    private static string Less(int from, int to, Func<int, string> product) =>
        string.Concat(Enumerable.Range(from, to - from).Select(k => " - " + product(k)));

    /// <summary>Forward substitution on a row of N, or on g as one more row: u is the row of L D, and the row itself becomes L's.</summary>
    private void EliminateRow(int length, Func<int, string> entry)
    {
        for (int j = 0; j < length; j++)
        {
            int column = j;
            code.Line($"{U(column)} = {entry(column)}{Less(0, column, k => $"{U(k)} * {N(column, k)}")}; {entry(column)} = {U(column)} / {D(column)};");
        }
    }

    private void Add(string sum, IEnumerable<string> products)
    {
        string addend = string.Join(" + ", products);
        if (addend.Length > 0 && !summed.ContainsKey(sum))
        {
            code.Line($"{sum} += {addend};");
        }
    }

    private int IndexOf(string unknown) => Enumerable.Range(0, size).First(i => unknowns[i] == unknown);

    private string N(int row, int column) => $"n_{unknowns[row]}_{unknowns[column]}";

    private string G(int i) => Step(unknowns[i]);

    private string D(int i) => $"d_{unknowns[i]}";

    private string U(int i) => $"u_{unknowns[i]}";
}
