using Twlas.Esp32.Host;

namespace Twlas.Tests.Esp32;

/// <summary>Hardware whose file system and SPI driver can be made to fail.</summary>
internal sealed class Saboteur(IHostHardware hardware) : IHostHardware
{
    public bool HidesFile { get; set; }

    public Exception? FileFailure { get; set; }

    /// <summary>Thrown by every transfer until the next restart.</summary>
    public Exception? SpiFailure { get; set; }

    public byte[]? ReadFile(string path) => HidesFile ? null : FileFailure is null ? hardware.ReadFile(path) : throw FileFailure;

    public void TransferSpi(ReadOnlySpan<byte> sent, Span<byte> received, SpiCall kind) =>
        (SpiFailure is null ? hardware : throw SpiFailure).TransferSpi(sent, received, kind);

    public void Reboot()
    {
        SpiFailure = null;
        hardware.Reboot();
    }

    public void OpenSpi(SpiPins pins, int clockHertz) => hardware.OpenSpi(pins, clockHertz);

    public void DrivePin(int pin, PinDrive drive) => hardware.DrivePin(pin, drive);

    public long ReadMicroseconds() => hardware.ReadMicroseconds();

    public void WriteConsole(string text) => hardware.WriteConsole(text);

    public void OpenUart(int pinTx, int pinRx, int baud) => hardware.OpenUart(pinTx, pinRx, baud);

    public void WriteUart(ReadOnlySpan<byte> bytes) => hardware.WriteUart(bytes);

    public int ReadUart(Span<byte> buffer) => hardware.ReadUart(buffer);

    public void SleepThread(int milliseconds) => hardware.SleepThread(milliseconds);

    public void LightSleep(long microseconds) => hardware.LightSleep(microseconds);
}
