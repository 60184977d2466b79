using System;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Runtime.Native;
using Esp32Sleep = nanoFramework.Hardware.Esp32.Sleep;

namespace Twlas.Esp32
{
    /// <summary>The ESP32's microsecond timer, light sleep and restart.</summary>
    internal sealed class Esp32Board : IBoard
    {
        private const long TimeSpanTicksPerMicrosecond = 10;

        // Masking puts a signed value on the left: nanoCLR keeps a ulong unsigned through a plain cast.
        public long GetMicroseconds() => long.MaxValue & (long)HighResTimer.GetCurrent();

        public void Sleep(long microseconds)
        {
            // Without a wake-up source the sleep would never end.
            if (microseconds > 0 && Esp32Sleep.EnableWakeupByTimer(new TimeSpan(microseconds * TimeSpanTicksPerMicrosecond)) == EspNativeError.OK)
            {
                Esp32Sleep.StartLightSleep();
            }
        }

        public void Reboot() => Power.RebootDevice();
    }
}
