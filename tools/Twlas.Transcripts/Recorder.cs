using System.Runtime.InteropServices;
using System.Text;
using Twlas.Esp32.Host;
using Twlas.SelfTest;
using Twlas.SelfTest.Replay;

namespace Twlas.Transcripts;

/// <summary>Sits between a simulated node and its hardware, and writes the transcript that <see cref="TapeHardware"/> replays.</summary>
internal sealed class Recorder(IHostHardware hardware, string name, Happenings happenings) : IHostHardware
{
    private readonly List<ushort> _words = [];
    private readonly Digest _sent = new();
    private int _inputs;
    private int _checkedWords;
    private long _microseconds;
    private bool _resetHeld;
    private bool _justOpened;

    /// <summary>Everything up to the latest checkpoint.</summary>
    public ushort[] Transcript => [.. _words.Take(_checkedWords)];

    public byte[]? ReadFile(string path)
    {
        byte[]? file = hardware.ReadFile(path);
        if (file is not null && _words.Count == 0)
        {
            AddText(name);
            AddText(Encoding.UTF8.GetString(file));
            _words.Add((ushort)happenings);
        }

        return file;
    }

    public void OpenSpi(SpiPins pins, int clockHertz)
    {
        hardware.OpenSpi(pins, clockHertz);
        _sent.Add(clockHertz);
        _justOpened = true;
    }

    public void TransferSpi(ReadOnlySpan<byte> sent, Span<byte> received, SpiCall kind)
    {
        ushort[] before = [.. MemoryMarshal.Cast<byte, ushort>(received)];
        hardware.TransferSpi(sent, received, kind);
        if (_justOpened)
        {
            // This one is the SPI library's own; Core never sees it.
            _justOpened = false;
        }
        else if (kind == SpiCall.Bytes)
        {
            _sent.Add(sent.ToArray(), sent.Length);
        }
        else
        {
            _sent.Add(MemoryMarshal.Cast<byte, ushort>(sent).ToArray());
            AddChanges(before, [.. MemoryMarshal.Cast<byte, ushort>(received)]);
        }
    }

    public void DrivePin(int pin, PinDrive drive)
    {
        hardware.DrivePin(pin, drive);
        if (_resetHeld != (drive == PinDrive.Low))
        {
            _resetHeld = !_resetHeld;
            _sent.Add(_resetHeld ? 1 : 0);
        }
    }

    public long ReadMicroseconds()
    {
        long microseconds = hardware.ReadMicroseconds();
        int step = checked((int)(microseconds - _microseconds));
        _words.AddRange(step < Tape.Escape ? [(ushort)step] : [Tape.Escape, (ushort)step, (ushort)(step >> 16)]);
        CountInput();
        return _microseconds = microseconds;
    }

    public void WriteConsole(string text)
    {
        hardware.WriteConsole(text);
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        _sent.Add(bytes, bytes.Length);
    }

    public void LightSleep(long microseconds)
    {
        hardware.LightSleep(microseconds);
        _sent.Add(microseconds);
    }

    // A transcript is of one boot, with output on the console. Anything else shows as a replay that differs.
    public void OpenUart(int pinTx, int pinRx, int baud) => hardware.OpenUart(pinTx, pinRx, baud);

    public void WriteUart(ReadOnlySpan<byte> bytes) => hardware.WriteUart(bytes);

    public int ReadUart(Span<byte> buffer) => hardware.ReadUart(buffer);

    public void SleepThread(int milliseconds) => hardware.SleepThread(milliseconds);

    public void Reboot() => hardware.Reboot();

    private void AddText(string text) => _words.AddRange(text.Select(character => (ushort)character).Prepend((ushort)text.Length));

    private void AddChanges(ushort[] before, ushort[] after)
    {
        foreach (int[] group in Enumerable.Range(0, after.Length).Chunk(Tape.WordsPerMask))
        {
            int[] changed = [.. group.Where(index => after[index] != before[index])];
            _words.Add((ushort)changed.Sum(index => 1 << (index - group[0])));
            _words.AddRange(changed.Select(index => after[index]));
        }

        if (after.Length > 0)
        {
            CountInput();
        }
    }

    private void CountInput()
    {
        if (++_inputs % Tape.InputsPerCheckpoint == 0)
        {
            _words.Add((ushort)_sent.Word);
            _checkedWords = _words.Count;
        }
    }
}
