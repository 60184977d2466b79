using System;

namespace Twlas.Output
{
    /// <summary>Remembers the bytes of the string constants that lines repeat, since reading a string costs 0.15 ms a character.</summary>
    internal sealed class WordCache
    {
        public const int MaxWordLength = 40;

        private readonly string[] _words;
        private readonly short[] _starts;
        private readonly short[] _sums;
        private readonly byte[] _pool;
        private int _count;
        private int _next;

        public WordCache(int words)
        {
            _words = new string[words];
            _starts = new short[words + 1];
            _sums = new short[words];
            _pool = new byte[words * 18];
        }

        /// <summary>Appends a space and the word, in lower case with underscores for anything but letters and digits.</summary>
        public void Append(TextLine line, string word)
        {
            // Words come round in the same order, so the search starts after the last one found. It compares
            // by value, because nanoCLR makes a new object each time it loads a literal.
            int index = _next;
            for (int tried = _count; tried > 0; tried--, index++)
            {
                if (index >= _count)
                {
                    index = 0;
                }

                if (_words[index] == word)
                {
                    int start = _starts[index];
                    int length = _starts[index + 1] - start;
                    Array.Copy(_pool, start, line.Bytes, line.Length, length);
                    line.Length += length;
                    line.Sum += _sums[index];
                    _next = index + 1;
                    return;
                }
            }

            Learn(line, word);
        }

        private void Learn(TextLine line, string word)
        {
            int letters = word.Length < MaxWordLength ? word.Length : MaxWordLength;
            int length = letters == 0 ? 2 : letters + 1;
            int at = line.Length;
            line.Bytes[at] = (byte)' ';
            line.Bytes[at + 1] = (byte)'_';
            for (int i = 0; i < letters; i++)
            {
                int c = word[i];
                bool plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
                line.Bytes[at + 1 + i] = (byte)(plain ? c : c >= 'A' && c <= 'Z' ? c + 32 : '_');
            }

            int sum = TextLine.SumOf(line.Bytes, at, at + length) % TextLine.CheckModulus;
            line.Length += length;
            line.Sum += sum;

            int start = _starts[_count];
            if (_count < _words.Length && start + length <= _pool.Length)
            {
                Array.Copy(line.Bytes, at, _pool, start, length);
                _words[_count] = word;
                _sums[_count] = (short)sum;
                _starts[++_count] = (short)(start + length);
            }
        }
    }
}
