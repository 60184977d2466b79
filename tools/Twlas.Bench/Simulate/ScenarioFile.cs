using Twlas.Bench.Tables;
using Twlas.Settings;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;
using Twlas.Simulation.Scenarios;

namespace Twlas.Bench.Simulate;

/// <summary>Reads a scenario file: JSON, described in docs/simulation.md.</summary>
internal sealed class ScenarioFile(TextWriter warnings, List<string> inputs)
{
    private const int Version = 1;
    private const int HighestId = 65_533;

    private readonly List<NodePlan> _nodes = [];
    private readonly List<Fault> _faults = [];
    private readonly Dictionary<int, ScenarioJson> _sourceOfNode = [];

    // The anchors of anchors_file in its order, which a recording's range columns follow.
    private readonly List<(string Name, NodePlan Plan)> _fileAnchors = [];
    private double? _recordedSeconds;
    private bool _isFlat;

    public static Scenario Read(string path, TextWriter warnings, List<string> inputs)
    {
        inputs.Add(path);
        return new ScenarioFile(warnings, inputs).Read(ScenarioJson.Read(path), Path.GetFileNameWithoutExtension(path));
    }

    private static T Choose<T>(ScenarioJson json, IEnumerable<T> choices, Func<T, string> nameOf) =>
        choices.Where(choice => nameOf(choice).Equals(json.Text, StringComparison.OrdinalIgnoreCase)).ToArray() is [T chosen]
            ? chosen
            : throw json.Error($"'{json.Name}' is {Cells.Quote(json.Text)}. Give one of {string.Join(", ", choices.Select(nameOf))}.");

    private static IEnumerable<string> SettingsLines(ScenarioJson? json) => json?.Members.Select(member => $"{member.Name}={member.AsSetting}") ?? [];

    private static Trajectory ReadWaypoints(ScenarioJson json)
    {
        List<double> times = [];
        foreach (ScenarioJson point in json.Items)
        {
            point.Vector(skip: 1);
            double seconds = point.Items[0].Number(0, Limits.LongestSeconds);
            times.Add(times.Count == 0 || seconds > times[^1] ? seconds : throw point.Error("this waypoint is no later than the one before. Give times that rise."));
        }

        return times.Count > 0
            ? Trajectory.Through([.. times], [.. json.Items.Select(point => point.Vector(skip: 1))])
            : throw json.Error("'waypoints' is empty. Give at least one [time, x, y, z].");
    }

    private static Trajectory ReadSines(ScenarioJson json)
    {
        Trajectory path = Trajectory.Sines(json.Required("centre_m").Vector(), json.Required("amplitude_m").Vector(), json.Required("rad_per_s").Vector(), json["phase_rad"]?.Vector() ?? default);
        json.RefuseOtherKeys();
        return path;
    }

