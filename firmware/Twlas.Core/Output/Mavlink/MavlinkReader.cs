using System;

namespace Twlas.Output.Mavlink
{
    /// <summary>
    /// Picks TIMESYNC and GPS_GLOBAL_ORIGIN out of an autopilot's telemetry. The interpreter cannot
    /// afford to look at every byte, so other frames are stepped over by their length, unchecked.
    /// </summary>
    internal sealed class MavlinkReader
    {
        public const int Nothing = -1;
        public const int GpsGlobalOrigin = 49;
        public const int Timesync = 111;
        public const int TimesyncCrcExtra = 34;

        /// <summary>The message last returned, with its cut zeros restored.</summary>
        public readonly byte[] Payload = new byte[LongestPayload];
        public int SenderSystem;
        public int SenderComponent;

        /// <summary>Set whenever bytes arrive; the caller clears it.</summary>
        public bool Heard;

        /// <summary>Whether the last call stopped with bytes still to examine.</summary>
        public bool Busy;

        private const int OriginCrcExtra = 39;
        private const int LongestPayload = 20;
        private const int StepsPerCall = 8;

        private readonly IOutputPort _port;
        private readonly MavlinkCrc _crc;
        private readonly byte[] _chunk = new byte[256];
        private readonly byte[] _held = new byte[256 + MavlinkFrame.Payload + LongestPayload + 2];
        private int _at;
        private int _count;

        public MavlinkReader(IOutputPort port, MavlinkCrc crc)
        {
            _port = port;
            _crc = crc;
        }

        /// <summary>Does a bounded amount of work, and returns the id of a sound message or <see cref="Nothing"/>.</summary>
        public int Next()
        {
            if (!Busy && !Refill())
            {
                return Nothing;
            }

            byte[] held = _held;
            int at = _at;
            int found = Nothing;
            Busy = false;
            for (int steps = StepsPerCall; at + MavlinkFrame.Payload <= _count; steps--)
            {
                if (steps <= 0)
                {
                    Busy = true;
                    break;
                }

                // Byte 2 may say "signed"; any other flag marks a false start.
                if (held[at] != MavlinkFrame.Magic || held[at + 2] > 1 || held[at + 3] != 0)
                {
                    at++;
                    continue;
                }

                int length = held[at + 1];
                int id = held[at + 7];
                if ((id == Timesync || id == GpsGlobalOrigin) && (held[at + 8] | held[at + 9]) == 0 && length <= LongestPayload)
                {
                    if (at + length + 12 > _count)
                    {
                        break;
                    }

                    found = Accept(at, length, id) ? id : Nothing;
                    steps = 0;
                }

                at += length + 12 + (held[at + 2] * 13);
            }

            _at = at;
            return found;
        }

        private bool Refill()
        {
            int arrived = _port.Read(_chunk);
            if (arrived == 0)
            {
                return false;
            }

            // Either part of a frame is left over, or a skipped frame reaches into the new bytes.
            int left = _count - _at;
            if (left > 0)
            {
                Array.Copy(_held, _at, _held, 0, left);
            }

            _at = left > 0 ? 0 : -left;
            left = left > 0 ? left : 0;
            Array.Copy(_chunk, 0, _held, left, arrived);
            _count = left + arrived;
            Heard = true;
            return true;
        }

        private bool Accept(int at, int length, int id)
        {
            int end = at + MavlinkFrame.Payload + length;
            int crc = _crc.Over(MavlinkCrc.Start, _held, at + 1, end);
            crc = (crc >> 8) ^ _crc.ByteTable[(crc ^ (id == Timesync ? TimesyncCrcExtra : OriginCrcExtra)) & 0xFF];
            if (crc != (_held[end] | (_held[end + 1] << 8)))
            {
                return false;
            }

            Array.Clear(Payload, 0, LongestPayload);
            Array.Copy(_held, at + MavlinkFrame.Payload, Payload, 0, length);
            SenderSystem = _held[at + 5];
            SenderComponent = _held[at + 6];
            return true;
        }
    }
}
