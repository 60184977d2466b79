using Twlas.Bench.Calibrate;
using Twlas.Bench.Cli;
using Twlas.Bench.Logs;
using Twlas.Bench.Reporting;
using Twlas.Protocol;

namespace Twlas.Bench.Survey;

/// <summary>The ranges that a surveying primary printed, averaged into one link for each pair of nodes.</summary>
internal sealed class SurveyLog
{
    public const int MaxRanges = 5_000_000;
    public const int MinRangesPerLink = 3;

    private const double MovedMetres = 0.3;

    private SurveyLog(int[] ids, int[] delayTicks, Link[] links) => (Ids, DelayTicks, Links) = (ids, delayTicks, links);

    /// <summary>In ascending order; a link's ends are indices into this list.</summary>
    public IReadOnlyList<int> Ids { get; }

    /// <summary>Per node, the last antenna delay that the log shows. All ranges are expressed as if measured with it.</summary>
    public IReadOnlyList<int> DelayTicks { get; }

    public IReadOnlyList<Link> Links { get; }

    public static SurveyLog Read(string path, IReadOnlyCollection<int> without, TextWriter warnings)
    {
        Dictionary<(int First, int Second), List<double>> samples = [];
        SortedDictionary<int, int> delayOfId = [];
        int count = 0;
        foreach (RangeEntry range in LogFile.Read(path, warnings).OfType<RangeEntry>())
        {
            if (range.FromId == range.ToId || without.Contains(range.FromId) || without.Contains(range.ToId))
            {
                continue;
            }

            (delayOfId[range.FromId], delayOfId[range.ToId]) = (OrDefault(range.FromDelayTicks), OrDefault(range.ToDelayTicks));
            if (++count > MaxRanges || delayOfId.Count > Site.Capacity)
            {
                throw new BadInputException($"{path}:{range.LineNumber}: past the limit of {MaxRanges:N0} ranges or {Site.Capacity} anchors. Give a few minutes of one site's survey.");
            }

            (int, int) pair = (Math.Min(range.FromId, range.ToId), Math.Max(range.FromId, range.ToId));
            List<double> metres = samples.GetValueOrDefault(pair) ?? (samples[pair] = []);
            metres.Add((range.RangeMm / 1000.0) + AntennaDelay.ExcessMetres(delayOfId[range.FromId]) + AntennaDelay.ExcessMetres(delayOfId[range.ToId]));
        }

        int[] ids = [.. delayOfId.Keys];
        Link[] links = [.. samples.Where(pair => pair.Value.Count >= MinRangesPerLink).OrderBy(pair => pair.Key).Select(pair => Average(pair.Key.First, pair.Key.Second, pair.Value))];
        return links.Length > 0
            ? new SurveyLog(ids, [.. delayOfId.Values], links)
            : throw new BadInputException($"{path}: holds {(count == 0 ? "no" : "too few")} survey ranges{(without.Count > 0 ? " between the boards that --without leaves in" : "")}. "
                + "Record the console of a primary set up by 'twlas provision --survey' for a minute.");

        static int OrDefault(int delayTicks) => delayTicks < 0 ? AntennaDelay.DefaultTicks : delayTicks;

        Link Average(int first, int second, List<double> metres)
        {
            // Boards carried about while the log ran would otherwise pass as one noisy link.
            int third = metres.Count / 3;
            if (third >= 5 && (Early: RobustMean.Of(metres[..third]), Late: RobustMean.Of(metres[^third..])) is var parts
                && Math.Abs(parts.Late.Mean - parts.Early.Mean) > MovedMetres + (4 * Math.Max(parts.Early.Scatter, parts.Late.Scatter) / Math.Sqrt(third)))
            {
                warnings.Warn($"{path}: the range between {first} and {second} changes by {parts.Late.Mean - parts.Early.Mean:F2} m during the log. Record again with nothing moving.");
            }

            RobustMean mean = RobustMean.Of(metres);
            double rangeMetres = mean.Mean - AntennaDelay.ExcessMetres(delayOfId[first]) - AntennaDelay.ExcessMetres(delayOfId[second]);
            return new Link(Array.IndexOf(ids, first), Array.IndexOf(ids, second), rangeMetres, mean.Scatter, mean.Count);
        }
    }

    /// <summary>The links as they would have read with other antenna delays; null keeps a node's own.</summary>
    public Link[] LinksWith(Func<int, int?> delayTicksOfId)
    {
        double[] shortening = [.. Ids.Select((id, node) => ((delayTicksOfId(id) ?? DelayTicks[node]) - DelayTicks[node]) * AntennaDelay.MetresPerTick)];
        return [.. Links.Select(link => link with { RangeMetres = link.RangeMetres - shortening[link.First] - shortening[link.Second] })];
    }
}
