using System.CommandLine;
using Twlas.Bench.Calibrate;
using Twlas.Bench.Cli;
using Twlas.Bench.Plan;
using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;
using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.Settings;

namespace Twlas.Bench.Provision;

/// <summary><c>twlas provision</c>: a settings file for every board. None is written unless all are valid.</summary>
internal sealed class ProvisionCommand : ISubcommand
{
    private const int DefaultTagId = 100;

    private readonly Option<string?> _anchors = Options.File("--anchors", "The anchor file of a site that is ready to run.");
    private readonly Option<int[]> _survey = NodeIds.ListOption("--survey", "Instead, have these boards range to one another, for 'twlas calibrate' or 'twlas survey'.");
    private readonly Option<int[]> _diagnostic = NodeIds.ListOption("--diagnostic", "Instead, have these boards run the first power-on checks.");
    private readonly Option<int?> _primary = Options.WholeNumber("--primary", "The anchor that keeps the time; every board must hear it. [default: the first]", 1, NodeIds.Max);
    private readonly Option<int[]> _tags = NodeIds.ListOption("--tags", $"The tags. [default: {DefaultTagId}, unless there are listeners]");
    private readonly Option<int[]> _listeners = NodeIds.ListOption("--listeners", "The listeners.");
    private readonly Option<string?> _calibration = Options.File("--calibration", "Antenna delays, from 'twlas calibrate'.");
    private readonly Option<string[]> _set = new("--set") { Description = "A setting for every board that reads it, or for one. May be repeated.", HelpName = "[ID:]KEY=VALUE" };
    private readonly Option<string> _out = new("--out") { Description = "The folder for the settings files.", HelpName = "DIR", DefaultValueFactory = _ => "settings" };
    private readonly Option<bool> _json = Options.Json();

    public Command Create(Terminal terminal)
    {
        Command command = new("provision", "Write and validate each board's settings file.") { _anchors, _survey, _diagnostic, _primary, _tags, _listeners, _calibration, _set, _out, _json };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static int IdOf(AnchorFile site, AnchorRow anchor) => NodeIds.Parse(anchor.Name)
        ?? throw site.Error(anchor, $"anchor {Cells.Quote(anchor.Name)} cannot be a board's id. Number the anchors from 1 to {NodeIds.Max}.");

    private static void Calibrate(List<NodeFile> nodes, CalibrationFile calibration, TextWriter warnings)
    {
        ILookup<int?, NodeFile> byDelay = nodes.ToLookup(node => calibration.DelayTicksOf(node.Id));
        foreach (IGrouping<int?, NodeFile> group in byDelay.Where(group => group.Key is not null))
        {
            group.ToList().ForEach(node => node.Set("antenna_delay_ticks", $"{group.Key}"));
        }

        if (byDelay.Contains(null))
        {
            warnings.Warn($"{calibration.Path}: has no row for board {string.Join(", ", byDelay[null].Select(node => node.Id))}, which keeps the default antenna delay.");
        }
    }

    /// <summary>Each file may be valid alone and the boards still never work together.</summary>
    private static void CheckTogether(NodeSettings[] boards, AnchorFile? site, TextWriter warnings)
    {
        if (boards.FirstOrDefault(board => (board.Channel, board.Pan) != (boards[0].Channel, boards[0].Pan)) is NodeSettings stray)
        {
            throw new BadInputException($"boards {boards[0].Id} and {stray.Id} would differ in channel or pan and never hear each other. Set those without an id.");
        }

        if (site is null)
        {
            return;
        }

        SiteShape shape = new(site);
        if (shape.Fault is string fault)
        {
            throw new BadInputException($"{site.Path}: {fault}");
        }

        int primaryId = boards.First(board => board.Role == NodeRole.Primary).Id;
        if (SiteShape.DoubtAboutReach(site, site.Anchors.First(anchor => IdOf(site, anchor) == primaryId)) is string doubt)
        {
            warnings.Warn($"{site.Path}: every board must hear the primary, anchor {primaryId}, and {doubt}");
        }

        if (boards.Count(board => board.Role == NodeRole.Tag) is > Schedule.MaxCellsPerSecond and int tags)
        {
            warnings.Warn($"a site serves at most {Schedule.MaxCellsPerSecond} tags at once, and these are {tags}. Listeners are unlimited.");
        }

        foreach (NodeSettings tag in boards.Where(board => board.Role is NodeRole.Tag or NodeRole.Listener && !board.Estimator.HasHeight))
        {
            if (shape.IsFlat && tag.Estimator.Side == PlaneSide.Unknown)
            {
                throw new BadInputException($"{site.Path}: the anchors lie in one plane, so a tag cannot tell which side it is on. Add --set height_m=Z, or --set side=below or above.");
            }

            if (shape.IsNearlyFlat)
            {
                warnings.Warn($"{site.Path}: the anchors are nearly in one plane, so heights will be poor. If the tags keep to one height, add --set height_m=Z.");
                return;
            }
        }
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        AnchorFile? site = parsed.GetValue(_anchors) is string path ? AnchorFile.Read(path, terminal.Error) : null;
        List<NodeFile> nodes = Nodes(parsed, site);
        if (nodes.GroupBy(node => node.Id).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw new BadInputException($"id {twice.Key} is given to two boards ({string.Join(" and ", twice.Select(node => Options.NameOf(node.Role)))}). Give each its own.");
        }

        if (parsed.GetValue(_calibration) is string calibration)
        {
            Calibrate(nodes, CalibrationFile.Read(calibration, terminal.Error), terminal.Error);
        }

        // One board's setting wins over everyone's, in whichever order they were given.
        foreach (ExtraSetting setting in (parsed.GetValue(_set) ?? []).Select(ExtraSetting.Parse).OrderBy(setting => setting.Id is not null))
        {
            setting.ApplyTo(nodes);
        }

        NodeSettings[] boards = [.. nodes.Select(node => node.Validate())];
        CheckTogether(boards, site, terminal.Error);
        OutputFolder folder = OutputFolder.Open(parsed.GetValue(_out)!, nodes.Select(node => node.Name), site?.Path, parsed.GetValue(_calibration));
        WrittenNode[] written = [.. nodes.Zip(boards, (node, board) => new WrittenNode(node.Id, node.Role, board.AntennaDelayTicks, folder.Write(node.Name, node.Text)))];
        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(terminal.Out, new { Nodes = written });
        }
        else
        {
            Array.ForEach(written, node => terminal.Out.WriteLine($"{Options.NameOf(node.Role),-10} {node.Id,5}  {node.File}"));
        }

        return 0;
    }

