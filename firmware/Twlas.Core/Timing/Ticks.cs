namespace Twlas.Timing
{
    /// <summary>
    /// Radio time: 128 x 499.2 MHz ticks. A stamp has 40 bits and wraps every 17.2 s; a count is a
    /// stamp extended to 64 bits. Both live in a signed long, because nanoCLR keeps an unsigned value
    /// unsigned through a cast.
    /// </summary>
    internal static class Ticks
    {
        public const long PerSecond = 63_897_600_000;
        public const long PerMillisecond = 63_897_600;
        public const long PerFiveMicroseconds = 319_488;
        public const long StampMask = 0xFF_FFFF_FFFF;
        public const float MetresPerSecondOfLight = 299_792_458f;
        public const float MetresEach = (float)(299_792_458.0 / PerSecond);
        public const float PerMetre = (float)(PerSecond / 299_792_458.0);
        public const float SecondsEach = (float)(1.0 / PerSecond);

        /// <summary>Shifting left then right by this many bits wraps a difference of stamps into +-8.6 s.</summary>
        public const int WrapShift = 24;

        /// <summary>Later minus earlier, for two stamps less than half a wrap apart.</summary>
        public static long Difference(long laterStamp, long earlierStamp) =>
            ((laterStamp - earlierStamp) << WrapShift) >> WrapShift;

        /// <summary>The count nearest to <paramref name="nearTicks"/> that ends in this stamp.</summary>
        public static long Extend(long stamp, long nearTicks) =>
            nearTicks + (((stamp - nearTicks) << WrapShift) >> WrapShift);

        // The product overflows after 330 days, so pass intervals.
        public static long FromMicroseconds(long intervalUs) => intervalUs * PerFiveMicroseconds / 5;

        // 625 ns are exactly 39,936 ticks. Dividing first keeps any count from overflowing.
        public static long ToNanoseconds(long ticks) => (ticks / 39_936 * 625) + (ticks % 39_936 * 625 / 39_936);
    }
}
