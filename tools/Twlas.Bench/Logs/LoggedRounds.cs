using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Bench.Logs;

/// <summary>A round with all that it was solved from.</summary>
/// <param name="StartsRun">Make a new positioner from the options and the site: this is the node's first round, or its first since it restarted.</param>
/// <param name="Site">One object for the whole run, updated in place as the node's own was.</param>
internal sealed record LoggedRound(int NodeId, long LineNumber, bool StartsRun, EstimatorOptions Options, Site Site, StampedRound Round);

/// <summary>Joins the <c>options</c>, <c>site</c> and <c>round</c> lines of <c>raw_stamps=on</c>, for each node in a log.</summary>
internal sealed class LoggedRounds
{
    private readonly Dictionary<int, Run> _runs = [];

    /// <summary>Rounds that came before the lines they depend on, as they do in a log that starts in mid-run.</summary>
    public long Unsolvable { get; private set; }

    public IEnumerable<LoggedRound> From(IEnumerable<LogEntry> entries)
    {
        foreach (LogEntry entry in entries.Where(entry => entry is OptionsEntry or SiteEntry or RoundEntry))
        {
            if (entry is OptionsEntry { AtBoot: true } || !_runs.TryGetValue(entry.NodeId, out Run? run))
            {
                _runs[entry.NodeId] = run = new Run();
            }

            switch (entry)
            {
                case OptionsEntry options:
                    run.Take(options.Options);
                    break;
                case SiteEntry anchor:
                    run.Take(anchor);
                    break;
                case RoundEntry { Round: StampedRound round } when run.Options is not null && run.Knows(round):
                    yield return new LoggedRound(entry.NodeId, entry.LineNumber, !run.Started, run.Options, run.Site, round);
                    run.Started = true;
                    break;
                default:
                    Unsolvable++;
                    break;
            }
        }
    }

    private sealed class Run
    {
        private int _epoch;

        public Site Site { get; } = new();

        public EstimatorOptions? Options { get; private set; }

        public bool Started { get; set; }

        public bool Knows(StampedRound round) =>
            round.Responses.Take(round.Count).All(response => round.NetworkEpoch == _epoch && Site.Anchors[response.SiteIndex].Id != 0);

        // Other options can only mean a restart whose first line was lost.
        public void Take(EstimatorOptions options)
        {
            if (Options is null || Values(Options) != Values(options))
            {
                (Options, Started) = (options, false);
            }
        }

        public void Take(SiteEntry anchor)
        {
            if (anchor.Epoch != _epoch)
            {
                (_epoch, Site.Count) = (anchor.Epoch, 0);
                Array.ForEach(Site.Anchors, stale => stale.Set(0, 0, 0, 0));
            }

            Site.Anchors[anchor.Index].Set(anchor.AnchorId, anchor.XMm, anchor.YMm, anchor.ZMm);
            Site.Count = Math.Max(Site.Count, anchor.Index + 1);
        }

        private static (EstimatorKind, Motion, PlaneSide, bool, float, float, float) Values(EstimatorOptions options) =>
            (options.Kind, options.Motion, options.Side, options.HasHeight, options.HeightMetres, options.NoiseMetres, options.VelocityNoiseMps);
    }
}
