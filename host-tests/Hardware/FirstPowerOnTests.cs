using System.Text.RegularExpressions;
using Twlas.Bench.Logs;
using Twlas.Tests.Support;

namespace Twlas.Tests.Hardware;

public partial class FirstPowerOnTests
{
    [Fact]
    public void The_checklist_explains_exactly_the_answers_that_the_firmware_prints()
    {
        using ScratchFolder folder = new();
        CommandRun.Succeeding("provision", "--diagnostic", "200", "--out", folder.Root);
        CommandRun.Succeeding("provision", "--survey", "1,2", "--out", folder.Root);
        string scenario = folder.Write("two.json", """
            { "version": 1, "seconds": 8, "nodes": [
              { "settings_file": "node-200.cfg", "position_m": [0, 0, 1] },
              { "settings_file": "node-1.cfg", "position_m": [2, 0, 1] } ] }
            """);
        CommandRun.Succeeding("simulate", scenario, "--out", folder.Root);

        string[] notes = [.. LogFile.Read(folder.PathOf("node200.log"), TextWriter.Null).OfType<NoteEntry>().Select(note => note.Text)];
        string checklist = File.ReadAllText(Path.Combine(Repository.Root, "hardware", "first-power-on.md"));
        Assert.Contains("diagnostic done", notes);
        Assert.Equal(notes.Where(note => note.Contains('=')).Select(note => note.Split('=')[0]).Distinct(), AnswerRow().Matches(checklist).Select(row => row.Groups[1].Value));
    }

    [GeneratedRegex(@"^\| `([a-z0-9_]+)` \|", RegexOptions.Multiline)]
    private static partial Regex AnswerRow();
}
