namespace Twlas.Bench.Replay;

/// <summary>The errors against the truth, as <c>--json</c> prints them. Median and percentile are horizontal, and good to half a per cent.</summary>
internal sealed record ErrorSummary(
    long ScoredFixes, double HorizontalRmseM, double? VerticalRmseM, double MedianM, double Percentile95M, double WorstM, double ShareInsideRegion);

/// <summary>Accumulates errors in constant memory.</summary>
internal sealed class TrackErrors
{
    // Bins 1 % wide, from 0.1 mm to 40 km.
    private const double SmallestMetres = 1e-4, BinRatio = 1.01;
    private readonly long[] _bins = new long[2000];

    private long _count, _verticalCount, _inside;
    private double _horizontalSquares, _verticalSquares, _worstMetres;

    public void Add(ReplayFix fix, TruePosition truth)
    {
        double x = fix.XMetres - truth.XMetres, y = fix.YMetres - truth.YMetres, metres = double.Hypot(x, y);
        double? z = fix.Spread.Zz > 0 ? fix.ZMetres - truth.ZMetres : null;
        _count++;
        _horizontalSquares += metres * metres;
        _worstMetres = Math.Max(_worstMetres, metres);
        _inside += fix.Spread.Covers(x, y, z) ? 1 : 0;
        _verticalCount += z is null ? 0 : 1;
        _verticalSquares += (z * z) ?? 0;
        _bins[(int)Math.Clamp(Math.Log(metres / SmallestMetres, BinRatio), 0, _bins.Length - 1)]++;
    }

    public ErrorSummary? Summarise() => _count == 0 ? null : new ErrorSummary(
        _count, Math.Sqrt(_horizontalSquares / _count), _verticalCount > 0 ? Math.Sqrt(_verticalSquares / _verticalCount) : null,
        Percentile(0.5), Percentile(0.95), _worstMetres, (double)_inside / _count);

    private double Percentile(double share)
    {
        int bin = 0;
        for (long below = _bins[0]; below < share * _count; below += _bins[bin])
        {
            bin++;
        }

        return Math.Min(SmallestMetres * Math.Pow(BinRatio, bin + 0.5), _worstMetres);
    }
}
