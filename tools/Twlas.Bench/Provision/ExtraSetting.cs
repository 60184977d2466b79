using System.Text.RegularExpressions;
using Twlas.Bench.Cli;
using Twlas.Bench.Tables;
using Twlas.Settings;

namespace Twlas.Bench.Provision;

/// <summary>One <c>--set [ID:]KEY=VALUE</c>.</summary>
internal sealed partial record ExtraSetting(int? Id, SettingKey Key, string Value)
{
    public static ExtraSetting Parse(string text)
    {
        Match match = Form().Match(text);
        int? id = NodeIds.Parse(match.Groups["id"].Value);
        if (!match.Success || (match.Groups["id"].Success && id is null))
        {
            throw new BadInputException($"--set is {Cells.Quote(text)}; write KEY=VALUE, or ID:KEY=VALUE for one board.");
        }

        string name = match.Groups["key"].Value.ToLowerInvariant();
        return (SettingKey)SettingKeys.Find(name) switch
        {
            < 0 => throw new BadInputException($"--set has the unknown key {Cells.Quote(name)}; {(SettingKeys.Nearest(name) is string nearest ? $"did you mean {nearest}?" : "see docs/settings.md for the keys.")}"),
            SettingKey.Role or SettingKey.Id or SettingKey.Anchor or SettingKey.Survey =>
                throw new BadInputException($"--set cannot give {name}; it follows from the anchor file, --survey, --primary, --tags and --listeners."),
            SettingKey key => new ExtraSetting(id, key, match.Groups["value"].Value),
        };
    }

    /// <summary>Sets the key on the named board, or else on every board whose role reads it.</summary>
    public void ApplyTo(IReadOnlyList<NodeFile> nodes)
    {
        string name = SettingKeys.Names[(int)Key];
        NodeFile[] readers = [.. nodes.Where(node => Id is null ? SettingKeys.Applies(Key, node.Role) : node.Id == Id)];
        if (readers.Length == 0)
        {
            throw new BadInputException(Id is null ? $"--set {name} applies to none of these boards. Remove it." : $"--set names board {Id}, which is not among these boards. Check the id.");
        }

        Array.ForEach(readers, node => node.Set(name, Value));
    }

    // No control characters, so that a value cannot add lines to the file.
    [GeneratedRegex(@"\A(?:(?<id>\d+):)? *(?<key>[\w.]+) *= *(?<value>\P{Cc}+)\z")]
    private static partial Regex Form();
}
