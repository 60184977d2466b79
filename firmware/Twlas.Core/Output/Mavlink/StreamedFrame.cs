using System;

namespace Twlas.Output.Mavlink
{
    /// <summary>
    /// A message sent with every fix. Its fields are stored in wire order, from <see cref="Begin"/> to
    /// <see cref="End"/>, and checksummed on the way; what lies between them must be passed by <see cref="Skip"/>.
    /// </summary>
    internal sealed class StreamedFrame : MavlinkFrame
    {
        public const int NotANumber = 0x7FC0_0000;

        /// <summary>10 rad^2, as a float's bits: an angle we know nothing of. ArduPilot refuses to arm on NaN here.</summary>
        private const int UnknownAngleVariance = 0x4120_0000;

        private readonly ushort[] _afterHeader = new ushort[256];
        private readonly ushort[] _after4;
        private readonly ushort[] _after3;
        private readonly ushort[] _after2;
        private readonly ushort[] _after1;
        private ConstantStretch? _afterNorth;
        private ConstantStretch? _afterEast;
        private ConstantStretch? _afterDown;
        private int _crc;

        public StreamedFrame(MavlinkCrc crc, int system, int messageId, int crcExtra, int payloadLength)
            : base(crc, system, messageId, crcExtra, payloadLength)
        {
            _after4 = crc.AfterZeros(4);
            _after3 = crc.AfterZeros(3);
            _after2 = crc.AfterZeros(2);
            _after1 = crc.ByteTable;

            // Only the sequence number, byte 4 of 10, varies in the header.
            _afterHeader[0] = (ushort)crc.Over(MavlinkCrc.Start, Bytes, 1, Payload);
            for (int bit = 1; bit < 256; bit <<= 1)
            {
                MavlinkCrc.Extend(_afterHeader, bit, crc.OverZeros(bit, 6));
            }
        }

        /// <summary>Prepares a 6 x 6 upper triangle for <see cref="Variances"/>. Its last three variances, elements 15, 18 and 20, are the angles'.</summary>
        public void AddCovariance(int covarianceAt)
        {
            Set(covarianceAt + 60, UnknownAngleVariance, 4);
            Set(covarianceAt + 72, UnknownAngleVariance, 4);
            Set(covarianceAt + 80, UnknownAngleVariance, 4);
            _afterNorth = Stretch(covarianceAt + 4, covarianceAt + 24);
            _afterEast = Stretch(covarianceAt + 28, covarianceAt + 44);
            _afterDown = Stretch(covarianceAt + 48, covarianceAt + 84);
        }

        /// <summary>Freezes the bytes that now lie between two fields.</summary>
        public ConstantStretch Stretch(int start, int end) => new(Crc, Bytes, start, end);

        /// <summary>Starts the frame, whose first field is its time.</summary>
        public void Begin(int sequence, long timeUs)
        {
            Bytes[4] = (byte)sequence;
            _crc = _afterHeader[sequence & 0xFF];
            Word(Payload, (int)timeUs);
            Word(Payload + 4, (int)(timeUs >> 32));
        }

        public void Word(int at, int bits)
        {
            byte[] bytes = Bytes;
            bytes[at] = (byte)bits;
            bytes[at + 1] = (byte)(bits >> 8);
            bytes[at + 2] = (byte)(bits >> 16);
            bytes[at + 3] = (byte)(bits >> 24);
            bits ^= _crc;
            _crc = _after4[(byte)bits] ^ _after3[(byte)(bits >> 8)] ^ _after2[(byte)(bits >> 16)] ^ _after1[(byte)(bits >> 24)];
        }

        /// <summary>Stores a finite number. BitConverter.GetBytes would allocate, so its bits are cut from the double's.</summary>
        public void Float(int at, float value)
        {
            // The cut is exact but for denormals, which adding and subtracting a tiny number turns to zero.
            long wide = BitConverter.DoubleToInt64Bits((float)(value + 1e-20f) - 1e-20f);
            int bits = ((int)(wide >> 29) & 0x3FFF_FFFF) | ((int)(wide >> 32) & -0x4000_0000);

            // Word again: twelve more calls a fix would cost 0.4 ms.
            byte[] bytes = Bytes;
            bytes[at] = (byte)bits;
            bytes[at + 1] = (byte)(bits >> 8);
            bytes[at + 2] = (byte)(bits >> 16);
            bytes[at + 3] = (byte)(bits >> 24);
            bits ^= _crc;
            _crc = _after4[(byte)bits] ^ _after3[(byte)(bits >> 8)] ^ _after2[(byte)(bits >> 16)] ^ _after1[(byte)(bits >> 24)];
        }

        /// <summary>Stores elements 6 and 11 of a 6 x 6 upper triangle whose element 0 has just been stored, and passes the rest.</summary>
        public void Variances(int covarianceAt, float east, float down)
        {
            Skip(_afterNorth!);
            Float(covarianceAt + 24, east);
            Skip(_afterEast!);
            Float(covarianceAt + 44, down);
            Skip(_afterDown!);
        }

        public void Skip(ConstantStretch stretch) => _crc = stretch.Low[(byte)_crc] ^ stretch.High[_crc >> 8] ^ stretch.Constant;

        /// <summary>Stores the payload's last byte, which must not be zero, and the checksum.</summary>
        public void End(int lastByte)
        {
            byte[] bytes = Bytes;
            int at = bytes.Length - 3;
            int crc = _after2[(byte)(_crc ^ lastByte)] ^ _after1[(_crc >> 8) ^ CrcExtra];
            bytes[at] = (byte)lastByte;
            bytes[at + 1] = (byte)crc;
            bytes[at + 2] = (byte)(crc >> 8);
        }
    }
}
