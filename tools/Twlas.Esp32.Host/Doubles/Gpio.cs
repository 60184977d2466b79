using System.Diagnostics.CodeAnalysis;
using Twlas.Esp32.Host;

// The part of nanoFramework.System.Device.Gpio 1.1.57 that the board uses.
namespace System.Device.Gpio;

internal enum PinMode
{
    Input = 0,
    Output = 3,
    OutputOpenDrain = 4,
}

internal sealed class GpioController
{
    [SuppressMessage("Performance", "CA1822", Justification = "The real method is an instance method.")]
    public GpioPin OpenPin(int pinNumber, PinMode mode)
    {
        if (!Processor.Running.TryReserve(pinNumber))
        {
            throw new InvalidOperationException($"Pin {pinNumber} does not exist or is in use.");
        }

        GpioPin pin = new(pinNumber);
        pin.SetPinMode(mode);
        return pin;
    }
}

internal sealed class GpioPin(int pinNumber)
{
    /// <summary>Every output mode starts by driving the pin low.</summary>
    public void SetPinMode(PinMode value) =>
        Processor.Running.Hardware.DrivePin(pinNumber, value == PinMode.Input ? PinDrive.Floating : PinDrive.Low);
}
