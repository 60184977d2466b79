using System.Runtime.InteropServices;
using Twlas.Analysis;
using Twlas.Bench.Tables;
using Twlas.Estimation;

namespace Twlas.Bench.Solve;

/// <summary>Streams a file of rounds, holding one at a time. A round is a run of rows with the same name.</summary>
internal sealed class RoundsReader : IDisposable
{
    /// <summary>Room for a tag that counts from 1970 against anchors that count from zero.</summary>
    private const decimal LargestStampSeconds = 1e12m;
    private const double LongestDelaySeconds = 5;
    private const double FastestMps = 5000;

    private readonly TableReader _table;
    private readonly AnchorFile _anchors;
    private readonly List<Stamps> _stamps = [];
    private readonly Dictionary<int, long> _lineOfAnchor = [];
    private readonly (int Round, int Anchor, int Rho, int Tau, int TauDelay, int RhoDelay) _columns;
    private readonly (int Rho, int Tau, int Sync) _sigmaColumns;
    private readonly (int X, int Y, int Z) _velocityColumns = (-1, -1, -1);
    private bool? _hasRow;

    private RoundsReader(TableReader table, AnchorFile anchors, EstimatorKind kind, bool heightKnown)
    {
        (_table, _anchors) = (table, anchors);
        int rhoDelay = table.OptionalColumn("rho_dt_s");
        bool needsTau = kind != EstimatorKind.OneWay || rhoDelay >= 0;
        _columns = (table.Column("round"), table.Column("anchor"), table.Column("rho_s"), needsTau ? table.Column("tau_s") : -1, needsTau ? table.Column("dt_s") : -1, rhoDelay);
        _sigmaColumns = (table.OptionalColumn("rho_sigma_m"), table.OptionalColumn("tau_sigma_m"), table.OptionalColumn("sync_sigma_m"));
        if (kind == EstimatorKind.Mode1)
        {
            _velocityColumns = (VelocityColumn("vx_mps"), VelocityColumn("vy_mps"), heightKnown ? -1 : VelocityColumn("vz_mps"));
        }

        int VelocityColumn(string name) => table.OptionalColumn(name) is >= 0 and int column
            ? column
            : throw table.Error($"mode1 needs the tag's velocity, and there is no column '{name}'. Add it, or use --estimator mode2 or stationary.");
    }

    public string Name { get; private set; } = "";

    /// <summary>The line on which the round starts.</summary>
    public long Line { get; private set; }

    /// <summary>Whole seconds of clock offset taken out of the stamps, so that a double keeps their picoseconds.</summary>
    public decimal WholeOffsetSeconds { get; private set; }

    /// <summary>The first velocity that the round's rows give.</summary>
    public Vector3D? VelocityMps { get; private set; }

    public ReadOnlySpan<Stamps> Stamps => CollectionsMarshal.AsSpan(_stamps);

    public static RoundsReader Open(string path, AnchorFile anchors, EstimatorKind kind, bool heightKnown, TextWriter warnings)
    {
        TableReader table = TableReader.Open(path, ["round", "anchor", "rho_s"], warnings);
        try
        {
            return new RoundsReader(table, anchors, kind, heightKnown);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    /// <summary>Moves to the next round.</summary>
    public bool Read()
    {
        _hasRow ??= _table.Read();
        if (_hasRow == false)
        {
            return false;
        }

        (Name, Line, VelocityMps) = (_table.Identifier(_columns.Round), _table.Line, null);
        _stamps.Clear();
        _lineOfAnchor.Clear();
        do
        {
            AddRow();
            _hasRow = _table.Read();
        }
        while (_hasRow == true && _table.Identifier(_columns.Round).Equals(Name, StringComparison.OrdinalIgnoreCase));
        return true;
    }

    public void Dispose() => _table.Dispose();

    private void AddRow()
    {
        int index = _anchors.IndexOf(_table, _columns.Anchor);
        AnchorRow anchor = _anchors.Anchors[index];
        if (!_lineOfAnchor.TryAdd(index, _table.Line))
        {
            throw _table.Error($"anchor {Cells.Quote(anchor.Name)} is already in round {Cells.Quote(Name)}, on line {_lineOfAnchor[index]}. Give each anchor one row a round.");
        }

        if (VelocityMps is null && !_table.IsEmpty(_velocityColumns.X))
        {
            VelocityMps = new Vector3D(Speed(_velocityColumns.X), Speed(_velocityColumns.Y), Speed(_velocityColumns.Z));
        }

        bool hasTau = _columns.Tau >= 0;
        if (_table.IsEmpty(_columns.Rho) || (hasTau && _table.IsEmpty(_columns.Tau)))
        {
            _table.Warn($"anchor {Cells.Quote(anchor.Name)} lacks a stamp and is left out of round {Cells.Quote(Name)}.");
            return;
        }

        decimal rhoSeconds = Stamp(_columns.Rho);
        if (_stamps.Count == 0)
        {
            WholeOffsetSeconds = -decimal.Round(rhoSeconds);
        }

        _stamps.Add(new Stamps(
            new Vector3D(anchor.XMetres, anchor.YMetres, anchor.ZMetres),
            (double)(rhoSeconds + WholeOffsetSeconds),
            hasTau ? (double)(Stamp(_columns.Tau) - WholeOffsetSeconds) : 0,
            Delay(_columns.TauDelay))
        {
            RhoDelaySeconds = Delay(_columns.RhoDelay),
            RhoSigmaMetres = Sigma(_sigmaColumns.Rho, SolveCommand.LeastSigmaMetres),
            TauSigmaMetres = Sigma(_sigmaColumns.Tau, SolveCommand.LeastSigmaMetres),
            SyncSigmaMetres = Sigma(_sigmaColumns.Sync, 0),
        });
    }

    private decimal Stamp(int column) => _table.ExactNumber(column) is > -LargestStampSeconds and < LargestStampSeconds and decimal seconds
        ? seconds
        : throw _table.Error($"{_table.Header.Names[column]} is {Cells.Quote(_table.Text(column))}, past the limit of 1e12. Give it in seconds.");

    private double Delay(int column) => column < 0 ? 0 : _table.Number(column, -LongestDelaySeconds, LongestDelaySeconds);

    private double Speed(int column) => column < 0 ? 0 : _table.Number(column, -FastestMps, FastestMps);

    private double Sigma(int column, double leastMetres) => _table.IsEmpty(column) ? 0 : _table.Number(column, leastMetres, SolveCommand.MostSigmaMetres);
}
