using Twlas.Bench.Tables;
using Twlas.Estimation;
using Twlas.Estimation.Tracking;

namespace Twlas.Bench.Replay;

/// <summary>Runs the firmware's tracker over epochs: ranges to different anchors, taken at nearly one time.</summary>
internal sealed class RangeTrack
{
    private const decimal LongestEpochSeconds = 0.05m;

    /// <summary>A track may start from ranges this old, for recordings that visit one anchor at a time.</summary>
    private const decimal OldestStartSeconds = 3m;

    /// <summary>With no others to check it against, a range may be a blocked one, which is long by some 0.4 m RMS.</summary>
    private const float UncheckedM2 = 0.4f * 0.4f;

    private readonly IReadOnlyList<AnchorRow> anchors;
    private readonly Tracker tracker;
    private readonly Round round = new() { Kind = RoundKind.Ranges };
    private readonly RecordedRange?[] latest;

    // Floats hold offsets from the first anchor, so that map coordinates lose nothing.
    private readonly AnchorRow origin;
    private decimal? previousSeconds;

    public RangeTrack(IReadOnlyList<AnchorRow> anchors, EstimatorOptions options)
    {
        this.anchors = anchors;
        origin = anchors[0];
        latest = new RecordedRange?[anchors.Count];
        tracker = new Tracker(options);
    }

    public double NoiseMetres => Math.Sqrt(tracker.Noise.StampVarianceM2);

    /// <summary>Groups ranges that are in order of time. Only the time and anchor of the next range are looked at to end a group.</summary>
    public static IEnumerable<IReadOnlyList<RecordedRange>> Epochs(IEnumerable<RecordedRange> ranges)
    {
        List<RecordedRange> epoch = [];
        HashSet<int> heard = [];
        foreach (RecordedRange range in ranges)
        {
            bool rowEnded = epoch.Count > 2 && epoch[0].TimeSeconds == epoch[^1].TimeSeconds && range.TimeSeconds > epoch[0].TimeSeconds;
            if (epoch.Count > 0 && (rowEnded || heard.Contains(range.Anchor) || range.TimeSeconds - epoch[0].TimeSeconds > LongestEpochSeconds))
            {
                yield return epoch;
                epoch = [];
                heard.Clear();
            }

            epoch.Add(range);
            heard.Add(range.Anchor);
        }

        if (epoch.Count > 0)
        {
            yield return epoch;
        }
    }

    /// <summary>Solves an epoch, which is in order of time, for the time of its last range.</summary>
    public ReplayFix Solve(IReadOnlyList<RecordedRange> epoch)
    {
        decimal now = epoch[^1].TimeSeconds;
        foreach (RecordedRange range in epoch)
        {
            latest[range.Anchor] = range;
        }

        IReadOnlyList<RecordedRange> ranges = tracker.IsTracking || epoch.Count > 3
            ? epoch
            : [.. latest.OfType<RecordedRange>().Where(range => now - range.TimeSeconds <= OldestStartSeconds).OrderBy(range => range.TimeSeconds).TakeLast(Round.Capacity)];

        // More ranges than a round holds make several rounds, the likeliest to be clear first.
        IEnumerable<IReadOnlyList<RecordedRange>> rounds = ranges.Count <= Round.Capacity
            ? [ranges]
            : ranges.OrderBy(range => range.PowerRatio).ThenBy(range => range.RangeMetres).Chunk(Round.Capacity)
                .Select(part => part.OrderBy(range => range.TimeSeconds).ToArray());

        List<string> rejected = [];
        ReplayFix? best = null;
        int used = 0;
        foreach (IReadOnlyList<RecordedRange> part in rounds)
        {
            Fill(part, now, epoch.Count < 3 ? UncheckedM2 : 0);
            FixStatus status = tracker.Update(round);
            Estimate estimate = tracker.Estimate;
            rejected.AddRange(part.Where((_, i) => (estimate.RejectedMask & (1 << i)) != 0).Select(range => anchors[range.Anchor].Name));
            if (best is null || status <= FixStatus.Coasting)
            {
                used += estimate.AnchorsUsed;
                best = ReplayFix.Of(now, best?.Status == FixStatus.Ok ? FixStatus.Ok : status, estimate, rejected);
            }
        }

        return best! with { XMetres = best.XMetres + origin.XMetres, YMetres = best.YMetres + origin.YMetres, AnchorsUsed = used };
    }

    private void Fill(IReadOnlyList<RecordedRange> ranges, decimal nowSeconds, float addedVarianceM2)
    {
        round.ElapsedSeconds = (float)(nowSeconds - (previousSeconds ?? nowSeconds));
        previousSeconds = nowSeconds;
        round.Count = ranges.Count;
        for (int i = 0; i < ranges.Count; i++)
        {
            RecordedRange range = ranges[i];
            AnchorRow anchor = anchors[range.Anchor];
            Observation observation = round.Observations[i];
            observation.SiteIndex = range.Anchor % 32;
            observation.AnchorXMetres = (float)(anchor.XMetres - origin.XMetres);
            observation.AnchorYMetres = (float)(anchor.YMetres - origin.YMetres);
            observation.AnchorZMetres = (float)anchor.ZMetres;
            observation.RhoMetres = observation.TauMetres = (float)range.RangeMetres;
            observation.TauDelaySeconds = (float)(range.TimeSeconds - nowSeconds);
            observation.SyncVarianceM2 = addedVarianceM2;
            observation.PowerRatio = (float)range.PowerRatio;
        }
    }
}
