using System;
using Twlas.Estimation;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output.Mavlink
{
    /// <summary>
    /// VISION_POSITION_ESTIMATE and VISION_SPEED_ESTIMATE, in north-east-down with zero angles. Only the
    /// covariances' diagonals are filled: ArduPilot reads no more, and the rest would cost 1 ms a fix.
    /// </summary>
    internal sealed class ArduPilotWriter : MavlinkWriter
    {
        /// <summary>EKF3 drops a sample under 20 ms after the last; it compares whole milliseconds.</summary>
        private const int LeastGapUs = 21_000;

        private const int Vector = MavlinkFrame.Payload + 8;
        private const int Angles = Vector + 12;
        private const int PoseCovariance = Angles + 12;
        private const int SpeedCovariance = Vector + 12;

        private readonly StreamedFrame _position;
        private readonly StreamedFrame _speed;
        private readonly ConstantStretch _threeZeros;
        private readonly byte[] _rest;
        private long _earliestUs = long.MinValue;

        public ArduPilotWriter(NodeSettings settings, IOutputPort port, IBoard board)
            : base(settings, port, board)
        {
            _position = new StreamedFrame(Crc, settings.MavlinkSystem, 102, 158, 117);
            _speed = new StreamedFrame(Crc, settings.MavlinkSystem, 103, 208, 57);
            _rest = new byte[1 + _speed.Bytes.Length];
            _position.AddCovariance(PoseCovariance);
            _threeZeros = _position.Stretch(Angles, PoseCovariance);
        }

        protected override void Encode(Fix fix, StampedRound round)
        {
            if (fix.Outcome > FixStatus.Coasting || fix.BoardUs < _earliestUs)
            {
                return;
            }

            _earliestUs = fix.BoardUs + LeastGapUs;
            Estimate estimate = fix.Estimate;
            NorthEastDown turned = Frame;
            turned.Turn(estimate);
            int resetCounter = ResetCounter(estimate.ResetCount);

            StreamedFrame frame = _position;
            frame.Begin(Sequence++, fix.BoardUs);
            frame.Float(Vector, turned.NorthMetres);
            frame.Float(Vector + 4, turned.EastMetres);
            frame.Float(Vector + 8, -estimate.ZMetres);
            frame.Skip(_threeZeros);
            frame.Float(PoseCovariance, turned.NorthVariance);
            frame.Variances(PoseCovariance, turned.EastVariance, estimate.CovarianceZz);
            frame.End(resetCounter);

            // The frame is one byte longer than the FIFO; that byte goes with the next write.
            Port.Write(frame.Bytes, PacedPort.FifoBytes);
            byte[] rest = _rest;
            rest[0] = frame.Bytes[PacedPort.FifoBytes];
            if (!estimate.HasVelocity)
            {
                Port.Write(rest, 1);
                return;
            }

            frame = _speed;
            frame.Begin(Sequence++, fix.BoardUs);
            frame.Float(Vector, turned.NorthMps);
            frame.Float(Vector + 4, turned.EastMps);
            frame.Float(Vector + 8, -estimate.VzMps);
            frame.Float(SpeedCovariance, turned.NorthSpeedVariance);
            frame.Skip(_threeZeros);
            frame.Float(SpeedCovariance + 16, turned.EastSpeedVariance);
            frame.Skip(_threeZeros);
            frame.Float(SpeedCovariance + 32, estimate.VarianceVz);
            frame.End(resetCounter);
            Array.Copy(frame.Bytes, 0, rest, 1, frame.Bytes.Length);
            Port.Write(rest, rest.Length);
        }
    }
}
