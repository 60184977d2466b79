using Twlas.Estimation;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output.Mavlink
{
    /// <summary>ODOMETRY with both frames LOCAL_NED and the attitude NaN. PX4 reads only the covariances' diagonals.</summary>
    internal sealed class Px4Writer : MavlinkWriter
    {
        private const int Position = MavlinkFrame.Payload + 8;
        private const int Quaternion = Position + 12;
        private const int Velocity = Quaternion + 16;
        private const int Rates = Velocity + 12;
        private const int PoseCovariance = Rates + 12;
        private const int VelocityCovariance = PoseCovariance + 84;
        private const int FrameIds = VelocityCovariance + 84;

        /// <summary>Both frames LOCAL_NED (1), then room for the reset counter, then MAV_ESTIMATOR_TYPE_VISION (2).</summary>
        private const int FramesAndType = 0x02_00_01_01;

        private readonly StreamedFrame _odometry;
        private readonly ConstantStretch _quaternion;
        private readonly ConstantStretch _rates;

        public Px4Writer(NodeSettings settings, IOutputPort port, IBoard board)
            : base(settings, port, board)
        {
            StreamedFrame frame = new(Crc, settings.MavlinkSystem, 331, 91, 233);
            for (int at = Quaternion; at < PoseCovariance; at += 4)
            {
                frame.Set(at, StreamedFrame.NotANumber, 4);
            }

            frame.AddCovariance(PoseCovariance);
            frame.AddCovariance(VelocityCovariance);
            _quaternion = frame.Stretch(Quaternion, Velocity);
            _rates = frame.Stretch(Rates, PoseCovariance);
            _odometry = frame;
        }

        protected override void Encode(Fix fix, StampedRound round)
        {
            if (fix.Outcome > FixStatus.Coasting)
            {
                return;
            }

            Estimate estimate = fix.Estimate;
            NorthEastDown turned = Frame;
            turned.Turn(estimate);
            StreamedFrame frame = _odometry;
            frame.Begin(Sequence++, fix.BoardUs);
            frame.Float(Position, turned.NorthMetres);
            frame.Float(Position + 4, turned.EastMetres);
            frame.Float(Position + 8, -estimate.ZMetres);
            frame.Skip(_quaternion);
            if (estimate.HasVelocity)
            {
                frame.Float(Velocity, turned.NorthMps);
                frame.Float(Velocity + 4, turned.EastMps);
                frame.Float(Velocity + 8, -estimate.VzMps);
            }
            else
            {
                frame.Word(Velocity, StreamedFrame.NotANumber);
                frame.Word(Velocity + 4, StreamedFrame.NotANumber);
                frame.Word(Velocity + 8, StreamedFrame.NotANumber);
            }

            frame.Skip(_rates);
            frame.Float(PoseCovariance, turned.NorthVariance);
            frame.Variances(PoseCovariance, turned.EastVariance, estimate.CovarianceZz);

            // A FIFO's worth is final now, and drains while the rest is encoded.
            Port.Write(frame.Bytes, PacedPort.FifoBytes);
            if (estimate.HasVelocity)
            {
                frame.Float(VelocityCovariance, turned.NorthSpeedVariance);
            }
            else
            {
                frame.Word(VelocityCovariance, StreamedFrame.NotANumber);
            }

            frame.Variances(VelocityCovariance, turned.EastSpeedVariance, estimate.VarianceVz);
            frame.Word(FrameIds, FramesAndType | (ResetCounter(estimate.ResetCount) << 16));
            frame.End(Quality(estimate));
            Uart!.WriteFrom(frame.Bytes, PacedPort.FifoBytes, frame.Bytes.Length - PacedPort.FifoBytes);
        }
    }
}
