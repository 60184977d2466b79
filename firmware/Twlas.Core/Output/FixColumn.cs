namespace Twlas.Output
{
    /// <summary>The sign and whole part of a number in the fix line, right-aligned in a width that only grows.</summary>
    internal sealed class FixColumn
    {
        public int Whole;
        public bool Negative;

        /// <summary>Whether the whole part as last drawn has a single digit.</summary>
        public bool IsOneDigit;

        /// <summary>Where the first decimal stands in the line.</summary>
        public int FractionAt;

        /// <summary>Carries the sign, so that a coordinate times this is its size.</summary>
        public float MmPerMetre = 1000f;

        /// <summary>The whole metres, plus the 1 mm that keeps a small size of the wrong sign from truncating to zero.</summary>
        public int BaseMm = 1;

        private readonly int _decimals;
        private int _width;

        public FixColumn(int width, int decimals)
        {
            _width = width;
            _decimals = decimals;
        }

        /// <summary>Reserves the column at the end of the line, leaving its decimals unwritten.</summary>
        public void AppendTo(TextLine line)
        {
            for (FractionAt = line.Length + _width + 2; !TryDraw(line.Bytes); FractionAt++)
            {
                _width++;
            }

            line.Bytes[line.Length] = (byte)' ';
            line.Bytes[FractionAt - 1] = (byte)'.';
            line.Length = FractionAt + _decimals;
            line.Sum += Whole + (Negative ? '-' + '.' : '.');
        }

        /// <summary>False when the column is too narrow.</summary>
        public bool TryDraw(byte[] line)
        {
            int at = FractionAt - 1;
            int first = at - _width;
            int rest = Whole;
            IsOneDigit = rest < 10;
            do
            {
                line[--at] = (byte)('0' + (rest % 10));
                rest /= 10;
            }
            while (rest != 0 && at > first);

            if (rest != 0 || (Negative && at == first))
            {
                return false;
            }

            if (Negative)
            {
                line[--at] = (byte)'-';
            }

            while (at > first)
            {
                line[--at] = (byte)' ';
            }

            return true;
        }
    }
}
