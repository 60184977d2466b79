namespace Twlas.Esp32.Host;

/// <summary>Which of SpiDevice's overloads a transfer came through; they cost different amounts.</summary>
internal enum SpiCall
{
    Words,
    Bytes,
}

/// <summary>What the ESP32 does to a pin.</summary>
internal enum PinDrive
{
    Floating,
    Low,
    High,
}

/// <summary>The GPIO numbers that the firmware routed the SPI signals to; -1 for one it did not route.</summary>
internal readonly record struct SpiPins(int Sck, int Miso, int Mosi, int ChipSelect);

/// <summary>
/// Everything outside the processor, as the board's sources reach it through the library doubles.
/// The doubles charge no time: an implementation that keeps time charges for each call here, and
/// the calls that wait simply move its clock on and return.
/// </summary>
internal interface IHostHardware
{
    /// <summary>The bus opens in mode 0. A transfer of four zero bytes follows, as on the board.</summary>
    void OpenSpi(SpiPins pins, int clockHertz);

    /// <summary>One chip selection. <paramref name="received"/> is as long as <paramref name="sent"/>, or empty for a write.</summary>
    void TransferSpi(ReadOnlySpan<byte> sent, Span<byte> received, SpiCall kind);

    void DrivePin(int pin, PinDrive drive);

    /// <summary>The timer, in microseconds since boot.</summary>
    long ReadMicroseconds();

    void WriteConsole(string text);

    void OpenUart(int pinTx, int pinRx, int baud);

    /// <summary>On the board, what does not fit the 128-byte FIFO blocks until it has gone in and the next 10 ms tick.</summary>
    void WriteUart(ReadOnlySpan<byte> bytes);

    /// <summary>Takes bytes that have arrived, without waiting, and returns how many.</summary>
    int ReadUart(Span<byte> buffer);

    /// <summary>A file on the board's flash, or null when there is none.</summary>
    byte[]? ReadFile(string path);

    /// <summary>Thread.Sleep, which on the board ends on a 10 ms tick.</summary>
    void SleepThread(int milliseconds);

    void LightSleep(long microseconds);

    /// <summary>The processor has restarted: the timer is back at zero and the pins float. The radio keeps its power.</summary>
    void Reboot();
}
