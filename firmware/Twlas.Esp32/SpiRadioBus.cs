using System.Device.Gpio;
using System.Device.Spi;
using nanoFramework.Hardware.Esp32;
using Twlas.Settings;

namespace Twlas.Esp32
{
    /// <summary>The DW3000 on the ESP32's VSPI controller, whose direct pins are the Makerfabs board's.</summary>
    internal sealed class SpiRadioBus : IRadioBus
    {
        private const int Vspi = 2;

        private readonly SpiConnectionSettings _connection;
        private readonly GpioPin _reset;
        private SpiDevice _device = null!;

        public SpiRadioBus(NodeSettings settings)
        {
            Configuration.SetPinFunction(settings.PinSck, DeviceFunction.SPI2_CLOCK);
            Configuration.SetPinFunction(settings.PinMiso, DeviceFunction.SPI2_MISO);
            Configuration.SetPinFunction(settings.PinMosi, DeviceFunction.SPI2_MOSI);
            _connection = new SpiConnectionSettings(Vspi, settings.PinCs) { Mode = SpiMode.Mode0 };
            _reset = new GpioController().OpenPin(settings.PinReset, PinMode.Input);
        }

        public void Transfer(ushort[] sent, ushort[] received) => _device.TransferFullDuplex(sent, received);

        public void WriteWords(ushort[] sent) => _device.Write(sent);

        public void WriteBytes(byte[] sent) => _device.Write(sent);

        // Selecting an output mode pulls the pin low at once, so the mode alone does the work.
        public void HoldReset(bool held) => _reset.SetPinMode(held ? PinMode.OutputOpenDrain : PinMode.Input);

        public void SetClock(int hertz)
        {
            if (_device != null)
            {
                if (hertz == _connection.ClockFrequency)
                {
                    return;
                }

                // A device keeps the clock it was opened with, and passes it to any other on its bus.
                _device.Dispose();
            }

            _connection.ClockFrequency = hertz;
            _device = SpiDevice.Create(_connection);
        }
    }
}
