using System.Text;
using System.Text.Json;
using Twlas.Bench.Cli;
using Twlas.Bench.Tables;
using Twlas.Simulation.Physics;

namespace Twlas.Bench.Simulate;

/// <summary>A JSON value that knows its line, so that every complaint can name it. Comments and trailing commas are allowed; keys ignore case.</summary>
internal sealed class ScenarioJson
{
    private readonly List<string> _asked = [];
    private readonly string _path;
    private readonly int _line;
    private object? _value;

    private ScenarioJson(string path, int line, string name)
    {
        _path = path;
        _line = line;
        Name = name;
    }

    /// <summary>Its key, or that of the list it is in.</summary>
    public string Name { get; }

    public IReadOnlyList<ScenarioJson> Items => _value as List<ScenarioJson> ?? throw Error($"'{Name}' must be a list. Put it in [ ].");

    public IReadOnlyCollection<ScenarioJson> Members => Fields.Values;

    public string Text => _value as string ?? throw Error($"'{Name}' must be text. Put it in double quotes.");

    /// <summary>A text, a number or a truth value as a settings file would have it.</summary>
    public string AsSetting => _value switch
    {
        string text => text,
        double number => $"{number:0.#########}",
        bool truth => truth ? "on" : "off",
        List<ScenarioJson> items => string.Join(',', items.Select(item => item.AsSetting)),
        _ => throw Error($"the setting {Cells.Quote(Name)} has no value. Give it a text or a number."),
    };

    private OrderedDictionary<string, ScenarioJson> Fields =>
        _value as OrderedDictionary<string, ScenarioJson> ?? throw Error($"'{Name}' must be an object. Put its keys in {{ }}.");

    /// <summary>An optional member.</summary>
    public ScenarioJson? this[string key]
    {
        get
        {
            _asked.Add(key);
            return Fields.GetValueOrDefault(key);
        }
    }

    public static ScenarioJson Read(string path)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(TextFile.ReadAll(path).ReplaceLineEndings("\n"));
        int[] lineEnds = [.. Enumerable.Range(0, utf8.Length).Where(index => utf8[index] == '\n')];
        Utf8JsonReader reader = new(utf8, new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = 16 });
        try
        {
            reader.Read();
            ScenarioJson root = ReadValue(ref reader, path, lineEnds, "the scenario");
            reader.Read();
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string cause = error.Message.Split(" LineNumber:")[0].Split(". ")[0].TrimEnd('.');
            throw new BadInputException($"{path}:{((error as JsonException)?.LineNumber ?? 0) + 1}: this is not JSON: {cause}. Correct it, or start from a file in scenarios/.");
        }
    }

    public ScenarioJson Required(string key) => this[key] ?? throw Error($"'{key}' is missing from {(Name.Contains(' ') ? Name : $"'{Name}'")}. Add it.");

    public double Number(double min, double max) =>
        _value is double number && number >= min && number <= max ? number : throw Error($"'{Name}' must be a number from {min} to {max}, without quotes.");

    public long WholeNumber(long min, long max) =>
        _value is double number && double.IsInteger(number) && number >= min && number <= max ? (long)number : throw Error($"'{Name}' must be a whole number from {min} to {max}, without quotes.");

    /// <summary><c>[x, y]</c> or <c>[x, y, z]</c>, after <paramref name="skip"/> other numbers.</summary>
    public Vector3D Vector(int skip = 0)
    {
        const double Farthest = 1e6;
        double[] parts = [.. Items.Skip(skip).Select(item => item.Number(-Farthest, Farthest))];
        return parts.Length is 2 or 3
            ? new Vector3D(parts[0], parts[1], parts.ElementAtOrDefault(2))
            : throw Error($"'{Name}' has {Items.Count} numbers. Give [{(skip > 0 ? "time, " : "")}x, y, z], or leave z out.");
    }

    /// <summary>A file, relative to the scenario's folder.</summary>
    public string FilePath()
    {
        string path = Path.Combine(Path.GetDirectoryName(_path) ?? "", Text.Replace('\\', '/'));
        return File.Exists(path) ? path : throw Error($"there is no file {Cells.Quote(path, 200)}. Give '{Name}' relative to the scenario file.");
    }

    /// <summary>Refuses a member that nothing has asked for: it is most likely misspelt.</summary>
    public void RefuseOtherKeys()
    {
        if (Members.FirstOrDefault(member => !_asked.Contains(member.Name, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            throw unknown.Error($"{Cells.Quote(unknown.Name)} is not a key here. Use one of {string.Join(", ", _asked.Distinct())}.");
        }
    }

    public BadInputException Error(string message) => new($"{_path}:{_line}: {message}");

    private static ScenarioJson ReadValue(ref Utf8JsonReader reader, string path, int[] lineEnds, string name)
    {
        ScenarioJson json = new(path, 1 + ~Array.BinarySearch(lineEnds, (int)reader.TokenStartIndex), name);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                json._value = new OrderedDictionary<string, ScenarioJson>(StringComparer.OrdinalIgnoreCase);
                while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
                {
                    string key = reader.GetString()!;
                    reader.Read();
                    ScenarioJson member = ReadValue(ref reader, path, lineEnds, key);
                    if (!json.Fields.TryAdd(key, member))
                    {
                        throw member.Error($"{Cells.Quote(key)} is given twice. Remove one.");
                    }
                }

                break;
            case JsonTokenType.StartArray:
                List<ScenarioJson> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ReadValue(ref reader, path, lineEnds, name));
                }

                json._value = items;
                break;
            case JsonTokenType.String:
                json._value = reader.GetString()!.Trim();
                break;
            case JsonTokenType.Number:
                json._value = reader.TryGetDouble(out double number) ? number : double.NaN;
                break;
            case JsonTokenType.True or JsonTokenType.False:
                json._value = reader.GetBoolean();
                break;
        }

        return json;
    }
}
