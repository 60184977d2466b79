using Twlas.Settings;

namespace Twlas.Output
{
    /// <summary>
    /// As much of the DWM1001's shell as scripts wait for: two returns open it and stop the stream, it
    /// echoes and prompts, <c>lep</c> and <c>lec</c> toggle their streams, and a bare return repeats
    /// the last command. Other commands only get the prompt back.
    /// </summary>
    internal sealed class Dwm1001Shell
    {
        public long DueUs;
        public OutputFormat Stream;

        private const int PollUs = 20_000;

        // A command is known by its last four characters, packed into a number.
        private const int Lep = ('l' << 16) | ('e' << 8) | 'p';
        private const int Lec = ('l' << 16) | ('e' << 8) | 'c';
        private const int Quit = ('q' << 24) | ('u' << 16) | ('i' << 8) | 't';
        private const int Reset = ('e' << 24) | ('s' << 16) | ('e' << 8) | 't';

        private readonly IOutputPort _port;
        private readonly OutputFormat _configured;
        private readonly byte[] _bytes = new byte[1];
        private readonly TextLine _prompt = new(7, "\r\ndwm> ");
        private bool _open;
        private long _opensUntilUs;
        private int _typed;
        private int _command;

        public Dwm1001Shell(IOutputPort port, OutputFormat configured)
        {
            _port = port;
            _configured = configured;
            Stream = configured;
        }

        /// <summary>Takes one byte, to bound the time it takes.</summary>
        public void Service(long boardUs)
        {
            if (_port.Read(_bytes) == 0)
            {
                DueUs = boardUs + PollUs;
            }
            else if (_bytes[0] == '\r')
            {
                Return(boardUs);
            }
            else if (_open && _bytes[0] >= ' ')
            {
                _typed = _bytes[0] == ' ' ? _typed : (_typed << 8) | _bytes[0];
                _port.Write(_bytes, 1);
            }
        }

        private void Return(long boardUs)
        {
            int command = _typed == 0 ? _command : _typed;
            _typed = 0;
            if (!_open)
            {
                _open = boardUs < _opensUntilUs;
                _opensUntilUs = _open ? 0 : boardUs + 1_000_000;
                if (!_open)
                {
                    return;
                }

                command = 0;
                Stream = OutputFormat.None;
            }
            else if (command == Quit || command == Reset)
            {
                _open = false;
                Stream = _configured;
            }
            else if (command == Lep || command == Lec)
            {
                OutputFormat chosen = command == Lep ? OutputFormat.Dwm1001Lep : OutputFormat.Dwm1001Lec;
                Stream = Stream == chosen ? OutputFormat.None : chosen;
            }

            // Leaving the shell still ends the echoed line.
            _command = command;
            _port.Write(_prompt.Bytes, _open ? _prompt.Length : 2);
        }
    }
}
