namespace Twlas
{
    /// <summary>What a node needs from the processor it runs on.</summary>
    public interface IBoard
    {
        /// <summary>Microseconds since boot. It must keep counting through <see cref="Sleep"/>.</summary>
        long GetMicroseconds();

        /// <summary>
        /// Stops the processor, keeping its memory, for about this long. Only a tag with
        /// <c>sleep=on</c> calls it. Returning early is harmless.
        /// </summary>
        void Sleep(long microseconds);

        /// <summary>Restarts the processor: the last resort when resetting the radio keeps failing.</summary>
        void Reboot();
    }
}