    private List<NodeFile> Nodes(ParseResult parsed, AnchorFile? site)
    {
        (int[] survey, int[] diagnostic, int[] tags, int[] listeners) = (Ids(_survey), Ids(_diagnostic), Ids(_tags), Ids(_listeners));
        if (new[] { site is not null, survey.Length > 0, diagnostic.Length > 0 }.Count(given => given) != 1)
        {
            throw new BadInputException("give one of --anchors FILE, --survey IDS and --diagnostic IDS.");
        }

        if (site is null && tags.Length + listeners.Length > 0)
        {
            throw new BadInputException("--tags and --listeners go with --anchors. To calibrate or check a tag's board, put its id in the list with the others.");
        }

        if (diagnostic.Length > 0)
        {
            return [.. diagnostic.Select(id => new NodeFile(id, NodeRole.Diagnostic))];
        }

        if (site?.Anchors.Count > Site.Capacity)
        {
            throw site.Error(site.Anchors[Site.Capacity], $"more than {Site.Capacity} anchors. Split the site in two, each with its own primary and pan.");
        }

        int[] anchorIds = site is null ? survey : [.. site.Anchors.Select(anchor => IdOf(site, anchor))];
        int primaryId = parsed.GetValue(_primary) ?? anchorIds[0];
        List<NodeFile> nodes = [.. anchorIds.Select(id => new NodeFile(id, id == primaryId ? NodeRole.Primary : NodeRole.Anchor))];
        NodeFile primary = nodes.Find(node => node.Role == NodeRole.Primary) ?? throw new BadInputException($"--primary is {primaryId}; give one of the anchors: {string.Join(", ", anchorIds)}.");
        if (site is null)
        {
            primary.Set("survey", string.Join(',', survey));
            return nodes;
        }

        foreach ((int id, AnchorRow anchor) in anchorIds.Zip(site.Anchors))
        {
            primary.Set($"anchor.{id}", $"{anchor.XMetres:F3},{anchor.YMetres:F3},{anchor.ZMetres:F3}");
        }

        NodeFile[] mobile = [.. (tags.Length + listeners.Length == 0 ? [DefaultTagId] : tags).Select(id => new NodeFile(id, NodeRole.Tag)), .. listeners.Select(id => new NodeFile(id, NodeRole.Listener))];
        if (!site.HasHeights)
        {
            Array.ForEach(mobile, node => node.Set("height_m", "0"));
        }

        return [.. nodes, .. mobile];

        int[] Ids(Option<int[]> option) => parsed.GetValue(option) ?? [];
    }

    private sealed record WrittenNode(int Id, NodeRole Role, int AntennaDelayTicks, string File);
}
