using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output
{
    /// <summary>
    /// The <c>fix</c> line. Its cost comes straight off the fix rate, so it is laid out once and only
    /// the digits that change are stored, from tables, mostly in straight-line code: a call costs as
    /// much as a digit. Whole metres and seconds are redrawn only when they change.
    /// </summary>
    internal sealed class FixLine
    {
        // What follows z, up to the check. Write's offsets count from its first character.
        //                           0         1         2         3         4         5
        //                           0123456789012345678901234567890123456789012345678901234
        private const string Tail = "  00.00  00.00  00.00 000 000 000  000  000  000 e0 0 0";

        private readonly IOutputPort _port;
        private readonly Site _site;
        private readonly TextLine _line;
        private readonly TextLine _tail = new(Tail.Length, Tail);
        private readonly byte[] _hundreds = DigitTable(100);
        private readonly byte[] _tens = DigitTable(10);
        private readonly byte[] _ones = DigitTable(1);
        private readonly FixColumn _time = new(3, 6);
        private readonly FixColumn _x = new(2, 3);
        private readonly FixColumn _y = new(2, 3);
        private readonly FixColumn _z = new(2, 3);

        // The covariance's unit, ten to the exponent, lets any size fit three digits.
        private int _unitMm2 = 1;
        private int _exponent;
        private int _epoch;
        private int _resetCount;
        private int _tailAt;

        /// <summary>The line's share of the check with all of Write's digits at zero and no minus signs in the tail.</summary>
        private int _sum;
        private long _secondStartTicks;

        public FixLine(NodeSettings settings, IOutputPort port)
        {
            _port = port;
            _site = settings.Site;
            _line = new TextLine(224, "fix", settings.Id);
            LayOut();
        }

        public void Write(Fix fix, StampedRound round)
        {
            Estimate estimate = fix.Estimate;
            if (fix.NetworkEpoch != _epoch || estimate.ResetCount != _resetCount)
            {
                _epoch = fix.NetworkEpoch;
                _resetCount = estimate.ResetCount;
                LayOut();
            }

            long intoSecondTicks = fix.NetworkTicks - _secondStartTicks;
            if (intoSecondTicks < 0 || intoSecondTicks >= Ticks.PerSecond)
            {
                intoSecondTicks = MoveTime(fix.NetworkTicks);
            }

            int x = (int)((estimate.XMetres * _x.MmPerMetre) + 1.5f) - _x.BaseMm;
            if (x < 0 || x > 999)
            {
                x = Move(_x, estimate.XMetres);
            }

            int y = (int)((estimate.YMetres * _y.MmPerMetre) + 1.5f) - _y.BaseMm;
            if (y < 0 || y > 999)
            {
                y = Move(_y, estimate.YMetres);
            }

            int z = (int)((estimate.ZMetres * _z.MmPerMetre) + 1.5f) - _z.BaseMm;
            if (z < 0 || z > 999)
            {
                z = Move(_z, estimate.ZMetres);
            }

            // Variances round up and covariances toward zero, so that the line never claims too much.
            float scale;
            int xx, yy, zz;
            while (true)
            {
                scale = 1e6f / _unitMm2;
                xx = (int)((estimate.CovarianceXx * scale) + 0.999f);
                yy = (int)((estimate.CovarianceYy * scale) + 0.999f);
                zz = (int)((estimate.CovarianceZz * scale) + 0.999f);

                // The unit shrinks at 64, not 100, so that two units do not alternate.
                bool fits = xx <= 999 && yy <= 999 && zz <= 999;
                int anyBits = xx | yy | zz;
                if (fits && anyBits >= (_exponent == 0 ? 0 : 64))
                {
                    break;
                }

                if (anyBits < 0 || (!fits && _exponent == 9))
                {
                    xx = yy = zz = 999;
                    break;
                }

                _exponent += fits ? -1 : 1;
                _unitMm2 = fits ? _unitMm2 / 10 : _unitMm2 * 10;
            }

            byte[] bytes = _line.Bytes;
            byte[] hundreds = _hundreds;
            byte[] tens = _tens;
            byte[] ones = _ones;
            int us = (int)(intoSecondTicks * 5 / 319_488);
            int sum = _sum + us + x + y + z + xx + yy + zz;
            int group = us / 1000;
            int at = _time.FractionAt;
            bytes[at] = hundreds[group];
            bytes[at + 1] = tens[group];
            bytes[at + 2] = ones[group];
            group = us % 1000;
            bytes[at + 3] = hundreds[group];
            bytes[at + 4] = tens[group];
            bytes[at + 5] = ones[group];
            at = _x.FractionAt;
            bytes[at] = hundreds[x];
            bytes[at + 1] = tens[x];
            bytes[at + 2] = ones[x];
            at = _y.FractionAt;
            bytes[at] = hundreds[y];
            bytes[at + 1] = tens[y];
            bytes[at + 2] = ones[y];
            at = _z.FractionAt;
            bytes[at] = hundreds[z];
            bytes[at + 1] = tens[z];
            bytes[at + 2] = ones[z];
            at = _tailAt;
            bytes[at + 22] = hundreds[xx];
            bytes[at + 23] = tens[xx];
            bytes[at + 24] = ones[xx];
            bytes[at + 26] = hundreds[yy];
            bytes[at + 27] = tens[yy];
            bytes[at + 28] = ones[yy];
            bytes[at + 30] = hundreds[zz];
            bytes[at + 31] = tens[zz];
            bytes[at + 32] = ones[zz];

            sum += PutVelocity(bytes, at + 1, estimate.VxMps) + PutVelocity(bytes, at + 8, estimate.VyMps) + PutVelocity(bytes, at + 15, estimate.VzMps)
                + PutCovariance(bytes, at + 34, estimate.CovarianceXy * scale) + PutCovariance(bytes, at + 39, estimate.CovarianceXz * scale)
                + PutCovariance(bytes, at + 44, estimate.CovarianceYz * scale);
            group = (int)fix.Outcome;
            int used = estimate.AnchorsUsed;
            bytes[at + 50] = ones[_exponent];
            bytes[at + 52] = ones[group];
            bytes[at + 54] = ones[used];
            sum += _exponent + group + used;
            if (estimate.RejectedMask != 0)
            {
                SendWithRejected(sum, estimate.RejectedMask, round);
                return;
            }

            group = (sum + at + 56) % TextLine.CheckModulus;
            bytes[at + 57] = hundreds[group];
            bytes[at + 58] = tens[group];
            bytes[at + 59] = ones[group];
            _port.Write(bytes, at + 62);
        }

        /// <summary>For each number below 1000, its digit at this place.</summary>
        private static byte[] DigitTable(int place)
        {
            byte[] table = new byte[1000];
            for (int i = 0; i < table.Length; i++)
            {
                table[i] = (byte)('0' + (i / place % 10));
            }

            return table;
        }

        /// <summary>Stores sign and digits, and returns their share of the check.</summary>
        private int PutVelocity(byte[] bytes, int at, float mps)
        {
            int signSum = 0;
            bytes[at] = (byte)' ';
            if (mps < 0)
            {
                mps = -mps;
                signSum = bytes[at] = (byte)'-';
            }

            int hundredths = mps < 99.99f ? (int)((mps * 100f) + 0.5f) : 9999;
            int whole = hundredths / 100;
            hundredths %= 100;
            bytes[at + 1] = _tens[whole];
            bytes[at + 2] = _ones[whole];
            bytes[at + 4] = _tens[hundredths];
            bytes[at + 5] = _ones[hundredths];
            return signSum + whole + hundredths;
        }

        private int PutCovariance(byte[] bytes, int at, float units)
        {
            int sign = units < 0 ? '-' : ' ';
            units = units < 0 ? -units : units;
            int size = units < 999f ? (int)units : 999;
            bytes[at] = (byte)sign;
            bytes[at + 1] = _hundreds[size];
            bytes[at + 2] = _tens[size];
            bytes[at + 3] = _ones[size];
            return sign == ' ' ? size : size + sign;
        }

        private void SendWithRejected(int sum, int mask, StampedRound round)
        {
            TextLine line = _line;
            line.Length = _tailAt + _tail.Length;
            line.Sum = sum;
            for (int i = 0; mask > 0 && i < round.Count; i++, mask >>= 1)
            {
                if ((mask & 1) != 0)
                {
                    line.Number(_site.Anchors[round.Responses[i].SiteIndex].Id);
                }
            }

            line.SendChecked(_port);
            RestoreEnding();
        }

        private void RestoreEnding()
        {
            byte[] bytes = _line.Bytes;
            int at = _tailAt;
            bytes[at + 55] = (byte)' ';
            bytes[at + 56] = (byte)'~';
            bytes[at + 60] = (byte)'\r';
            bytes[at + 61] = (byte)'\n';
        }

        private long MoveTime(long networkTicks)
        {
            long ticks = networkTicks < 0 ? 0 : networkTicks;
            int seconds = (int)(ticks / Ticks.PerSecond);
            _secondStartTicks = seconds * Ticks.PerSecond;
            Redraw(_time, seconds, false);
            return ticks - _secondStartTicks;
        }

        /// <summary>Moves a coordinate to another whole metre or sign, and returns its millimetres.</summary>
        private int Move(FixColumn column, float metres)
        {
            bool negative = metres < 0;
            float mmPerMetre = negative ? -1000f : 1000f;
            float size = (metres * mmPerMetre) + 0.5f;
            int mm = size < 999_999_000f ? (int)size : 999_999_000;
            int fraction = mm % 1000;
            column.MmPerMetre = mmPerMetre;
            column.BaseMm = mm - fraction + 1;
            Redraw(column, mm / 1000, negative);
            return fraction;
        }

        private void Redraw(FixColumn column, int whole, bool negative)
        {
            _sum += whole - column.Whole;
            column.Whole = whole;
            if (whole < 10 && negative == column.Negative && column.IsOneDigit)
            {
                _line.Bytes[column.FractionAt - 2] = (byte)('0' + whole);
                return;
            }

            if (negative != column.Negative)
            {
                _sum += negative ? '-' : -'-';
                column.Negative = negative;
            }

            if (!column.TryDraw(_line.Bytes))
            {
                LayOut();
            }
        }

        private void LayOut()
        {
            TextLine line = _line;
            line.Restart();
            line.Number(_epoch);
            line.Number(_resetCount);
            _time.AppendTo(line);
            _x.AppendTo(line);
            _y.AppendTo(line);
            _z.AppendTo(line);
            _tailAt = line.Length;
            line.Append(_tail);
            _sum = line.Sum;
            RestoreEnding();
        }
    }
}
