using System;
using System.Text;

namespace Twlas.Esp32
{
    /// <summary>The USB serial port, at 921600 baud. The runtime gives applications text output only, and no input.</summary>
    internal sealed class ConsolePort : IOutputPort
    {
        private readonly Encoding _encoding = Encoding.UTF8;

        public void Write(byte[] buffer, int count) => Console.Write(new string(_encoding.GetChars(buffer, 0, count)));

        public int Read(byte[] buffer) => 0;
    }
}
