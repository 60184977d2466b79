using System.Runtime.InteropServices;
using nanoFramework.Hardware.Esp32;
using Twlas.Esp32.Host;

// The part of nanoFramework.System.Device.Spi 1.3.82 that the board uses.
namespace System.Device.Spi;

internal enum SpiMode
{
    Mode0,
    Mode1,
    Mode2,
    Mode3,
}

internal sealed class SpiConnectionSettings(int busId, int chipSelectLine = -1)
{
    public int BusId { get; set; } = busId;

    public int ChipSelectLine { get; set; } = chipSelectLine;

    public int ClockFrequency { get; set; } = 500_000;

    public SpiMode Mode { get; set; }
}

internal sealed class SpiDevice : IDisposable
{
    private readonly Processor _processor = Processor.Running;
    private readonly int _bus;
    private readonly int _chipSelect;
    private bool _disposed;

    private SpiDevice(SpiConnectionSettings settings)
    {
        (_bus, _chipSelect) = (settings.BusId, settings.ChipSelectLine);
        if (_bus is not (1 or 2) || settings.Mode != SpiMode.Mode0 || !_processor.TryReserve(_chipSelect))
        {
            throw new ArgumentException("The bus, the mode or the chip select pin is not available.", nameof(settings));
        }

        (int devices, int clockHertz) = _processor.SpiBuses.GetValueOrDefault(_bus);
        clockHertz = devices == 0 ? settings.ClockFrequency : clockHertz;
        _processor.SpiBuses[_bus] = (devices + 1, clockHertz);
        DeviceFunction mosi = _bus == 1 ? DeviceFunction.SPI1_MOSI : DeviceFunction.SPI2_MOSI;
        _processor.Hardware.OpenSpi(new SpiPins(_processor.PinOf(mosi + 2), _processor.PinOf(mosi + 1), _processor.PinOf(mosi), _chipSelect), clockHertz);

        // The native driver settles the clock line with a dummy transfer, with the chip selected.
        Transfer([0, 0, 0, 0], [], SpiCall.Words);
    }

    public static SpiDevice Create(SpiConnectionSettings settings) => new(settings);

    /// <summary>Words go out as they lie in memory. With unequal lengths the native code overruns the shorter array.</summary>
    public void TransferFullDuplex(ushort[] writeBuffer, ushort[] readBuffer)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(readBuffer.Length, writeBuffer.Length);
        Span<byte> sent = MemoryMarshal.AsBytes(writeBuffer.AsSpan());
        Transfer(writeBuffer == readBuffer ? sent.ToArray() : sent, MemoryMarshal.AsBytes(readBuffer.AsSpan()), SpiCall.Words);
    }

    public void Write(ushort[] buffer) => Transfer(MemoryMarshal.AsBytes(buffer.AsSpan()), [], SpiCall.Words);

    public void Write(SpanByte buffer) => Transfer(buffer.Bytes, [], SpiCall.Bytes);

    public void Dispose()
    {
        if (!_disposed)
        {
            _disposed = true;
            _processor.Release(_chipSelect);
            (int devices, int clockHertz) = _processor.SpiBuses[_bus];
            _processor.SpiBuses[_bus] = (devices - 1, clockHertz);
        }
    }

    private void Transfer(ReadOnlySpan<byte> sent, Span<byte> received, SpiCall kind)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _processor.Hardware.TransferSpi(sent, received, kind);
    }
}
