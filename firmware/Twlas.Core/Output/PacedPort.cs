using System;

namespace Twlas.Output
{
    /// <summary>
    /// Keeps writes within the UART's hardware FIFO. One byte more would suspend the thread until the
    /// next 10 ms tick and cost the tag a round, so the excess waits here for <see cref="Flush"/>. The
    /// runtime does not tell how full the FIFO is; that follows from the clock and the baud rate.
    /// </summary>
    internal sealed class PacedPort : IOutputPort
    {
        public const int FifoBytes = 128;

        /// <summary>Bytes that wait for room in the FIFO.</summary>
        public int Queued;

        /// <summary>When a flush will be worth its cost; never, while nothing is queued.</summary>
        public long FlushDueUs = long.MaxValue;

        private readonly IOutputPort _uart;
        private readonly IBoard _board;
        private readonly byte[] _queue;
        private readonly long _byteNs;
        private long _emptyAtNs;

        public PacedPort(IOutputPort uart, IBoard board, int baud, int queueBytes)
        {
            _uart = uart;
            _board = board;
            _queue = new byte[queueBytes];

            // Ten bits a byte, and 1 % for the baud divider's rounding.
            _byteNs = 10_100_000_000 / baud;
        }

        public int Read(byte[] buffer) => _uart.Read(buffer);

        public void Write(byte[] buffer, int count)
        {
            if (Queued != 0)
            {
                WriteFrom(buffer, 0, count);
                return;
            }

            int sent = Send(buffer, count);
            if (sent < count)
            {
                Enqueue(buffer, sent, count - sent);
            }
        }

        public void WriteFrom(byte[] buffer, int start, int count)
        {
            Enqueue(buffer, start, count);
            Flush();
        }

        /// <summary>Moves what fits to the FIFO, and returns whether that was everything.</summary>
        public bool Flush()
        {
            int sent = Send(_queue, Queued);
            int left = Queued - sent;
            Queued = left;
            if (left == 0)
            {
                FlushDueUs = long.MaxValue;
                return true;
            }

            Array.Copy(_queue, sent, _queue, 0, left);
            Schedule();
            return false;
        }

        // A message that finds the queue full is dropped whole.
        private void Enqueue(byte[] buffer, int start, int count)
        {
            if (Queued + count <= _queue.Length)
            {
                Array.Copy(buffer, start, _queue, Queued, count);
                Queued += count;
                Schedule();
            }
        }

        // Each write costs a third of a millisecond, so wait until the rest fits or the FIFO is nearly dry.
        private void Schedule() => FlushDueUs = ((_emptyAtNs - ((Queued < 112 ? FifoBytes - 1 - Queued : 16) * _byteNs)) / 1000) + 1;

        private int Send(byte[] buffer, int count)
        {
            long busyNs = _emptyAtNs - (_board.GetMicroseconds() * 1000);
            int room = busyNs <= 0 ? FifoBytes : FifoBytes - 1 - (int)(busyNs / _byteNs);
            if (count > room)
            {
                count = room;
            }

            if (count <= 0)
            {
                return 0;
            }

            _uart.Write(buffer, count);

            // The bytes entered the FIFO at some point of that call; its end is the safe guess.
            long nowNs = _board.GetMicroseconds() * 1000;
            _emptyAtNs = (nowNs > _emptyAtNs ? nowNs : _emptyAtNs) + (count * _byteNs);
            return count;
        }
    }
}
