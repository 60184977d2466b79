using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Logs;

/// <summary>A saved console, in whichever encoding the terminal program chose.</summary>
internal static class LogFile
{
    private const int SniffCharacters = 1 << 16;

    /// <summary>Streams the entries. At the end it warns, once, of any lines that it had to leave out.</summary>
    public static IEnumerable<LogEntry> Read(string path, TextWriter warnings)
    {
        using TextReader reader = TextFile.Open(path);
        LogParser parser = new();
        foreach (LogEntry entry in Read(reader, parser))
        {
            yield return entry;
        }

        if (parser.BrokenLines > 0)
        {
            warnings.Warn($"{path}: left out {parser.BrokenLines:N0} damaged line(s) and read {parser.SoundLines:N0}.");
        }

        if (parser.NewerLines > 0)
        {
            warnings.Warn($"{path}: left out {parser.NewerLines:N0} line(s) that look like a later format. Update twlas if the firmware is newer.");
        }
    }

    public static IEnumerable<LogEntry> Read(TextReader reader, LogParser parser)
    {
        char[] buffer = new char[1 << 14];
        List<LogEntry> entries = [];
        for (int count = 1; count > 0; entries.Clear())
        {
            count = reader.Read(buffer);
            parser.Feed(count > 0 ? buffer.AsSpan(0, count) : "\n", entries);
            foreach (LogEntry entry in entries)
            {
                yield return entry;
            }
        }
    }

    /// <summary>Whether one of our lines stands near the start: this tells a log from a table. A pipe cannot be looked at twice, so it is never a log.</summary>
    public static bool IsLog(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0 || path.StartsWith("/dev/", StringComparison.Ordinal))
        {
            return false;
        }

        using TextReader reader = TextFile.Open(path);
        char[] head = new char[SniffCharacters];
        LogParser parser = new();
        parser.Feed(head.AsSpan(0, reader.ReadBlock(head)), []);
        parser.EndLine([]);
        return parser.SoundLines > 0;
    }
}
