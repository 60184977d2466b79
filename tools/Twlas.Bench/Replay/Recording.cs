using Twlas.Bench.Cli;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Replay;

/// <summary>One run's ranges, from files that follow one another or overlap, merged by time as they are read.</summary>
internal sealed class Recording : IDisposable
{
    public const int MaxFiles = 200;

    private readonly List<TableReader> _tables = [];
    private readonly List<RangeFile> _files = [];

    private Recording()
    {
    }

    public static Recording Open(IReadOnlyList<string> paths, AnchorFile anchors, RecordingFormat format, TextWriter warnings)
    {
        if (paths.Count > MaxFiles)
        {
            throw new BadInputException($"{paths.Count} files of ranges are more than the limit of {MaxFiles}. Join some of them.");
        }

        if (paths.Where(path => path.Length > 0).GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new BadInputException($"{repeated.First()}: is given twice. Give each file once.");
        }

        Recording recording = new();
        try
        {
            foreach (string path in paths)
            {
                recording._tables.Add(OpenTable(path, format, warnings));
                recording._files.Add(new RangeFile(recording._tables[^1], anchors, format));
            }

            return recording;
        }
        catch
        {
            recording.Dispose();
            throw;
        }
    }

    /// <summary>The ranges in order of time, and of the files where times are equal. It can be enumerated once.</summary>
    public IEnumerable<RecordedRange> Read()
    {
        IEnumerator<RecordedRange>[] files = [.. _files.Select(file => file.Read().GetEnumerator())];
        PriorityQueue<int, (decimal Seconds, int File)> heads = new();
        void Advance(int file)
        {
            if (files[file].MoveNext())
            {
                heads.Enqueue(file, (files[file].Current.TimeSeconds, file));
            }
        }

        for (int file = 0; file < files.Length; file++)
        {
            Advance(file);
        }

        while (heads.TryDequeue(out int file, out _))
        {
            yield return files[file].Current;
            Advance(file);
        }
    }

    public void Dispose() => _tables.ForEach(table => table.Dispose());

    private static TableReader OpenTable(string path, RecordingFormat format, TextWriter warnings)
    {
        try
        {
            return TableReader.Open(path, ["host_s"], warnings, format.Renamed);
        }
        catch (BadInputException error) when (error.Message.Contains("no column 'host_s'", StringComparison.Ordinal))
        {
            throw new BadInputException($"{error.Message} Map other names with --column, as in --column host_s=time.");
        }
    }
}
