using System.Text;
using System.Text.RegularExpressions;

namespace Twlas.Bench.Logs;

/// <summary>
/// Turns a node's console, in pieces of any size, into entries, in bounded memory. Nothing in the
/// text makes it fail: it finds our lines behind boot noise or a terminal's time stamps, and counts the rest.
/// </summary>
internal sealed partial class LogParser
{
    /// <summary>Twice the longest line the firmware prints. Of a longer one only the end is kept.</summary>
    public const int MaxLineLength = 2048;

    private const int CheckModulus = 997;

    private readonly StringBuilder _line = new();
    private long _lineNumber = 1;
    private bool _afterReturn;

    /// <summary>Our lines that passed their check.</summary>
    public long SoundLines { get; private set; }

    /// <summary>Our lines that were cut or corrupted.</summary>
    public long BrokenLines { get; private set; }

    /// <summary>Lines of a version or a kind that only a later release knows.</summary>
    public long NewerLines { get; private set; }

    public long ForeignLines { get; private set; }

    /// <summary>Takes more text, and adds the entries of every line that it completes.</summary>
    public void Feed(ReadOnlySpan<char> text, List<LogEntry> entries)
    {
        while (!text.IsEmpty)
        {
            int end = text.IndexOfAny('\r', '\n');
            ReadOnlySpan<char> part = end < 0 ? text : text[..end];
            _line.Append(part.Length > MaxLineLength ? part[^MaxLineLength..] : part);
            _line.Remove(0, Math.Max(0, _line.Length - MaxLineLength));
            bool completesCrLf = _afterReturn && end == 0 && text[0] == '\n';
            _afterReturn = end >= 0 && text[end] == '\r';
            if (end < 0)
            {
                return;
            }

            if (!completesCrLf)
            {
                EndLine(entries);
                _lineNumber++;
            }

            text = text[(end + 1)..];
        }
    }

    /// <summary>Reads what there is of the current line: call it at the end of the input, or when the cable is pulled.</summary>
    public void EndLine(List<LogEntry> entries)
    {
        string line = _line.ToString();
        _line.Clear();
        int at = 0;
        bool ours = false;
        for (Match start = Start().Match(line); start.Success; start = Start().Match(line, at))
        {
            ours = true;
            at = start.Index + ReadOurs(line.AsSpan(start.Index), start.Length, entries);
        }

        if (!ours && End().IsMatch(line))
        {
            BrokenLines++;
        }
        else if (!ours && !string.IsNullOrWhiteSpace(line))
        {
            ForeignLines++;
            entries.Add(new ForeignEntry(line) { LineNumber = _lineNumber });
        }
    }

    [GeneratedRegex("#T[0-9]{1,3} ")]
    private static partial Regex Start();

    [GeneratedRegex(@" ~[0-9]{3}\s*$")]
    private static partial Regex End();

    private static int Check(ReadOnlySpan<char> body)
    {
        int sum = body.Length;
        int number = 0;
        foreach (char c in body)
        {
            bool isDigit = char.IsAsciiDigit(c);
            sum += isDigit ? 0 : number + (c == ' ' ? 0 : c);
            number = isDigit ? ((number * 10) + (c - '0')) % CheckModulus : 0;
        }

        return (sum + number) % CheckModulus;
    }

    /// <summary>Returns how many characters it has dealt with. A lost line end can leave two lines in one.</summary>
    private int ReadOurs(ReadOnlySpan<char> text, int prefixLength, List<LogEntry> entries)
    {
        bool isVersion1 = text.StartsWith("#T1 ");
        int tilde = text.IndexOf('~');
        bool passes = tilde > 0 && text.Length >= tilde + 4 && text.Slice(tilde + 1, 3).SequenceEqual($"{Check(text[..tilde]):D3}");
        if (!passes)
        {
            // A later version may check its lines another way, so its lines are not called broken.
            BrokenLines += isVersion1 ? 1 : 0;
            NewerLines += isVersion1 ? 0 : 1;
            return prefixLength;
        }

        LineFields fields = new(text[prefixLength..tilde]);
        ReadOnlySpan<char> kind = fields.Word();
        int nodeId = fields.Id();
        LogEntry? entry = isVersion1 ? EntryDecoder.Decode(kind, ref fields) : null;
        if (entry is null)
        {
            NewerLines++;
        }
        else if (!fields.IsSound)
        {
            BrokenLines++;
        }
        else
        {
            SoundLines++;
            entries.Add(entry with { NodeId = nodeId, LineNumber = _lineNumber });
        }

        return tilde + 4;
    }
}
