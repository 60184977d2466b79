using System;

namespace Twlas.Output
{
    /// <summary>Remembers the bytes of the string constants that lines repeat, since reading a string costs 0.15 ms a character.</summary>
    internal sealed class WordCache
    {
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

        /// <summary>Appends a space and the word.</summary>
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

            int at = line.Length;
            int sumBefore = line.Sum;
            line.Bytes[line.Length++] = (byte)' ';
            line.Text(word);
            int end = _starts[_count] + line.Length - at;
            if (_count < _words.Length && end <= _pool.Length)
            {
                Array.Copy(line.Bytes, at, _pool, _starts[_count], line.Length - at);
                _words[_count] = word;
                _sums[_count] = (short)(line.Sum - sumBefore);
                _starts[++_count] = (short)end;
            }
        }
    }
}