    private Scenario Read(ScenarioJson root, string name)
    {
        if (root.Required("version").WholeNumber(1, int.MaxValue) != Version)
        {
            throw root.Required("version").Error($"this twlas reads scenario files of version {Version} only. Update it.");
        }

        Scenario start = root["base"] is { } builtIn ? Choose(builtIn, BuiltIn.All, scenario => scenario.Name) : new Scenario();
        _nodes.AddRange(start.Nodes);
        _faults.AddRange(start.Faults);
        if (root["anchors_file"] is { } anchors)
        {
            ReadAnchorFile(anchors);
        }

        int inherited = _nodes.Count;
        foreach (ScenarioJson node in root["nodes"]?.Items ?? [])
        {
            ReadNode(node, inherited);
        }

        foreach (ScenarioJson fault in root["faults"]?.Items ?? [])
        {
            _faults.Add(_faults.Count < Limits.MostFaults ? FaultReader.Read(fault, _nodes) : throw fault.Error($"more than the limit of {Limits.MostFaults} faults. Use 'every_s' for one that recurs."));
        }

        Scenario scenario = start with
        {
            Name = root["name"]?.Text ?? name,
            Seconds = root["seconds"]?.Number(Limits.ShortestSeconds, Limits.LongestSeconds) ?? _recordedSeconds ?? start.Seconds,
            SettleSeconds = root["settle_s"]?.Number(0, Limits.LongestSeconds) ?? start.SettleSeconds,
            Seed = (int?)root["seed"]?.WholeNumber(0, int.MaxValue) ?? start.Seed,
            CpuScale = root["cpu_scale"]?.Number(Limits.LeastCpuScale, Limits.GreatestCpuScale) ?? start.CpuScale,
            NoiseMetres = root["noise_m"]?.Number(0, 100) ?? start.NoiseMetres,
            RangeMetres = root["range_m"]?.Number(0.1, 10_000) ?? start.RangeMetres,
            SyncErrorMetres = root["sync_error_m"]?.Number(0, 100) ?? start.SyncErrorMetres,
            Nodes = [.. _nodes.Select(node => _isFlat && node.IsLocated && node.SettingsFile is null ? node with { Settings = ["height_m=0", .. node.Settings] } : node)],
            Faults = _faults,
        };
        root.RefuseOtherKeys();
        Check(scenario, root);
        return scenario;
    }

    private void Check(Scenario scenario, ScenarioJson root)
    {
        if (_nodes.Count == 0)
        {
            throw root.Error("the scenario has no nodes. Give 'nodes', 'anchors_file' or 'base'.");
        }

        for (int index = 0; index < _nodes.Count; index++)
        {
            if (scenario.SettingsErrorOf(scenario.Nodes[index]) is string error)
            {
                throw _sourceOfNode.GetValueOrDefault(index, root).Error($"the firmware of node {_nodes[index].Id} refuses its settings: {error}");
            }
        }

        if (!_nodes.Any(node => node.Role is NodeRole.Primary or NodeRole.Diagnostic))
        {
            throw root.Error("no node is the primary, so nothing would be sent. Give one anchor \"role\": \"primary\".");
        }
    }

    private string Input(ScenarioJson json)
    {
        inputs.Add(json.FilePath());
        return inputs[^1];
    }

    /// <summary>The anchors keep their names as ids if all of them can, and otherwise count from 1.</summary>
    private void ReadAnchorFile(ScenarioJson json)
    {
        AnchorFile file = AnchorFile.Read(Input(json), warnings);
        IReadOnlyList<AnchorRow> rows = file.Anchors;
        _isFlat = !file.HasHeights;
        if (rows.Count > Protocol.Site.Capacity)
        {
            throw json.Error($"the file has {rows.Count} anchors, and a site has at most {Protocol.Site.Capacity}. Remove some.");
        }

        int[] ids = [.. rows.Select(row => int.TryParse(row.Name, out int id) && id <= HighestId ? id : 0)];
        _fileAnchors.AddRange(rows.Select((row, index) =>
            (row.Name, NodePlan.At(ids.Min() > 0 ? ids[index] : index + 1, index == 0 ? NodeRole.Primary : NodeRole.Anchor, row.XMetres, row.YMetres, row.ZMetres))));
        _nodes.RemoveAll(node => node.IsAnchor);
        _nodes.InsertRange(0, _fileAnchors.Select(anchor => anchor.Plan));
    }

