using System.Text.RegularExpressions;
using Twlas.Tests.Support;

namespace Twlas.Tests.Docs;

public sealed partial class LinkTests
{
    [Fact]
    public void Every_link_in_the_manual_reaches_a_file_and_its_heading()
    {
        string[] pages = [Path.Combine(Repository.Root, "README.md"), .. PagesIn("docs"), .. PagesIn("hardware")];
        (string Page, string Target)[] links = [.. pages.SelectMany(page => LocalLink().Matches(Prose(page)).Select(link => (page, link.Groups[1].Value)))];

        Assert.NotEmpty(links);
        string[] broken = [.. links.Where(link => !Resolves(link.Page, link.Target)).Select(link => $"{Path.GetFileName(link.Page)}: {link.Target}")];
        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    private static string[] PagesIn(string folder) => Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.md", SearchOption.AllDirectories);

    private static string Prose(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#');
        string file = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return Path.Exists(file) && (parts.Length == 1 || Heading().Matches(Prose(file)).Any(heading => AnchorOf(heading.Groups[1].Value) == parts[1]));
    }

    /// <summary>As GitHub names a heading: lower case, no punctuation, and hyphens for spaces.</summary>
    private static string AnchorOf(string heading) =>
        string.Concat(heading.Trim().ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'));

    [GeneratedRegex(@"\]\((?!https?:)([^)\s]+)\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex("```.*?```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
