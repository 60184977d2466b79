using System.Text.Json;
using Twlas.Bench.Reporting;

namespace Twlas.Bench.Solve;

/// <summary>Counts the rounds that gave no position, and says once for each reason what to do about it.</summary>
internal sealed class Refusals(bool sideGiven)
{
    public const string TooManyAnchors = "too_many_anchors";

    private static readonly Dictionary<FixStatus, string> Names =
        Enum.GetValues<FixStatus>().ToDictionary(status => status, status => JsonNamingPolicy.SnakeCaseLower.ConvertName(status.ToString()));

    private readonly SortedDictionary<string, (long Count, long FirstLine)> _byReason = new(StringComparer.Ordinal);

    public static string NameOf(FixStatus status) => Names[status];

    public void Add(string reason, long line) =>
        _byReason[reason] = _byReason.TryGetValue(reason, out (long Count, long FirstLine) seen) ? (seen.Count + 1, seen.FirstLine) : (1, line);

    public void Report(TextWriter warnings, string path, long rounds)
    {
        foreach ((string reason, (long count, long firstLine)) in _byReason)
        {
            warnings.Warn($"{path}:{firstLine}: {reason} in {count} of {rounds} rounds, first here. {Remedy(reason)}");
        }
    }

    private string Remedy(string reason) => reason switch
    {
        "too_few_anchors" => "A round needs 3 anchors with --height and 4 without, one-way sometimes more, and its rows must follow one another.",
        TooManyAnchors => $"The limit is {StampSolver.MostAnchors} a round.",
        "collinear_anchors" => "The anchors lie along a line, or too close together for this --sigma: add one off that line.",
        "coplanar_anchors" when sideGiven => "The tag is too near the anchors' plane, or the plane too steep, for --side to settle it: give --height.",
        "coplanar_anchors" => "The anchors lie in or near one plane, so each answer has a mirror image: give --height Z, or --side below or above.",
        "tag_on_anchor" => "The tag is within the noise of an anchor.",
        "inconsistent" => "The stamps contradict one another: check the anchors' coordinates and the units, or raise --sigma.",
        "no_velocity" => "Fill in the velocity on at least one row of each round.",
        "invalid_measurement" => "A round's stamps or anchors are more than 100 km apart: check that times are in seconds.",
        "weak_timing" => "The delays cannot separate drift or velocity from the rest: check dt_s.",
        _ => "The iteration did not settle: check for wild stamps, or a tag far outside the anchors.",
    };
}
