using Twlas.Bench.Cli;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Monitor;

internal enum SourceStatus
{
    Reading,
    Unplugged,
    Ended,
}

/// <summary>Where a console's bytes come from.</summary>
internal abstract class ByteSource(string name) : IDisposable
{
    public string Name => name;

    public SourceStatus Status { get; protected set; }

    /// <summary>Whether bytes come as they happen, and are lost if they are not read in time.</summary>
    public abstract bool IsLive { get; }

    public static ByteSource Open(string? source, int baud) => source switch
    {
        null when !Console.IsInputRedirected => throw new BadInputException($"monitor needs a serial port, a saved log, or - for standard input. {SerialSource.PortsPresent()}"),
        null or "-" => new StreamSource("standard input", Console.OpenStandardInput()),
        _ when SerialSource.LooksLikePort(source) => new SerialSource(source, baud),
        _ => new StreamSource(source, TextFile.OpenBytes(source)),
    };

    /// <summary>Waits for bytes. Zero means none for now, or that <see cref="Status"/> has changed.</summary>
    public abstract int Read(byte[] buffer);

    public abstract void Dispose();

    private sealed class StreamSource(string name, Stream stream) : ByteSource(name)
    {
        public override bool IsLive => false;

        public override int Read(byte[] buffer)
        {
            int count = stream.Read(buffer);
            Status = count == 0 ? SourceStatus.Ended : Status;
            return count;
        }

        public override void Dispose() => stream.Dispose();
    }
}
