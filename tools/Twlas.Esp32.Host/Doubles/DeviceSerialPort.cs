using nanoFramework.Hardware.Esp32;

// The board's sources import this namespace; the double stays out of it so as not to clash with the desktop's package.
namespace System.IO.Ports
{
}

namespace Twlas.Esp32.Host.Doubles
{
    /// <summary>The part of nanoFramework.System.IO.Ports 1.1.132 that the board uses.</summary>
    internal sealed class DeviceSerialPort(string portName, int baudRate = 9600)
    {
        private readonly Processor _processor = Processor.Running;
        private readonly byte[] _arrived = new byte[256];
        private int _arrivedCount;
        private bool _open;

        public int BytesToRead => _arrivedCount += OpenHardware.ReadUart(_arrived.AsSpan(_arrivedCount));

        private IHostHardware OpenHardware => _open ? _processor.Hardware : throw new InvalidOperationException("The port is not open.");

        /// <summary>COM1 belongs to the debugger, and COM2 has no pins until they are routed.</summary>
        public void Open()
        {
            int pinTx = _processor.PinOf(DeviceFunction.COM2_TX);
            int pinRx = _processor.PinOf(DeviceFunction.COM2_RX);
            if (portName != "COM2" || !_processor.TryReserve(pinTx) || !_processor.TryReserve(pinRx))
            {
                throw new InvalidOperationException($"{portName} or its pins are not available.");
            }

            _open = true;
            _processor.Hardware.OpenUart(pinTx, pinRx, baudRate);
        }

        public void Write(byte[] buffer, int offset, int count) => OpenHardware.WriteUart(buffer.AsSpan(offset, count));

        public int Read(byte[] buffer, int offset, int count)
        {
            if (count > _arrivedCount && count > BytesToRead)
            {
                throw new InvalidOperationException("On the board this read would block.");
            }

            _arrived.AsSpan(0, count).CopyTo(buffer.AsSpan(offset));
            _arrivedCount -= count;
            Array.Copy(_arrived, count, _arrived, 0, _arrivedCount);
            return count;
        }
    }
}
