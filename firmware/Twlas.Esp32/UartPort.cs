using System.IO.Ports;
using nanoFramework.Hardware.Esp32;

namespace Twlas.Esp32
{
    /// <summary>The second UART, for an autopilot or another reader of the tag's output.</summary>
    internal sealed class UartPort : IOutputPort
    {
        private readonly SerialPort _port;

        public UartPort(int pinTx, int pinRx, int baud)
        {
            Configuration.SetPinFunction(pinTx, DeviceFunction.COM2_TX);
            Configuration.SetPinFunction(pinRx, DeviceFunction.COM2_RX);
            _port = new SerialPort("COM2", baud);
            _port.Open();
        }

        public void Write(byte[] buffer, int count) => _port.Write(buffer, 0, count);

        public int Read(byte[] buffer)
        {
            // Asking for more than has arrived would block.
            int waiting = _port.BytesToRead;
            return waiting == 0 ? 0 : _port.Read(buffer, 0, waiting < buffer.Length ? waiting : buffer.Length);
        }
    }
}
