namespace Twlas.Simulation.Engine;

/// <summary>What the board's libraries cost at a CPU scale of 1, on top of the metered IL. Estimates: none was measured on a board.</summary>
internal static class TimingModel
{
    public const double SpiWordsUs = 150;
    public const double SpiBytesUs = 400;
    public const double ConsoleCharacterUs = 11;

    /// <summary>The published time of one GpioPin.Write.</summary>
    public const double PinUs = 300;

    /// <summary>A SerialPort call is a wrapped native call like a word transfer.</summary>
    public const double UartCallUs = 150;

    public const double OpenDeviceUs = 2_000;
    public const double ReadFileUs = 20_000;

    // The rest do not depend on the interpreter's speed.
    public const double RtosTickUs = 10_000;
    public const double LightSleepWakeUs = 1_000;

    /// <summary>From power or a reboot to Main. A run's time zero is already at Main.</summary>
    public const double BootUs = 500_000;

    public const int UartFifoBytes = 128;
}
