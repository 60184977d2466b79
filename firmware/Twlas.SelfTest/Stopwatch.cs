using System;

namespace Twlas.SelfTest
{
    /// <summary>Times one stage. It keeps the mean of the quickest batch: interruptions and collections only ever add time.</summary>
    internal sealed class Stopwatch
    {
        private const long BatchTicks = 2 * TimeSpan.TicksPerMillisecond;
        private const int NanosecondsPerTick = 100;

        private readonly Action _prepare;
        private readonly Action _stage;

        /// <param name="prepare">Runs before each run of the stage, and is not timed.</param>
        public Stopwatch(string name, Action prepare, Action stage)
        {
            Name = name;
            _prepare = prepare;
            _stage = stage;
        }

        public string Name { get; }

        public long Nanoseconds { get; private set; } = long.MaxValue;

        public void RunBatch()
        {
            long ticks = 0;
            int runs = 0;
            for (; ticks < BatchTicks; runs++)
            {
                _prepare();
                long start = DateTime.UtcNow.Ticks;
                _stage();
                ticks += DateTime.UtcNow.Ticks - start;
            }

            long meanNs = NanosecondsPerTick * ticks / runs;
            Nanoseconds = meanNs < Nanoseconds ? meanNs : Nanoseconds;
        }
    }
}
