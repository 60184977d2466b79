using System;
using Twlas.Settings;

namespace Twlas.Output.Mavlink
{
    /// <summary>What both autopilots need besides positions: a heartbeat, the origin and answers to TIMESYNC.</summary>
    internal abstract class MavlinkWriter : FixWriter
    {
        protected readonly MavlinkCrc Crc = new();
        protected readonly NorthEastDown Frame;
        protected int Sequence;

        private const int HeartbeatUs = 1_000_000;

        /// <summary>PX4 discards a TIMESYNC round trip of 10 ms or more.</summary>
        private const int ReadUs = 3000;

        /// <summary>Enough for an autopilot to boot. Without a limit, an unwired RX pin would have the origin set again in flight.</summary>
        private const int OriginTries = 60;

        /// <summary>An autopilot that has been silent this long may have restarted and lost its origin.</summary>
        private const int SilenceUs = 3_000_000;

        private readonly IBoard _board;
        private readonly int _system;
        private readonly MavlinkReader _reader;
        private readonly MavlinkFrame _heartbeat;
        private readonly MavlinkFrame _timesync;
        private readonly MavlinkFrame? _origin;
        private long _dueUs;
        private long _beatDueUs;
        private long _heardUs;
        private int _originTries = OriginTries;
        private bool _originNext;
        private bool _answerNext;

        protected MavlinkWriter(NodeSettings settings, IOutputPort port, IBoard board)
            : base(port)
        {
            const int At = MavlinkFrame.Payload;
            _board = board;
            _system = settings.MavlinkSystem;
            _reader = new MavlinkReader(port, Crc);
            Frame = new NorthEastDown(settings.BearingMillidegrees);
            _timesync = new MavlinkFrame(Crc, _system, MavlinkReader.Timesync, MavlinkReader.TimesyncCrcExtra, 18);

            // An onboard controller (18), not an autopilot (8), active (4), protocol version 3.
            _heartbeat = new MavlinkFrame(Crc, _system, 0, 50, 9);
            _heartbeat.Set(At + 4, 0x03_04_00_08_12, 5);
            if (settings.HasOrigin)
            {
                _origin = new MavlinkFrame(Crc, _system, 48, 41, 13);
                _origin.Set(At, settings.OriginLatitudeE7, 4);
                _origin.Set(At + 4, settings.OriginLongitudeE7, 4);
                _origin.Set(At + 8, settings.OriginAltitudeMm, 4);
                _origin.Set(At + 12, _system, 1);
            }
        }

        /// <summary>Does one job at most, to bound the time it takes.</summary>
        public override void Service(long boardUs)
        {
            PacedPort? uart = Uart;
            if (uart != null && uart.Queued != 0)
            {
                base.Service(boardUs);
            }
            else if (boardUs >= _dueUs)
            {
                Work(boardUs);
            }
        }

        /// <summary>Runs from 1 to 255: a zero would end ArduPilot's payloads, which would then have to be cut.</summary>
        protected static int ResetCounter(int resetCount) => ((resetCount & int.MaxValue) % 255) + 1;

        private void Work(long boardUs)
        {
            if (_answerNext)
            {
                _answerNext = false;
                AnswerTimesync();
            }
            else if (boardUs >= _beatDueUs)
            {
                _beatDueUs = boardUs + HeartbeatUs;
                _heartbeat.Send(Port, Sequence++);
                _originNext = _originTries > 0;
            }
            else if (_originNext)
            {
                _originNext = false;
                _originTries--;
                _origin?.Send(Port, Sequence++);
            }
            else
            {
                Listen(boardUs);
            }
        }

        private void Listen(long boardUs)
        {
            MavlinkReader reader = _reader;
            int message = reader.Next();
            if (reader.Heard)
            {
                reader.Heard = false;
                _originTries = boardUs - _heardUs > SilenceUs ? OriginTries : _originTries;
                _heardUs = boardUs;
            }

            if (message == MavlinkReader.GpsGlobalOrigin && reader.SenderSystem == _system)
            {
                _originTries = 0;
            }

            _answerNext = message == MavlinkReader.Timesync && IsRequestForUs(reader.Payload) && reader.SenderComponent != 0;
            _dueUs = _answerNext || reader.Busy ? boardUs : boardUs + ReadUs;
        }

        // A request has tc1 at zero; anything else is an answer to someone.
        private bool IsRequestForUs(byte[] payload) =>
            (payload[0] | payload[1] | payload[2] | payload[3] | payload[4] | payload[5] | payload[6] | payload[7]) == 0
            && (payload[16] == 0 || payload[16] == _system)
            && (payload[17] == 0 || payload[17] == MavlinkFrame.Component);

        private void AnswerTimesync()
        {
            const int At = MavlinkFrame.Payload;
            byte[] bytes = _timesync.Bytes;
            Array.Copy(_reader.Payload, 8, bytes, At + 8, 8);
            bytes[At + 16] = (byte)_reader.SenderSystem;
            bytes[At + 17] = (byte)_reader.SenderComponent;
            _timesync.Set(At, _board.GetMicroseconds() * 1000, 8);
            _timesync.Send(Port, Sequence++);
        }
    }
}
