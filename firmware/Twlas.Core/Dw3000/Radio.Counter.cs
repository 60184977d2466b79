using Twlas.Timing;

namespace Twlas.Dw3000
{
    /// <summary>Reading the radio's counter, to keep it paired with the board's timer.</summary>
    internal sealed partial class Radio
    {
        private const int RenewClockUs = 1_000_000;

        private long _quickestClockReadUs;
        private int _clockDisagreements;

        /// <summary>Renews <see cref="Clock"/>. A counter that has stopped or jumped takes the radio down.</summary>
        public void RenewClock()
        {
            long stamp = ReadCounterStamp(out long middleUs, out long tookUs);
            if (tookUs > 2 * _quickestClockReadUs)
            {
                // The collector ran in between, so the middle is unknown. The limit relaxes in case it was too low.
                _quickestClockReadUs += (_quickestClockReadUs / 4) + 1;
                return;
            }

            _quickestClockReadUs = tookUs < _quickestClockReadUs ? tookUs : _quickestClockReadUs;
            long expectedTicks = Clock.ToLocalTicks(middleUs);
            long errorTicks = Ticks.Difference(stamp, expectedTicks);
            long toleranceTicks = (Ticks.PerMillisecond / 2) + ((expectedTicks - Clock.LocalTicks) >> 12);
            if (errorTicks > toleranceTicks || errorTicks < -toleranceTicks)
            {
                // Once may be a bit error on the bus.
                IsUp = ++_clockDisagreements < 3;
                return;
            }

            _clockDisagreements = 0;
            Clock.LocalTicks = expectedTicks + errorTicks;
            Clock.BoardUs = middleUs;
            ClockDueUs = middleUs + RenewClockUs;
        }

        /// <summary>The counter was sampled somewhere within the read: its middle is the best guess.</summary>
        private long ReadCounterStamp(out long middleUs, out long tookUs)
        {
            // SYS_TIME stays latched from one read until the next write. Writing zero here clears nothing.
            Registers.Write16(Register.SysStatus, 0);
            long beforeUs = _board.GetMicroseconds();
            int counter = Registers.Read(Register.SysTime);
            tookUs = _board.GetMicroseconds() - beforeUs;
            middleUs = beforeUs + (tookUs >> 1);
            return ((long)counter << 8) & Ticks.StampMask;
        }
    }
}
