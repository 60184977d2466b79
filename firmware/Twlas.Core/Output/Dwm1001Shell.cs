using Twlas.Estimation;
using Twlas.Settings;

namespace Twlas.Output
{
    /// <summary>
    /// As much of the DWM1001's shell as scripts wait for: two returns open it and stop the stream, it
    /// echoes and prompts, <c>lep</c> and <c>lec</c> toggle their streams, a bare return repeats the
    /// last command and <c>apg</c> gives the position. Other commands only get the prompt back.
    /// </summary>
    internal sealed class Dwm1001Shell
    {
        public long DueUs;

        private const int PollUs = 20_000;
        private const int BytesPerService = 8;

        // A command is kept as its last seven bytes, packed into a number.
        private const long Lep = ('l' << 16) | ('e' << 8) | 'p';
        private const long Lec = ('l' << 16) | ('e' << 8) | 'c';
        private const long Apg = ('a' << 16) | ('p' << 8) | 'g';
        private const long Quit = ('q' << 24) | ('u' << 16) | ('i' << 8) | 't';
        private const long Reset = ((long)'r' << 32) | ('e' << 24) | ('s' << 16) | ('e' << 8) | 't';

        private readonly IOutputPort _port;
        private readonly OutputFormat _configured;
        private readonly byte[] _input = new byte[BytesPerService];
        private readonly TextLine _reply = new(96, "");
        private readonly TextLine _prompt = new(7, "\r\ndwm> ");
        private OutputFormat _stream;
        private int _inputAt;
        private int _inputCount;
        private bool _open;
        private long _lastReturnUs = long.MinValue / 2;
        private long _typed;
        private long _command;
        private float _xMetres;
        private float _yMetres;
        private float _zMetres;
        private int _quality;

        public Dwm1001Shell(IOutputPort port, OutputFormat configured)
        {
            _port = port;
            _configured = configured;
            _stream = configured;
        }

        /// <summary>Keeps the latest position for <c>apg</c>, and returns the stream that is on.</summary>
        /// <param name="quality">0 for no fix.</param>
        public OutputFormat Observe(Estimate estimate, int quality)
        {
            _quality = quality;
            if (quality != 0)
            {
                _xMetres = estimate.XMetres;
                _yMetres = estimate.YMetres;
                _zMetres = estimate.ZMetres;
            }

            return _stream;
        }

        /// <summary>Takes a few bytes, and at most one command.</summary>
        public void Service(long boardUs)
        {
            if (_inputAt == _inputCount)
            {
                _inputAt = 0;
                _inputCount = _port.Read(_input);
            }

            DueUs = _inputCount == 0 ? boardUs + PollUs : boardUs;
            TextLine reply = _reply;
            reply.Restart();
            while (_inputAt < _inputCount)
            {
                int c = _input[_inputAt++];
                if (c == '\r')
                {
                    Return(boardUs);
                    break;
                }

                if (_open && c >= ' ' && c < 127)
                {
                    reply.Bytes[reply.Length++] = (byte)c;
                    _typed = c == ' ' ? _typed : ((_typed & 0xFFFF_FFFF_FFFF) << 8) + c;
                }
            }

            if (reply.Length != 0)
            {
                _port.Write(reply.Bytes, reply.Length);
            }
        }

        private static int Millimetres(float metres) => (int)((metres * 1000f) + (metres < 0 ? -0.5f : 0.5f));

        private void Return(long boardUs)
        {
            if (_open)
            {
                _command = _typed == 0 ? _command : _typed;
                _typed = 0;
                Run(_command);
            }
            else if (boardUs - _lastReturnUs <= 1_000_000)
            {
                _open = true;
                _command = 0;
                _stream = OutputFormat.None;
            }

            _lastReturnUs = _open || _command == 0 ? boardUs : long.MinValue / 2;
            if (_open)
            {
                _reply.Append(_prompt);
            }
            else
            {
                _command = 0;
            }
        }

        private void Run(long command)
        {
            if (command == Lep || command == Lec)
            {
                OutputFormat chosen = command == Lep ? OutputFormat.Dwm1001Lep : OutputFormat.Dwm1001Lec;
                _stream = _stream == chosen ? OutputFormat.None : chosen;
            }
            else if (command == Quit || command == Reset)
            {
                _open = false;
                _stream = _configured;
                _reply.Bytes[_reply.Length++] = (byte)'\r';
                _reply.Bytes[_reply.Length++] = (byte)'\n';
            }
            else if (command == Apg)
            {
                _reply.Bytes[_reply.Length++] = (byte)'\r';
                AppendField('\n', 'x', Millimetres(_xMetres));
                AppendField(' ', 'y', Millimetres(_yMetres));
                AppendField(' ', 'z', Millimetres(_zMetres));
                _reply.Bytes[_reply.Length++] = (byte)' ';
                AppendField('q', 'f', _quality);
            }
        }

        private void AppendField(char before, char letter, int value)
        {
            TextLine reply = _reply;
            int at = reply.Length;
            reply.Length = at + 2;
            reply.Number(value);
            reply.Bytes[at] = (byte)before;
            reply.Bytes[at + 1] = (byte)letter;
            reply.Bytes[at + 2] = (byte)':';
        }
    }
}
