using System.CommandLine;
using Twlas.Bench.Cli;
using Twlas.Bench.Provision;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;
using Twlas.Estimation;
using Twlas.Settings;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scenarios;

namespace Twlas.Bench.Simulate;

/// <summary>The arguments of <c>twlas simulate</c> that choose a scenario and alter it.</summary>
internal sealed class ScenarioOptions
{
    private const int MostTags = 200;

    private static readonly string BuiltInNames = string.Join(", ", BuiltIn.All.Select(scenario => scenario.Name));

    private readonly Argument<string> _name = new("SCENARIO") { Description = $"A scenario file, or one of {BuiltInNames}.", DefaultValueFactory = _ => BuiltIn.Room.Name };
    private readonly Option<double?> _seconds = Options.Number("--seconds", "How long to simulate.", Limits.ShortestSeconds, Limits.LongestSeconds);
    private readonly Option<int?> _seed = Options.WholeNumber("--seed", "Draws the crystals, the chips, the noise and the faults.", 0, int.MaxValue);
    private readonly Option<EstimatorKind?> _estimator = Options.Estimator("The tags' estimator. Mode 1 is given a velocity sensor.");
    private readonly Option<double?> _cpuScale = Options.Number("--cpu-scale", "2 makes every processor twice as slow as the timing model.", Limits.LeastCpuScale, Limits.GreatestCpuScale);
    private readonly Option<string?> _output = new("--output") { Description = "The output setting of tags and listeners: twlas, ardupilot, px4, nmea, dwm1001...", HelpName = "FORMAT" };
    private readonly Option<int?> _tags = Options.WholeNumber("--tags", "Keep only this many tags, or add more on the same paths.", 0, MostTags);
    private readonly Option<string[]> _set = new("--set") { Description = "Change a setting for a role, a node id or 'all', as in tag:rate_hz=2. May be repeated.", HelpName = "WHO:KEY=VALUE" };

    public void AddTo(Command command)
    {
        command.Add(_name);
        foreach (Option option in (Option[])[_seconds, _seed, _estimator, _cpuScale, _output, _tags, _set])
        {
            command.Add(option);
        }
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="warnings">For the readers of the files.</param>
    /// <param name="inputs">Receives the path of every file that was read.</param>
    public Scenario Read(ParseResult parsed, TextWriter warnings, List<string> inputs)
    {
        string name = parsed.GetRequiredValue(_name);
        Scenario scenario = BuiltIn.Find(name) ?? (Path.Exists(name)
            ? ScenarioFile.Read(name, warnings, inputs)
            : throw new BadInputException($"{Cells.Quote(name, 200)} is neither a file nor a built-in scenario. Give a scenario file or one of {BuiltInNames}."));
        scenario = scenario with
        {
            Seconds = parsed.GetValue(_seconds) ?? scenario.Seconds,
            Seed = parsed.GetValue(_seed) ?? scenario.Seed,
            CpuScale = parsed.GetValue(_cpuScale) ?? scenario.CpuScale,
        };
        if (parsed.GetValue(_tags) is int count)
        {
            scenario = WithTagCount(scenario, count);
        }

        if (parsed.GetValue(_estimator) is EstimatorKind estimator)
        {
            scenario = scenario.WithSettings(NodeRole.Tag, "estimator=" + Options.NameOf(estimator));
        }

        if (parsed.GetValue(_output) is string format)
        {
            scenario = scenario.WithEach(node => node.IsLocated ? node.WithSettings("output=" + format) : node);
        }

        scenario = (parsed.GetValue(_set) ?? []).Aggregate(scenario, WithOverride);
        foreach (NodePlan node in scenario.Nodes)
        {
            if (scenario.SettingsErrorOf(node) is string error)
            {
                throw new BadInputException($"the firmware of node {node.Id} refuses its settings: {NodeFile.WithoutLine(error)}.");
            }
        }

        return scenario;
    }

    private static Scenario WithOverride(Scenario scenario, string text)
    {
        if (text.Split(':', 2, StringSplitOptions.TrimEntries) is not [string who, string line] || !line.Contains('='))
        {
            throw new BadInputException($"--set is {Cells.Quote(text)}; give WHO:KEY=VALUE, as in tag:rate_hz=2.");
        }

        return scenario.Nodes.Any(IsMeant)
            ? scenario.WithEach(node => IsMeant(node) ? node.WithSettings(line) : node)
            : throw new BadInputException($"--set names {Cells.Quote(who)}, which is no node of this scenario. Give tag, listener, anchor, primary, all or an id.");

        bool IsMeant(NodePlan node) => new[] { "all", $"{node.Role}", $"{node.Id}" }.Contains(who, StringComparer.OrdinalIgnoreCase);
    }

    private static Scenario WithTagCount(Scenario scenario, int count)
    {
        const double LagSeconds = 0.37;
        NodePlan[] tags = [.. scenario.Nodes.Where(node => node.Role == NodeRole.Tag)];
        if (count > tags.Length && tags.Length == 0)
        {
            throw new BadInputException("--tags copies the scenario's tags, and it has none. Add one to the scenario file.");
        }

        IEnumerable<int> freeIds = Enumerable.Range(BuiltIn.TagId, Limits.MostNodes + MostTags).Except(scenario.Nodes.Select(node => node.Id));
        IEnumerable<NodePlan> copies = freeIds.Take(count - tags.Length).Select((id, index) =>
        {
            NodePlan model = tags[index % tags.Length];
            return model.WithSettings($"id={id}") with { Id = id, Path = new Trajectory(seconds => model.Path.PositionAt(seconds + (LagSeconds * (index + 1)))) };
        });
        return scenario with { Nodes = [.. scenario.Nodes.Except(tags.Skip(count)), .. copies] };
    }
}
