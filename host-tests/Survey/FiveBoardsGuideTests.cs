using System.Text.RegularExpressions;
using Twlas.Bench.Tables;
using Twlas.Tests.Support;

namespace Twlas.Tests.Survey;

public partial class FiveBoardsGuideTests
{
    [Fact]
    public void The_guides_commands_work_as_printed()
    {
        using ScratchFolder folder = new();
        string docs = Path.Combine(Repository.Root, "docs");
        Array.ForEach(Directory.GetFiles(Path.Combine(docs, "five-boards")), file => File.Copy(file, folder.PathOf(Path.GetFileName(file))));
        string section = File.ReadAllText(Path.Combine(docs, "first-five-boards.md")).Split("## Try it without boards")[1];

        string printed = "";
        foreach (string[] sides in section.Split('\n').Where(line => line.StartsWith("twlas ", StringComparison.Ordinal)).Select(line => line.Split(" > ")))
        {
            // Tests share one working directory, so paths are made absolute, the default of provision's --out among them.
            string[] words = (sides[0].Contains("provision --anchors") ? sides[0] + " --out settings" : sides[0]).Split(' ');
            printed = CommandRun.Succeeding([.. words.Zip(words[1..], (before, word) => before == "--out" || FileName().IsMatch(word) ? folder.PathOf(word) : word)]).Out;
            Array.ForEach(sides[1..], name => folder.Write(name, printed));
        }

        AnchorRow third = AnchorFile.Read(folder.PathOf("anchors.csv"), TextWriter.Null).Anchors[2];
        Assert.InRange(third.DistanceTo(new AnchorRow("3", 8.2, 6, 0.3)), 0, 0.05);
        Assert.InRange(double.Parse(HorizontalRmse().Match(printed).Groups[1].Value, null), 0, 0.15);
    }

    [GeneratedRegex(@"\.(csv|json|log)$")]
    private static partial Regex FileName();

    [GeneratedRegex(@"Horizontal RMSE +([0-9.]+)")]
    private static partial Regex HorizontalRmse();
}
