using nanoFramework.Hardware.Esp32;

namespace Twlas.Esp32.Host;

/// <summary>What the runtime holds for one boot of one board. The libraries are static, so their doubles find it on the thread.</summary>
internal sealed class Processor(IHostHardware hardware)
{
    [ThreadStatic]
    private static Processor? _running;

    private readonly HashSet<int> _reservedPins = [];

    public static Processor Running => _running ?? throw new InvalidOperationException("Board code runs only inside a HostedBoard.");

    public IHostHardware Hardware { get; } = hardware;

    public Dictionary<DeviceFunction, int> Routes { get; } = [];

    /// <summary>The devices open on each SPI bus, and the clock that the first of them set.</summary>
    public Dictionary<int, (int Devices, int ClockHertz)> SpiBuses { get; } = [];

    public long? WakeAfterMicroseconds { get; set; }

    public bool RebootRequested { get; set; }

    /// <summary>Makes a processor the running one, and returns the one it replaces.</summary>
    public static Processor? Enter(Processor? processor)
    {
        Processor? outer = _running;
        _running = processor;
        return outer;
    }

    public int PinOf(DeviceFunction function) => Routes.GetValueOrDefault(function, -1);

    public bool TryReserve(int pin) => pin is >= 0 and <= 39 && _reservedPins.Add(pin);

    public void Release(int pin) => _reservedPins.Remove(pin);
}
