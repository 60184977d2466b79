using System.Net;
using System.Text;
using OxyPlot;

namespace Twlas.Bench.Reporting;

/// <summary>A report in one file, with no scripts and nothing to download. Every string it is given is shown as text.</summary>
internal sealed class HtmlPage(string title, string summary)
{
    /// <summary>A table with a longer cell holds sentences, which read better aligned to the left.</summary>
    private const int LongestFigure = 30;

    private readonly StringBuilder _body = new();
    private int _plotCount;

    public HtmlPage Heading(string text) => Append($"<h2>{Escape(text)}</h2>");

    public HtmlPage Paragraph(string text) => Append($"<p>{Escape(text)}</p>");

    public HtmlPage Warning(string text) => Append($"<p class=\"warning\">{Escape(text)}</p>");

    public HtmlPage Code(string text) => Append($"<pre>{Escape(text)}</pre>");

    /// <summary>A row of headline figures.</summary>
    public HtmlPage Figures(params IEnumerable<(string Label, string Value)> figures) =>
        Append($"<dl>{string.Concat(figures.Select(figure => $"<div><dt>{Escape(figure.Label)}</dt><dd>{Escape(figure.Value)}</dd></div>"))}</dl>");

    public HtmlPage Table(IEnumerable<string> columns, IEnumerable<IEnumerable<string>> rows)
    {
        string[][] cells = [.. rows.Select(row => row.ToArray())];
        bool prose = cells.Any(row => row.Skip(1).Any(cell => cell.Length > LongestFigure));

        // Letting long column names wrap keeps a wide table on the page.
        string header = Row("th", columns).Replace("_", "_<wbr>", StringComparison.Ordinal);
        Append($"<div class=\"table{(prose ? " prose" : "")}\"><table><thead>{header}</thead><tbody>");
        foreach (string[] row in cells)
        {
            Append(Row("td", row));
        }

        return Append("</tbody></table></div>");
    }

    /// <summary>A plot. Those up to 540 wide sit two abreast; the page is 1100 wide.</summary>
    public HtmlPage Plot(PlotModel plot, string caption, int width = 1080, int height = 440)
    {
        // Every exported plot numbers its clip paths from one, and ids are shared by the whole page.
        string prefix = $"plot{++_plotCount}-";
        string svg = plot.ToSvg(width, height)
            .Replace("<clipPath id=\"", "<clipPath id=\"" + prefix, StringComparison.Ordinal)
            .Replace("clip-path=\"url(#", "clip-path=\"url(#" + prefix, StringComparison.Ordinal);
        return Append($"<figure style=\"width:{width}px\">{svg}<figcaption>{Escape(caption)}</figcaption></figure>");
    }

    public override string ToString()
    {
        using StreamReader style = new(typeof(HtmlPage).Assembly.GetManifestResourceStream("report-page.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <title>{Escape(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <header><span>Twlas</span><h1>{Escape(title)}</h1><p>{Escape(summary)}</p></header>
            <main>
            {_body}</main>
            </body>
            </html>

            """;
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Row(string tag, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>";

    private HtmlPage Append(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}
