using Twlas.Bench.Cli;

namespace Twlas.Bench.Tables;

/// <summary>One row of an anchor file. The name is a number or any text.</summary>
internal sealed record AnchorRow(string Name, double XMetres, double YMetres, double ZMetres, long Line = 0)
{
    public double DistanceTo(AnchorRow other) => double.Hypot(double.Hypot(XMetres - other.XMetres, YMetres - other.YMetres), ZMetres - other.ZMetres);
}

/// <summary>An anchor file: <c>anchor,x_m,y_m[,z_m]</c>.</summary>
internal sealed class AnchorFile
{
    public const int MaxAnchors = 4096;

    /// <summary>Wide enough for UTM and Earth-centred coordinates.</summary>
    public const double MaxCoordinateMetres = 2e7;

    private static readonly string[] MisnamedHeights = ["z", "z_cm", "z_mm", "z_ft", "z_in", "height", "height_m", "h_m"];

    private readonly List<AnchorRow> _anchors = [];
    private readonly Dictionary<string, int> _indexOfName = new(StringComparer.OrdinalIgnoreCase);

    private AnchorFile(string path, bool hasHeights)
    {
        Path = path;
        HasHeights = hasHeights;
    }

    public string Path { get; }

    /// <summary>Whether the file has z_m. Without it the site is two-dimensional and every z is zero.</summary>
    public bool HasHeights { get; }

    public IReadOnlyList<AnchorRow> Anchors => _anchors;

    public static AnchorFile Read(string path, TextWriter warnings)
    {
        using TableReader table = TableReader.Open(path, ["anchor", "x_m", "y_m"], warnings);
        (int name, int x, int y, int z) = (table.Column("anchor"), table.Column("x_m"), table.Column("y_m"), table.OptionalColumn("z_m"));
        if (z < 0 && MisnamedHeights.FirstOrDefault(table.Header.Has) is string misnamed)
        {
            throw table.Error($"there is a column '{misnamed}' but no 'z_m'. Give heights in metres as z_m, or remove the column for a two-dimensional site.");
        }

        AnchorFile file = new(path, hasHeights: z >= 0);
        while (table.Read())
        {
            file.Add(new AnchorRow(table.Identifier(name), Coordinate(x), Coordinate(y), z < 0 ? 0 : Coordinate(z), table.Line), table);
        }

        return file;

        double Coordinate(int column) => table.Number(column, -MaxCoordinateMetres, MaxCoordinateMetres);
    }

    /// <summary>The anchor's place in <see cref="Anchors"/>, or -1.</summary>
    public int IndexOf(string name) => _indexOfName.GetValueOrDefault(Cells.Identifier(name), -1);

    /// <summary>The place of the anchor that a cell of another table names; an unknown one is reported at that table's line.</summary>
    public int IndexOf(TableReader table, int column) => _indexOfName.TryGetValue(table.Identifier(column), out int index)
        ? index
        : throw table.Error($"anchor {Cells.Quote(table.Text(column))} is not in {Path}. Add it there or remove its rows.");

    /// <summary>An error at an anchor's own line.</summary>
    public BadInputException Error(AnchorRow anchor, string message) => new($"{Path}:{anchor.Line}: {message}");

    private void Add(AnchorRow anchor, TableReader table)
    {
        if (_anchors.Count == MaxAnchors)
        {
            throw table.Error($"more than the limit of {MaxAnchors} anchors. Check that this is the anchor file.");
        }

        if (!_indexOfName.TryAdd(anchor.Name, _anchors.Count))
        {
            throw table.Error($"anchor {Cells.Quote(anchor.Name)} is already on line {_anchors[_indexOfName[anchor.Name]].Line}. Give each anchor one row.");
        }

        _anchors.Add(anchor);
    }
}
