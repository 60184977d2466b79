using System.Text;
using Twlas.Bench.Cli;
using Twlas.Bench.Logs;

namespace Twlas.Bench.Monitor;

/// <summary>Moves bytes from the source to the recording and the live state, on a thread that no browser or terminal can hold up.</summary>
internal sealed class Pump(ByteSource source, Recording recording, LiveState state, Pacer pacer)
{
    /// <summary>A saved file with none of our lines in this much is something else.</summary>
    private const int PatienceBytes = 4 << 20;

    private readonly LogParser _parser = new();
    private long _bytes;

    /// <summary>Ends with the input or on <paramref name="stop"/>; a read of standard input cannot be interrupted.</summary>
    public Task Start(CancellationToken stop) => Task.Factory.StartNew(() => Run(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(CancellationToken stop)
    {
        byte[] bytes = new byte[4096];
        char[] characters = new char[bytes.Length + 4];
        Decoder decoder = Encoding.UTF8.GetDecoder();
        List<LogEntry> entries = [];
        while (source.Status != SourceStatus.Ended && !stop.IsCancellationRequested)
        {
            int count = source.Read(bytes);
            _bytes += count;

            // Our lines are ASCII, so dropping zero bytes is all it takes to read a log saved as UTF-16.
            entries.Clear();
            _parser.Feed(new string(characters, 0, decoder.GetChars(bytes, 0, count, characters, 0)).Replace("\0", "", StringComparison.Ordinal), entries);
            if (source.Status != SourceStatus.Reading)
            {
                _parser.EndLine(entries);
            }

            recording.Write(bytes.AsSpan(0, count), entries);
            foreach (LogEntry entry in entries)
            {
                if (pacer.DelayBefore(entry) is { Ticks: > 0 } delay && !stop.IsCancellationRequested)
                {
                    Task.Delay(delay, stop).ContinueWith(_ => { }, TaskScheduler.Default).Wait(CancellationToken.None);
                }

                state.Take(entry);
            }

            state.Report(source.Status, _bytes, _parser);
            if (!source.IsLive && _parser.SoundLines == 0 && (source.Status == SourceStatus.Ended || _bytes > PatienceBytes))
            {
                throw new BadInputException($"{source.Name}: holds none of a node's #T1 lines. Give the console of a node with output=twlas, read at 921600 baud.");
            }
        }
    }
}
