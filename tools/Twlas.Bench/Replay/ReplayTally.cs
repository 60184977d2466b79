using Twlas.Bench.Reporting;
using Twlas.Bench.Simulate;
using Twlas.Bench.Solve;

namespace Twlas.Bench.Replay;

/// <summary>What <c>--json</c> prints. The noise and bias are the tracker's last estimates.</summary>
internal sealed record ReplaySummary(
    long Epochs, long Fixes, long Coasted, long Restarts, IReadOnlyDictionary<string, long> NoFix, IReadOnlyDictionary<string, long> Rejected,
    double? RangeNoiseM, double? RangeBiasM, ErrorSummary? Errors)
{
    /// <summary>The same, for people.</summary>
    public IEnumerable<(string Label, string Value)> Figures()
    {
        yield return ("Epochs", $"{Epochs:N0}");
        yield return ("Fixes", $"{Fixes:N0}");
        yield return ("Restarts of the track", $"{Restarts:N0}");
        if (Fixes > 0)
        {
            yield return ("Range bias", $"{RangeBiasM:0.000} m");
            if (RangeNoiseM is not null)
            {
                yield return ("Range noise", $"{RangeNoiseM:0.000} m");
            }
        }

        if (Errors is ErrorSummary errors)
        {
            yield return ("Fixes scored", $"{errors.ScoredFixes:N0}");
            yield return ("Horizontal RMSE", $"{errors.HorizontalRmseM:0.000} m");
            if (errors.VerticalRmseM is not null)
            {
                yield return ("Vertical RMSE", $"{errors.VerticalRmseM:0.000} m");
            }

            yield return ("Median error", $"{errors.MedianM:0.000} m");
            yield return ("95th percentile", $"{errors.Percentile95M:0.000} m");
            yield return ("Worst error", $"{errors.WorstM:0.000} m");
            yield return ("Inside the 95 % region", $"{100 * errors.ShareInsideRegion:0.0} %");
        }
    }
}

/// <summary>Counts a replay's outcomes, scores them against the truth, and keeps a bounded sample for the plots.</summary>
internal sealed class ReplayTally(TruthFile? truth)
{
    private const int PlottedFixes = 4000;

    /// <summary>A few refusals are normal, at the start and in gaps.</summary>
    private const double WorthAWarning = 0.05;

    private readonly SortedDictionary<FixStatus, long> _counts = [];
    private readonly Dictionary<string, long> _rejected = [];
    private readonly Dictionary<int, int> _resetCountOfNode = [];
    private readonly TrackErrors _errors = new();
    private long _epochs, _restarts;
    private decimal _firstSeconds, _lastSeconds;
    private double? _biasMetres;

    public Thinned<(ReplayFix Fix, TruePosition? Truth)> Sample { get; } = new(PlottedFixes);

    public int NodeCount => _resetCountOfNode.Count;

    public void Add(ReplayFix fix)
    {
        _firstSeconds = _epochs++ == 0 ? fix.TimeSeconds : _firstSeconds;
        _lastSeconds = fix.TimeSeconds;
        _counts[fix.Status] = _counts.GetValueOrDefault(fix.Status) + 1;
        foreach (string anchor in fix.RejectedAnchors)
        {
            _rejected[anchor] = _rejected.GetValueOrDefault(anchor) + 1;
        }

        _restarts += fix.ResetCount != _resetCountOfNode.GetValueOrDefault(fix.NodeId ?? 0) ? 1 : 0;
        _resetCountOfNode[fix.NodeId ?? 0] = fix.ResetCount;
        if (fix.IsValid)
        {
            _biasMetres = fix.RangeBiasMetres;
            TruePosition? position = truth?.At(fix.TimeSeconds);
            if (position is { IsScored: true })
            {
                _errors.Add(fix, position.Value);
            }

            Sample.Add((fix, position));
        }
    }

    public ReplaySummary Summarise(double? noiseMetres) => new(
        _epochs, _counts.GetValueOrDefault(FixStatus.Ok) + _counts.GetValueOrDefault(FixStatus.Coasting), _counts.GetValueOrDefault(FixStatus.Coasting), _restarts,
        _counts.Where(pair => pair.Key > FixStatus.Coasting).ToDictionary(pair => Refusals.NameOf(pair.Key), pair => pair.Value),
        _rejected.OrderByDescending(pair => pair.Value).ToDictionary(), noiseMetres, _biasMetres, _errors.Summarise());

    public void Warn(TextWriter warnings, string path)
    {
        foreach ((FixStatus status, long count) in _counts.Where(pair => pair.Key > FixStatus.Coasting && pair.Value > WorthAWarning * _epochs))
        {
            warnings.Warn($"{path}: no fix in {count:N0} of {_epochs:N0} epochs: {Refusals.NameOf(status)}. {Remedy(status)}");
        }

        if (_epochs > 10 && (_lastSeconds - _firstSeconds) / _epochs > 30)
        {
            warnings.Warn($"{path}: the epochs are {(_lastSeconds - _firstSeconds) / _epochs:0} s apart on average. If its times are not in seconds, give --time-unit.");
        }

        if (truth is not null && Sample.Items.Count > 0 && _errors.Summarise() is null)
        {
            warnings.Warn($"{truth.Path}: scores none of the fixes, which run from {_firstSeconds} s to {_lastSeconds} s. Give its times in seconds on the same clock, at most 2 s apart.");
        }
    }

    private static string Remedy(FixStatus status) => status switch
    {
        FixStatus.TooFewAnchors => "A track starts from 3 anchors with --height and 4 without, heard within 3 s. If each anchor has a file, give them all.",
        FixStatus.CoplanarAnchors => "The anchors lie in or near one plane, so each answer has a mirror image: give --height Z, or --side below or above.",
        FixStatus.CollinearAnchors => "The anchors lie along a line, so each answer has a mirror image: add one off that line.",
        _ => "The ranges contradict one another: check the anchors' coordinates, --height and --range-unit.",
    };
}
