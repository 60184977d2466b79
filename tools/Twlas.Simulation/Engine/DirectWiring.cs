using System.Runtime.InteropServices;
using System.Text;
using Twlas.Esp32.Host;
using Twlas.Simulation.Scenarios;

namespace Twlas.Simulation.Engine;

/// <summary>Core's interfaces straight onto the hardware, for a program that embeds a node without the board's sources.</summary>
internal sealed class DirectWiring(IHostHardware hardware) : IRadioBus, IBoard, IOutputPort
{
    public void Transfer(ushort[] sent, ushort[] received) =>
        hardware.TransferSpi(MemoryMarshal.AsBytes(sent.AsSpan()), MemoryMarshal.AsBytes(received.AsSpan()), SpiCall.Words);

    public void WriteWords(ushort[] sent) => hardware.TransferSpi(MemoryMarshal.AsBytes(sent.AsSpan()), [], SpiCall.Words);

    public void WriteBytes(byte[] sent) => hardware.TransferSpi(sent, [], SpiCall.Bytes);

    public void HoldReset(bool held) => hardware.DrivePin(Wiring.Makerfabs.Reset, held ? PinDrive.Low : PinDrive.Floating);

    public void SetClock(int hertz) => hardware.OpenSpi(Wiring.Makerfabs.Spi, hertz);

    public long GetMicroseconds() => hardware.ReadMicroseconds();

    public void Sleep(long microseconds) => hardware.LightSleep(microseconds);

    public void Reboot() => hardware.Reboot();

    public void Write(byte[] buffer, int count) => hardware.WriteConsole(Encoding.UTF8.GetString(buffer, 0, count));

    public int Read(byte[] buffer) => 0;
}
