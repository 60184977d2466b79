using System;

namespace Twlas.Output
{
    /// <summary>
    /// A reusable line of ASCII. It also keeps the check of our own lines: the length before the tilde,
    /// plus each run of digits read as a number, plus the code of every other character but the space,
    /// modulo 997. Summing numbers costs two instructions a field, where a sum of bytes costs six a digit.
    /// </summary>
    internal sealed class TextLine
    {
        /// <summary>Starts each of our own lines: a comment to gpsd, then the format's version.</summary>
        public const string Prefix = "#T1 ";

        public const int CheckModulus = 997;

        public readonly byte[] Bytes;
        public int Length;

        /// <summary>The check so far, without the length and not yet reduced.</summary>
        public int Sum;

        private readonly int _headLength;
        private readonly int _headSum;

        public TextLine(int capacity, string head)
        {
            Bytes = new byte[capacity];
            Text(head);
            _headLength = Length;
            _headSum = Sum;
        }

        /// <summary>One of our own lines, with its kind and the node's id as its head.</summary>
        public TextLine(int capacity, string kind, int nodeId)
            : this(capacity, Prefix + kind + " " + nodeId.ToString())
        {
        }

        /// <summary>What these characters add to the check.</summary>
        public static int SumOf(byte[] bytes, int start, int end)
        {
            int sum = 0;
            int number = 0;
            for (int i = start; i < end; i++)
            {
                int c = bytes[i];
                if (c <= '9' && c >= '0')
                {
                    number = ((number * 10) + c - '0') % CheckModulus;
                }
                else
                {
                    sum += c == ' ' ? number : number + c;
                    number = 0;
                }
            }

            return sum + number;
        }

        /// <summary>Drops all but the head.</summary>
        public void Restart()
        {
            Length = _headLength;
            Sum = _headSum;
        }

        /// <summary>Slow: each character of a string costs a native call. For start-up and rare lines.</summary>
        public void Text(string ascii)
        {
            int start = Length;
            int count = ascii.Length;
            for (int i = 0; i < count; i++)
            {
                Bytes[start + i] = (byte)ascii[i];
            }

            Length = start + count;
            Sum += SumOf(Bytes, start, Length);
        }

        public void Append(TextLine piece)
        {
            Array.Copy(piece.Bytes, 0, Bytes, Length, piece.Length);
            Length += piece.Length;
            Sum += piece.Sum;
        }

        /// <summary>A space, then the number.</summary>
        public void Number(long value)
        {
            byte[] bytes = Bytes;
            int at = Length;
            bytes[at] = (byte)' ';
            if (value < 0)
            {
                bytes[++at] = (byte)'-';
                Sum += '-';
                value = -value;
            }

            Sum += (int)(value % CheckModulus);
            int groups = 0;
            long rest = value;
            for (; rest >= 1000; rest /= 1000)
            {
                groups++;
            }

            int lead = (int)rest;
            if (lead >= 10)
            {
                if (lead >= 100)
                {
                    bytes[++at] = (byte)('0' + (lead / 100));
                }

                bytes[++at] = (byte)('0' + (lead / 10 % 10));
            }

            bytes[++at] = (byte)('0' + (lead % 10));
            int end = at + (3 * groups);
            Length = end + 1;
            for (; end > at; end -= 3, value /= 1000)
            {
                int group = (int)(value % 1000);
                bytes[end] = (byte)('0' + (group % 10));
                bytes[end - 1] = (byte)('0' + (group / 10 % 10));
                bytes[end - 2] = (byte)('0' + (group / 100));
            }
        }

        /// <summary>A comma, then the number with two decimals. It leaves the check meaningless: other formats use it.</summary>
        public void CommaAndHundredths(float value)
        {
            byte[] bytes = Bytes;
            int comma = Length;
            float size = value < 0 ? -value : value;
            int hundredths = size < 999_999f ? (int)((size * 100f) + 0.5f) : 99_999_900;
            int at = value < 0 && hundredths != 0 ? comma + 1 : comma;
            if (hundredths < 1000)
            {
                bytes[at + 1] = (byte)('0' + (hundredths / 100));
                Length = at + 2;
            }
            else
            {
                Length = at;
                Number(hundredths / 100);
            }

            bytes[at] = (byte)'-';
            bytes[comma] = (byte)',';
            at = Length;
            bytes[at] = (byte)'.';
            bytes[at + 1] = (byte)('0' + (hundredths / 10 % 10));
            bytes[at + 2] = (byte)('0' + (hundredths % 10));
            Length = at + 3;
        }

        /// <summary>Ends one of our own lines with its check, and sends it.</summary>
        public void SendChecked(IOutputPort port)
        {
            byte[] bytes = Bytes;
            int at = Length;
            int check = (Sum + at + 1) % CheckModulus;
            bytes[at] = (byte)' ';
            bytes[at + 1] = (byte)'~';
            bytes[at + 2] = (byte)('0' + (check / 100));
            bytes[at + 3] = (byte)('0' + (check / 10 % 10));
            bytes[at + 4] = (byte)('0' + (check % 10));
            bytes[at + 5] = (byte)'\r';
            bytes[at + 6] = (byte)'\n';
            port.Write(bytes, at + 7);
        }
    }
}
