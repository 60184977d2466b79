using System.Text.RegularExpressions;
using Twlas.Bench.Cli;
using Twlas.Bench.Reporting;
using Twlas.Settings;

namespace Twlas.Bench.Provision;

/// <summary>One board's settings file, while it is being put together.</summary>
internal sealed partial class NodeFile
{
    private readonly OrderedDictionary<string, string> _values = [];

    public NodeFile(int id, NodeRole role)
    {
        (Id, Role) = (id, role);
        Set("version", $"{SettingsParser.Version}");
        Set("role", Options.NameOf(role));
        Set("id", $"{id}");
    }

    public int Id { get; }

    public NodeRole Role { get; }

    public string Name => $"node-{Id}.cfg";

    public string Text => string.Concat(_values.Select(pair => $"{pair.Key}={pair.Value}\n"));

    /// <summary>The parser's error less its line number, which means nothing in a file that the user never saw.</summary>
    public static string WithoutLine(string error) => LinePrefix().Replace(error, "");

    public void Set(string key, string value) => _values[key] = value;

    /// <summary>The settings as the board will understand them, by the firmware's own parser.</summary>
    public NodeSettings Validate() => SettingsParser.Parse(Text, out string error)
        ?? throw new BadInputException($"the settings of {Options.NameOf(Role)} {Id} would be refused: {WithoutLine(error)}.");

    [GeneratedRegex(@"\Aline \d+: ")]
    private static partial Regex LinePrefix();
}
