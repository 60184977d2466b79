using Twlas.Esp32.Host;

// The part of nanoFramework.Hardware.Esp32 1.6.37 that the board uses.
namespace nanoFramework.Hardware.Esp32;

/// <summary>Device type, device number and signal, a byte each.</summary>
internal enum DeviceFunction
{
    SPI1_MOSI = 0x01_01_00,
    SPI1_MISO = 0x01_01_01,
    SPI1_CLOCK = 0x01_01_02,
    SPI2_MOSI = 0x01_02_00,
    SPI2_MISO = 0x01_02_01,
    SPI2_CLOCK = 0x01_02_02,
    COM2_TX = 0x03_02_00,
    COM2_RX = 0x03_02_01,
}

internal enum EspNativeError
{
    OK = 0,
}

internal static class Configuration
{
    public static void SetPinFunction(int pin, DeviceFunction value) => Processor.Running.Routes[value] = pin;
}

internal static class HighResTimer
{
    public static ulong GetCurrent() => (ulong)Processor.Running.Hardware.ReadMicroseconds();
}

internal static class Sleep
{
    public static EspNativeError EnableWakeupByTimer(TimeSpan time)
    {
        Processor.Running.WakeAfterMicroseconds = time.Ticks / TimeSpan.TicksPerMicrosecond;
        return EspNativeError.OK;
    }

    public static EspNativeError StartLightSleep()
    {
        Processor processor = Processor.Running;
        processor.Hardware.LightSleep(processor.WakeAfterMicroseconds ?? throw new InvalidOperationException("Nothing would end this sleep."));
        return EspNativeError.OK;
    }
}
