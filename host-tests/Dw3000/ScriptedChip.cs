using System.Runtime.InteropServices;
using Twlas.Dw3000;
using Twlas.Settings;

namespace Twlas.Tests.Dw3000;

/// <summary>
/// A bus that writes down the bytes on the wire and answers reads from a table, keyed by the two header
/// bytes. It knows nothing of the simulator's chip model, so tests on it check the driver against literals.
/// </summary>
internal sealed class ScriptedChip : IRadioBus, IBoard
{
    private int _otpAddress;

    /// <summary>Every write and command, as hex bytes.</summary>
    public List<string> Writes { get; } = [];

    public List<string> Reads { get; } = [];

    /// <summary>Each SPI clock that was set, with the number of writes made before it.</summary>
    public List<(int Hertz, int AfterWrites)> Clocks { get; } = [];

    public Dictionary<int, uint> Otp { get; } = [];

    public Dictionary<string, string> Answers { get; } = new()
    {
        ["40 00"] = "02 03 CA DE",
        ["41 10"] = "02 00 80 01",
        ["48 80"] = "01",
        ["4F 08"] = "04",
        ["4F 20"] = "A0 02",
    };

    public Counters Counters { get; } = new();

    public long NowUs { get; set; }

    /// <summary>A driver that has finished its bring-up, with the record of that cleared.</summary>
    public Radio Started()
    {
        Radio radio = NewRadio();
        Assert.Equal(BringUpResult.Ready, BringUp(radio));
        radio.Begin();
        Answers["41 10"] = "00";
        Writes.Clear();
        Reads.Clear();
        return radio;
    }

    public Radio NewRadio(int channel = 5, int spiMhz = 7) =>
        new(this, this, new NodeSettings { Channel = channel, AntennaDelayTicks = 16385, SpiMhz = spiMhz }, Counters);

    public BringUpResult BringUp(Radio radio)
    {
        BringUpResult result = BringUpResult.Working;
        for (int poll = 0; poll < 1000 && result == BringUpResult.Working; poll++)
        {
            result = radio.BringUp.Poll(NowUs += 100);
        }

        return result;
    }

    public void Transfer(ushort[] sent, ushort[] received)
    {
        Assert.Equal(sent.Length, received.Length);
        string header = Hex(MemoryMarshal.AsBytes(sent.AsSpan(0, 1)));
        Reads.Add(header);
        byte[] answer = header == "56 40" ? BitConverter.GetBytes(Otp.GetValueOrDefault(_otpAddress))
            : Convert.FromHexString(Answers.GetValueOrDefault(header, "").Replace(" ", "", StringComparison.Ordinal));
        Array.Clear(received);
        Span<byte> data = MemoryMarshal.AsBytes(received.AsSpan(1));
        answer.AsSpan(0, Math.Min(answer.Length, data.Length)).CopyTo(data);
    }

    public void WriteWords(ushort[] sent) => WriteBytes(MemoryMarshal.AsBytes(sent.AsSpan()).ToArray());

    public void WriteBytes(byte[] sent)
    {
        _otpAddress = sent is [0xD6, 0x10, byte address, _] ? address : _otpAddress;
        Writes.Add(Hex(sent));
    }

    public void HoldReset(bool held) => Writes.Add(held ? "reset low" : "reset released");

    public void SetClock(int hertz) => Clocks.Add((hertz, Writes.Count));

    public long GetMicroseconds() => NowUs;

    public void Sleep(long microseconds) => NowUs += microseconds;

    public void Reboot() => Writes.Add("reboot");

    private static string Hex(ReadOnlySpan<byte> bytes) => BitConverter.ToString(bytes.ToArray()).Replace('-', ' ');
}
