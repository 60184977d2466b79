namespace Twlas.Simulation.Scoring;

/// <summary>Running totals over any number of fixes. A figure with nothing behind it is NaN.</summary>
internal sealed class Accuracy
{
    private readonly long[] _statusCounts = new long[Enum.GetValues<FixStatus>().Length];
    private double _positionSquares;
    private double _horizontalSquares;
    private double _velocitySquares;
    private double _clockSquares;
    private double _latencySeconds;
    private long _velocityCount;
    private long _insideCount;

    public long Rounds { get; private set; }

    /// <summary>Coasting ones included.</summary>
    public long Fixes { get; private set; }

    public double PositionRmseMetres => Math.Sqrt(_positionSquares / Fixes);

    public double HorizontalRmseMetres => Math.Sqrt(_horizontalSquares / Fixes);

    public double VelocityRmseMps => Math.Sqrt(_velocitySquares / _velocityCount);

    public double ClockRmseNs => Math.Sqrt(_clockSquares / Fixes);

    public double WorstErrorMetres { get; private set; } = double.NaN;

    public double ShareInside95 => (double)_insideCount / Fixes;

    /// <summary>Fixes more than 1 m wrong that claim under 0.2 m.</summary>
    public long ConfidentlyWrong { get; private set; }

    /// <summary>From the instant a fix describes until the firmware has finished with it.</summary>
    public double MeanLatencySeconds => _latencySeconds / Fixes;

    public long CountOf(FixStatus status) => _statusCounts[(int)status];

    public void Add(ScoredFix fix)
    {
        Rounds++;
        _statusCounts[(int)fix.Status]++;
        if (!fix.IsValid)
        {
            return;
        }

        Fixes++;
        _positionSquares += Square(fix.ErrorMetres);
        _horizontalSquares += Square((fix.Position - fix.TruePosition).HorizontalLength);
        _clockSquares += Square(fix.ClockErrorNs);
        _latencySeconds += fix.ReadySeconds - fix.Seconds;
        WorstErrorMetres = double.MaxNumber(WorstErrorMetres, fix.ErrorMetres);
        _insideCount += fix.IsInside95 ? 1 : 0;
        ConfidentlyWrong += fix.IsConfidentlyWrong ? 1 : 0;
        if (fix.Velocity is { } velocity)
        {
            _velocityCount++;
            _velocitySquares += Square((velocity - fix.TrueVelocity).Length);
        }
    }

    private static double Square(double value) => value * value;
}
