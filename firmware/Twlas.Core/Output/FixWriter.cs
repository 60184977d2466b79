using Twlas.Estimation;
using Twlas.Output.Mavlink;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output
{
    /// <summary>
    /// Reports each round in the format the settings choose; by itself it is <c>output=none</c>. Nothing
    /// here waits or allocates after construction.
    /// </summary>
    internal class FixWriter
    {
        /// <summary>Rounds left unreported because the UART was still busy with an earlier one: its baud rate is too low.</summary>
        public int SkippedRounds;

        /// <summary>Where the bytes go: the console, or <see cref="Uart"/>.</summary>
        protected readonly IOutputPort Port;

        protected readonly PacedPort? Uart;

        protected FixWriter(IOutputPort port)
        {
            Port = port;
            Uart = port as PacedPort;
        }

        public static FixWriter Create(NodeSettings settings, IOutputPort data, IBoard board)
        {
            IOutputPort port = settings.OutputOnUart
                ? new PacedPort(data, board, settings.Baud, settings.RawStamps ? 1280 : 384)
                : data;
            switch (settings.Output)
            {
                case OutputFormat.None: return new FixWriter(port);
                case OutputFormat.ArduPilot: return new ArduPilotWriter(settings, port, board);
                case OutputFormat.Px4: return new Px4Writer(settings, port, board);
                case OutputFormat.Nmea: return new NmeaWriter(settings, port);
                case OutputFormat.Twlas: return new TwlasWriter(settings, port);
                default: return new Dwm1001Writer(settings, port);
            }
        }

        /// <summary>Call once for each concluded round, valid or not. Observation i of the estimate must be response i of the round.</summary>
        public void Write(Fix fix, StampedRound round)
        {
            PacedPort? uart = Uart;
            if (uart != null && uart.Queued != 0 && !uart.Flush())
            {
                SkippedRounds++;
                return;
            }

            Encode(fix, round);
        }

        /// <summary>Call whenever there is slack, and at least once between rounds. It takes up to 3 ms when something is due.</summary>
        public virtual void Service(long boardUs)
        {
            PacedPort? uart = Uart;
            if (uart != null && boardUs >= uart.FlushDueUs)
            {
                uart.Flush();
            }
        }

        /// <summary>100 for a perfect fix, 50 at half a metre of uncertainty, never below 1.</summary>
        protected static int Quality(Estimate estimate)
        {
            float variance = estimate.CovarianceXx + estimate.CovarianceYy + estimate.CovarianceZz;
            return variance > 0 ? 1 + (int)(99f / (1f + (4f * variance))) : 100;
        }

        protected virtual void Encode(Fix fix, StampedRound round)
        {
        }
    }
}
