using System;

namespace Twlas.SelfTest.Replay
{
    /// <summary>
    /// Undoes the LZ77 packing of a transcript, most of which is one idle poll over and over. A token is a
    /// count of literal words that follow or, with <see cref="CopyFlag"/>, of words to repeat from the distance that follows.
    /// </summary>
    internal sealed class Unpacker
    {
        public const int CopyFlag = 0x8000;
        public const int WindowWords = 2048;

        private readonly Recording _recording;
        private readonly int _transcript;
        private readonly ushort[] _window = new ushort[WindowWords];
        private ushort[]? _page;
        private int _pageNumber;
        private int _pageIndex;
        private int _position;
        private int _left;
        private int _distance;

        public Unpacker(Recording recording, int transcript)
        {
            _recording = recording;
            _transcript = transcript;
            _page = recording.Page(transcript, 0);
        }

        public bool AtEnd => _left == 0 && _page == null;

        public int Next()
        {
            if (_left == 0)
            {
                int token = NextPacked();
                _left = token & (CopyFlag - 1);
                _distance = token >= CopyFlag ? NextPacked() : 0;
            }

            _left--;
            int word = _distance == 0 ? NextPacked() : _window[(_position - _distance) & (WindowWords - 1)];
            _window[_position++ & (WindowWords - 1)] = (ushort)word;
            return word;
        }

        private int NextPacked()
        {
            ushort[] page = _page ?? throw new InvalidOperationException("the node asked for more than the transcript holds");
            int word = page[_pageIndex++];
            if (_pageIndex == page.Length)
            {
                _page = _recording.Page(_transcript, ++_pageNumber);
                _pageIndex = 0;
            }

            return word;
        }
    }
}
