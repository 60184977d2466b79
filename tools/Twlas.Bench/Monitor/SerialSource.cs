using System.IO.Ports;
using System.Text.RegularExpressions;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Monitor;

/// <summary>A serial port that is opened again whenever it comes back after being unplugged.</summary>
internal sealed partial class SerialSource : ByteSource
{
    private const int PollMilliseconds = 200;

    private readonly int _baud;
    private SerialPort? _port;

    public SerialSource(string name, int baud)
        : base(name)
    {
        _baud = baud;
        try
        {
            _port = OpenPort();
        }
        catch (Exception error) when (IsPortFailure(error))
        {
            bool exists = OperatingSystem.IsWindows() ? error is UnauthorizedAccessException : File.Exists(name);
            throw new BadInputException(exists
                ? $"{name}: cannot be opened at {baud} baud ({error.InnerException?.Message ?? error.Message}). Close any other program that uses it; on Linux, join the dialout group."
                : $"{name}: no such serial port. {PortsPresent()}");
        }
    }

    public override bool IsLive => true;

    /// <summary>Links are followed, since udev rules and socat give ports names of their own.</summary>
    public static bool LooksLikePort(string name) =>
        PortName().IsMatch(name) || (name != "/dev/stdin" && LinkTarget(name) is string target && PortName().IsMatch(target));

    public static string PortsPresent() => SerialPort.GetPortNames() is { Length: > 0 } names
        ? $"Ports present: {string.Join(", ", names.Order(StringComparer.Ordinal).Take(8))}."
        : "No port is present: check that the USB cable carries data.";

    public override int Read(byte[] buffer)
    {
        try
        {
            if (_port is null)
            {
                Thread.Sleep(PollMilliseconds);
                _port = OpenPort();
                Status = SourceStatus.Reading;
                return 0;
            }

            return _port.Read(buffer, 0, buffer.Length);
        }
        catch (TimeoutException) when (OperatingSystem.IsWindows() || IsPresent())
        {
            return 0;
        }
        catch (Exception error) when (error is TimeoutException || IsPortFailure(error))
        {
            Dispose();
            Status = SourceStatus.Unplugged;
            return 0;
        }
    }

    public override void Dispose()
    {
        try
        {
            Interlocked.Exchange(ref _port, null)?.Dispose();
        }
        catch (Exception error) when (IsPortFailure(error))
        {
            // Closing flushes, which fails on a port that has gone. The handle is released all the same.
        }
    }

    [GeneratedRegex(@"^((\\\\\.\\)?COM[0-9]+|/dev/(tty.+|cu\..+|pts/[0-9]+|serial/.+|rfcomm[0-9]+))$", RegexOptions.IgnoreCase)]
    private static partial Regex PortName();

    private static bool IsPortFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException or OperationCanceledException;

    private static string? LinkTarget(string name)
    {
        try
        {
            return File.ResolveLinkTarget(name, returnFinalTarget: true)?.FullName;
        }
        catch (Exception error) when (IsPortFailure(error))
        {
            return null;
        }
    }

    private bool IsPresent() => File.Exists(LinkTarget(Name) ?? Name);

    private SerialPort OpenPort()
    {
        // DTR and RTS stay released: on an ESP32 board they drive the boot and reset pins.
        SerialPort port = new(Name, _baud) { ReadTimeout = PollMilliseconds, ReadBufferSize = 1 << 20, DtrEnable = false, RtsEnable = false };
        try
        {
            port.Open();
            return port;
        }
        catch
        {
            port.Dispose();
            throw;
        }
    }
}
