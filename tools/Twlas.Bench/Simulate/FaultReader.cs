using Twlas.Bench.Tables;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Scenarios;

namespace Twlas.Bench.Simulate;

/// <summary>Reads one entry of a scenario file's <c>faults</c>.</summary>
internal static class FaultReader
{
    private static readonly OrderedDictionary<string, Func<ScenarioJson, Fault>> Kinds = new(StringComparer.OrdinalIgnoreCase)
    {
        ["lost"] = json => new LostFrames(Share(json)),
        ["corrupt"] = json => new CorruptFrames(Share(json)),
        ["garbled"] = json => new GarbledFrames(Share(json)),
        ["repeated"] = json => new RepeatedFrames(Share(json), Delay(json)),
        ["delayed"] = json => new DelayedFrames(Share(json), Delay(json)),
        ["unknown_version"] = json => new UnknownVersion(Share(json)),
        ["foreign"] = json => new ForeignFrames(json.Required("rate_hz").Number(0.001, 2000), json["position_m"]?.Vector() ?? default, Channel(json["channel"])),
        ["blocked"] = json => new BlockedPaths(Share(json), json["detour_m"]?.Number(0, 100) ?? BlockedPaths.UsualDetourMetres, json["spell_s"]?.Number(0.001, Limits.LongestSeconds) ?? 1),
        ["wild_stamps"] = json => new WildStamps(Share(json)),
        ["dead"] = _ => new PowerCut(),
        ["restart"] = _ => new PowerCut { EndSeconds = 0 },
        ["moved"] = json => new Moved(json.Required("offset_m").Vector()),
        ["radio_hang"] = _ => new RadioHang(),
        ["radio_reset"] = _ => new RadioReset { EndSeconds = 0 },
        ["radio_all_ones"] = _ => new RadioAllOnes(),
        ["spi_bit_errors"] = json => new SpiBitErrors(json.Required("share").Number(0, 1)),
        ["pause"] = json => new CollectorPause(json["pause_s"]?.Number(0, 60) ?? CollectorPause.UsualSeconds) { EndSeconds = 0 },
        ["warming"] = json => new CrystalWarming(json.Required("ppm").Number(-100, 100), json.Required("time_constant_s").Number(0.01, 1e5)),
    };

    public static Fault Read(ScenarioJson json, IReadOnlyList<NodePlan> nodes)
    {
        ScenarioJson kind = json.Required("kind");
        Fault fault = Kinds.TryGetValue(kind.Text, out Func<ScenarioJson, Fault>? read)
            ? read(json)
            : throw kind.Error($"there is no fault {Cells.Quote(kind.Text)}. Give one of {string.Join(", ", Kinds.Keys)}.");

        // The kinds that were given an end above take no time.
        double startSeconds = json["start_s"]?.Number(0, Limits.LongestSeconds) ?? 0;
        double endSeconds = fault.EndSeconds == 0 ? startSeconds : json["end_s"]?.Number(startSeconds, Limits.LongestSeconds) ?? double.PositiveInfinity;
        double everySeconds = fault is CrystalWarming ? 0 : json["every_s"]?.Number(0.1, Limits.LongestSeconds) ?? 0;
        if (everySeconds > 0 && everySeconds <= Math.Max(endSeconds - startSeconds, (fault as CollectorPause)?.Seconds ?? 0))
        {
            throw json.Error("the fault would recur before it has ended. Give an earlier 'end_s' or a longer 'every_s'.");
        }

        int[] ids = fault is ForeignFrames ? [] : [.. json["nodes"]?.Items.Select(IdOf) ?? []];
        json.RefuseOtherKeys();
        return fault with { Nodes = ids, StartSeconds = startSeconds, EndSeconds = endSeconds, EverySeconds = everySeconds };

        int IdOf(ScenarioJson item) => item.WholeNumber(1, ushort.MaxValue) is long id && nodes.Any(node => node.Id == id)
            ? (int)id
            : throw item.Error($"the scenario has no node {item.AsSetting}. Give the id of one of its nodes.");
    }

    private static double Share(ScenarioJson json) => json["share"]?.Number(0, 1) ?? 1;

    private static double Delay(ScenarioJson json) => json.Required("delay_s").Number(0, 5);

    private static int Channel(ScenarioJson? json) => (json?.WholeNumber(5, 9) ?? 5) is var channel and (5 or 9) ? (int)channel : throw json!.Error("'channel' must be 5 or 9.");
}
