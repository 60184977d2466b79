using System;
using Twlas.Estimation;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output
{
    /// <summary>
    /// RMC then GGA for each round. Both live in one template of fixed-width fields, and the time and
    /// position are formatted once and copied. Zeros in the template keep the checksums simple: storing
    /// a digit changes the sentence's XOR by just that digit's value.
    /// </summary>
    internal sealed class NmeaWriter : FixWriter
    {
        //                          0         1         2         3         4         5         6         7
        //                          0123456789012345678901234567890123456789012345678901234567890123456789012345
        private const string Rmc = "$GPRMC,000000.00,A,0000.000000,N,00000.000000,E,000.00,000.0,000000,,,A*00\r\n";
        private const string GgaHead = "$GPGGA,000000.00,0000.000000,N,00000.000000,E,1,00,1.0";
        private const string GgaTail = ",M,0.0,M,,*00\r\n";
        private const string RmcNoFix = "$GPRMC,000000.00,V,,,,,,,000000,,,N*00\r\n";
        private const string GgaNoFix = "$GPGGA,000000.00,,,,,0,00,,,,,,,*00\r\n";
        private const int Gga = 76;
        private const int GgaWithoutFix = 40;
        private const long MicrominutesPerDegree = 60_000_000;

        private readonly TextLine _fix = new(168, Rmc + GgaHead);
        private readonly TextLine _tail = new(GgaTail.Length, GgaTail);
        private readonly TextLine _noFix = new(RmcNoFix.Length + GgaNoFix.Length, RmcNoFix + GgaNoFix);
        private readonly NorthEastDown _frame;
        private readonly NodeSettings _settings;

        // Microminutes for each metre.
        private readonly double _northScale;
        private readonly double _eastScale;

        // The checksums of the untouched templates.
        private readonly int _rmcXor;
        private readonly int _ggaXor;
        private long _second = -1;
        private int _day = -1;
        private int _secondXor;
        private int _dateXor;

        public NmeaWriter(NodeSettings settings, IOutputPort port)
            : base(port)
        {
            _frame = new NorthEastDown(settings.BearingMillidegrees);
            _settings = settings;

            // WGS 84's two radii of curvature at the origin.
            const double EquatorMetres = 6_378_137;
            const double EccentricitySquared = 6.69437999014e-3;
            const double MicrominutesPerRadian = MicrominutesPerDegree / Trigonometry.RadiansPerDegree;
            double degrees = settings.OriginLatitudeE7 * 1e-7;
            double sine = Trigonometry.Sine(degrees);
            double flattened = 1 - (EccentricitySquared * sine * sine);
            double primeVerticalMetres = EquatorMetres / Trigonometry.RootNearOne(flattened);
            _northScale = MicrominutesPerRadian * flattened / (primeVerticalMetres * (1 - EccentricitySquared));
            _eastScale = MicrominutesPerRadian / (primeVerticalMetres * Trigonometry.Sine(90 - degrees));

            PutTwo(Gga + 48, settings.NmeaSatellites);
            _rmcXor = Xor(_fix.Bytes, 1, Gga - 5);
            _ggaXor = Xor(_fix.Bytes, Gga + 1, _fix.Length) ^ Xor(_tail.Bytes, 0, _tail.Length - 5);
        }

        protected override void Encode(Fix fix, StampedRound round)
        {
            byte[] bytes = _fix.Bytes;
            long centiseconds = (fix.BoardUs < 0 ? 0 : fix.BoardUs) / 10_000;
            if (centiseconds / 100 != _second)
            {
                PutSecond(centiseconds / 100);
            }

            int shared = _secondXor ^ PutTwo(14, (int)(centiseconds % 100));
            if (fix.Outcome > FixStatus.Coasting)
            {
                WriteNoFix();
                return;
            }

            Estimate estimate = fix.Estimate;
            _frame.Turn(estimate);
            shared ^= PutPosition();
            Array.Copy(bytes, 7, bytes, Gga + 7, 9);
            Array.Copy(bytes, 19, bytes, Gga + 17, 28);

            // A coasting fix is dead reckoning: mode E, quality 6.
            bool coasting = fix.Outcome == FixStatus.Coasting;
            bytes[70] = (byte)(coasting ? 'E' : 'A');
            bytes[Gga + 46] = (byte)(coasting ? '6' : '1');
            PutChecksum(bytes, Gga, _rmcXor ^ shared ^ _dateXor ^ PutMotion() ^ (coasting ? 'E' ^ 'A' : 0));

            TextLine line = _fix;
            line.Restart();
            int altitudeAt = line.Length;
            line.CommaAndHundredths((_settings.OriginAltitudeMm * 0.001f) + estimate.ZMetres);
            shared ^= Xor(bytes, altitudeAt, line.Length);
            line.Append(_tail);
            PutChecksum(bytes, line.Length, _ggaXor ^ shared ^ (coasting ? '6' ^ '1' : 0));
            Port.Write(bytes, line.Length);
        }

        private static int Xor(byte[] bytes, int start, int end)
        {
            int xor = 0;
            for (int i = start; i < end; i++)
            {
                xor ^= bytes[i];
            }

            return xor;
        }

        private static void PutChecksum(byte[] bytes, int sentenceEnd, int xor)
        {
            int high = xor >> 4;
            int low = xor & 15;
            bytes[sentenceEnd - 4] = (byte)('0' + high);
            bytes[sentenceEnd - 3] = (byte)(low < 10 ? '0' + low : 'A' - 10 + low);
        }

        private void WriteNoFix()
        {
            byte[] bytes = _noFix.Bytes;
            Array.Copy(_fix.Bytes, 7, bytes, 7, 9);
            Array.Copy(_fix.Bytes, 7, bytes, GgaWithoutFix + 7, 9);
            Array.Copy(_fix.Bytes, 61, bytes, 25, 6);
            PutChecksum(bytes, GgaWithoutFix, Xor(bytes, 1, GgaWithoutFix - 5));
            PutChecksum(bytes, bytes.Length, Xor(bytes, GgaWithoutFix + 1, bytes.Length - 5));
            Port.Write(bytes, bytes.Length);
        }

        private void PutSecond(long secondsSinceBoot)
        {
            _second = secondsSinceBoot;
            long seconds = _settings.NmeaEpochSeconds + secondsSinceBoot;
            int ofDay = (int)(seconds % 86_400);
            _secondXor = PutTwo(7, ofDay / 3600) ^ PutTwo(9, ofDay / 60 % 60) ^ PutTwo(11, ofDay % 60);
            int day = (int)(seconds / 86_400);
            if (day != _day)
            {
                _day = day;
                int date = Calendar.DayMonthYear(day);
                _dateXor = PutThree(61, date / 1000) ^ PutThree(64, date % 1000);
            }
        }

        // Whole microminutes (six to 1e-7 degree), so that rounding carries into minutes and degrees by itself.
        private int PutPosition()
        {
            const long QuarterTurn = 90 * MicrominutesPerDegree;
            long latitude = (_settings.OriginLatitudeE7 * 6L) + (long)(_frame.NorthMetres * _northScale);
            long longitude = ((_settings.OriginLongitudeE7 * 6L) + (long)(_frame.EastMetres * _eastScale)) % (4 * QuarterTurn);
            bool south = latitude < 0;
            bool west = longitude < 0;
            latitude = south ? -latitude : latitude;
            latitude = latitude < 0 || latitude > QuarterTurn ? QuarterTurn : latitude;
            longitude = west ? -longitude : longitude;
            if (longitude > 2 * QuarterTurn)
            {
                longitude = (4 * QuarterTurn) - longitude;
                west = !west;
            }

            byte[] bytes = _fix.Bytes;
            bytes[31] = (byte)(south ? 'S' : 'N');
            bytes[46] = (byte)(west ? 'W' : 'E');
            return (south ? 'S' ^ 'N' : 0) ^ (west ? 'W' ^ 'E' : 0)
                ^ PutTwo(19, (int)(latitude / MicrominutesPerDegree)) ^ PutMinutes(21, (int)(latitude % MicrominutesPerDegree))
                ^ PutThree(33, (int)(longitude / MicrominutesPerDegree)) ^ PutMinutes(36, (int)(longitude % MicrominutesPerDegree));
        }

        private int PutMinutes(int at, int microminutes) =>
            PutTwo(at, microminutes / 1_000_000) ^ PutThree(at + 3, microminutes / 1000 % 1000) ^ PutThree(at + 6, microminutes % 1000);

        private int PutMotion()
        {
            float north = _frame.NorthMps;
            float east = _frame.EastMps;
            float northSize = north < 0 ? -north : north;
            float eastSize = east < 0 ? -east : east;
            bool mostlyNorth = northSize >= eastSize;
            float larger = mostlyNorth ? northSize : eastSize;
            float ratio = larger > 1e-6f ? (mostlyNorth ? eastSize : northSize) / larger : 0f;
            float course = Trigonometry.ArcTangent(ratio);
            course = mostlyNorth ? course : 90f - course;
            course = north < 0 ? 180f - course : course;
            course = east < 0 ? 360f - course : course;
            int tenths = (int)((course * 10f) + 0.5f) % 3600;
            _fix.Bytes[59] = (byte)('0' + (tenths % 10));

            const float CentiknotsPerMps = 100f * 3600f / 1852f;
            float speed = larger * CentiknotsPerMps * (float)Trigonometry.RootNearOne(1f + (ratio * ratio));
            int centiknots = speed < 99_999f ? (int)(speed + 0.5f) : 99_999;
            return PutThree(48, centiknots / 100) ^ PutTwo(52, centiknots % 100) ^ PutThree(55, tenths / 10) ^ (tenths % 10);
        }

        private int PutTwo(int at, int value)
        {
            byte[] bytes = _fix.Bytes;
            int tens = value / 10;
            int ones = value % 10;
            bytes[at] = (byte)('0' + tens);
            bytes[at + 1] = (byte)('0' + ones);
            return tens ^ ones;
        }

        private int PutThree(int at, int value)
        {
            byte[] bytes = _fix.Bytes;
            int hundreds = value / 100;
            int tens = value / 10 % 10;
            int ones = value % 10;
            bytes[at] = (byte)('0' + hundreds);
            bytes[at + 1] = (byte)('0' + tens);
            bytes[at + 2] = (byte)('0' + ones);
            return hundreds ^ tens ^ ones;
        }
    }
}