    /// <summary>An entry adds a node, or alters the one with its id that the base or the anchor file gave.</summary>
    private void ReadNode(ScenarioJson json, int inherited)
    {
        (string Text, NodeSettings Parsed)? file = json["settings_file"] is { } named ? ReadSettingsFile(named) : null;
        int id = (int)(json["id"]?.WholeNumber(1, HighestId) ?? file?.Parsed.Id ?? json.Required("id").WholeNumber(1, HighestId));
        int index = _nodes.FindIndex(0, inherited, node => node.Id == id);
        NodePlan? earlier = index < 0 || _sourceOfNode.ContainsKey(index) ? null : _nodes[index];
        NodeRole? role = json["role"] is { } given ? Choose(given, Enum.GetValues<NodeRole>(), RunSummary.NameOf) : file?.Parsed.Role ?? earlier?.Role;
        if (file is { Parsed: var parsed } && (parsed.Id != id || parsed.Role != role))
        {
            throw json.Error($"the settings file is for {RunSummary.NameOf(parsed.Role)} {parsed.Id}. Leave 'id' and 'role' out, or make them agree with it.");
        }

        NodePlan node = new(
            id,
            role ?? throw json.Error($"node {id} has no role. Give 'role' or 'settings_file'."),
            ReadPath(json, id) ?? earlier?.Path ?? throw json.Error($"node {id} is nowhere. Give 'position_m', 'waypoints', 'sines' or 'recording'."));
        long? counterStartTicks = json["counter_start_ticks"]?.WholeNumber(0, SystemCounter.Wrap - 1);
        node = node with
        {
            SettingsFile = file?.Text,
            Settings = [.. file is null && earlier?.Role == role ? earlier!.Settings : [], .. SettingsLines(json["settings"])],
            Site = (int?)json["site"]?.WholeNumber(0, 100) ?? 0,
            StartSeconds = json["start_s"]?.Number(0, Limits.LongestSeconds) ?? 0,
            CpuScale = json["cpu_scale"]?.Number(Limits.LeastCpuScale, Limits.GreatestCpuScale) ?? 1,
            AntennaDelayErrorMetres = json["antenna_delay_error_m"]?.Number(-50, 50) ?? 0,
            SyncErrorMetres = json["sync_error_m"]?.Number(-100, 100) ?? 0,
            CrystalPpm = json["crystal_ppm"]?.Number(-100, 100),
            CrystalWander = json["crystal_wander"]?.Number(0, 10_000),
            TimerStartUs = json["timer_start_us"]?.WholeNumber(0, 1L << 50) ?? 0,
            VelocitySensorNoiseMps = json["velocity_sensor_mps"]?.Number(0, 100),
            Chip = chip => chip with { CounterStartTicks = counterStartTicks },
        };
        json.RefuseOtherKeys();
        if (earlier is null)
        {
            index = _nodes.Count < Limits.MostNodes ? _nodes.Count : throw json.Error($"more than the limit of {Limits.MostNodes} nodes. Remove some.");
            _nodes.Add(node);
        }

        _nodes[index] = node;
        _sourceOfNode[index] = json;
    }

    private (string Text, NodeSettings Parsed) ReadSettingsFile(ScenarioJson json)
    {
        string path = Input(json);
        string text = TextFile.ReadAll(path);
        return (text, SettingsParser.Parse(text, out string error) ?? throw new Cli.BadInputException($"{path}: {error}"));
    }

    private Trajectory? ReadPath(ScenarioJson json, int id) =>
        new[] { json["position_m"], json["waypoints"], json["sines"], json["recording"] }.OfType<ScenarioJson>().ToArray() switch
        {
            [] => null,
            [var one] => one.Name.ToLowerInvariant() switch
            {
                "position_m" => Trajectory.Fixed(one.Vector()),
                "waypoints" => ReadWaypoints(one),
                "sines" => ReadSines(one),
                _ => ReadRecording(one, id),
            },
            [var one, var other, ..] => throw other.Error($"node {id} has both '{one.Name}' and '{other.Name}'. Keep one."),
        };

    private Trajectory ReadRecording(ScenarioJson json, int id)
    {
        RecordingFile recording = RecordingFile.Read(Input(json), _fileAnchors, warnings);
        _recordedSeconds = Math.Max(_recordedSeconds ?? Limits.ShortestSeconds, recording.TimesSeconds[^1]);
        if (recording.ErrorsMetres.Count > 0)
        {
            _faults.Add(new RecordedRangeErrors(id, recording.TimesSeconds, recording.ErrorsMetres));
        }

        return Trajectory.Through(recording.TimesSeconds, recording.Positions);
    }
}
