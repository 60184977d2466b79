using System;
using Twlas.Nodes;
using Twlas.Settings;

namespace Twlas
{
    /// <summary>
    /// A tag or a listener inside your own application. Call <see cref="Poll"/> in a tight loop on one thread,
    /// and do your own work just after it returns true, when the next round is furthest away.
    /// </summary>
    public sealed class Tag
    {
        private const float MaxSpeedMps = 1000f;

        /// <summary>A conversion is refused this far from the last fix, where drift alone may reach 4 ms.</summary>
        private const long MaxConversionUs = 60_000_000;

        private readonly Node _node;
        private int _roundCount;
        private bool _timed;
        private long _fixBoardUs;
        private long _fixNetworkNanoseconds;

        /// <param name="settings">The text of a settings file with <c>role=tag</c> or <c>role=listener</c>.</param>
        /// <param name="output">Takes messages, and fixes in the format that the settings choose.</param>
        /// <exception cref="ArgumentException">The settings are wrong; the message says where and why.</exception>
        public Tag(string settings, IRadioBus bus, IBoard board, IOutputPort output)
        {
            NodeSettings parsed = SettingsParser.Parse(settings, out string error) ?? throw new ArgumentException(error);
            _node = Node.Create(parsed, bus, board, output, output);
            Fix = _node.Fix ?? throw new ArgumentException("role must be tag or listener");
        }

        /// <summary>The outcome of the latest round.</summary>
        public Fix Fix { get; }

        /// <summary>Does whatever is due without waiting. Returns true when a round has concluded, with or without a position.</summary>
        public bool Poll()
        {
            _node.Poll();
            Fix fix = Fix;
            if (fix.RoundCount == _roundCount)
            {
                return false;
            }

            _roundCount = fix.RoundCount;
            if (fix.Outcome == FixStatus.Ok)
            {
                _timed = true;
                _fixBoardUs = fix.BoardUs;
                _fixNetworkNanoseconds = fix.NetworkNanoseconds;
            }

            return true;
        }

        /// <summary>Gives the velocity in the site frame. It serves the rounds of the next half second.</summary>
        /// <exception cref="ArgumentException">A component is not a number, or is over 1000 m/s.</exception>
        public void SetVelocity(float vxMps, float vyMps, float vzMps)
        {
            float squared = (vxMps * vxMps) + (vyMps * vyMps) + (vzMps * vzMps);
            if (float.IsNaN(squared) || squared > MaxSpeedMps * MaxSpeedMps)
            {
                throw new ArgumentException("the velocity must be a number under 1000 m/s");
            }

            _node.SetVelocity(vxMps, vyMps, vzMps);
        }

        /// <summary>Converts a time on the board's timer to network time. False unless a fix lies within a minute of it.</summary>
        public bool TryToNetworkTime(long boardMicroseconds, out long networkNanoseconds)
        {
            long sinceUs = boardMicroseconds - _fixBoardUs;
            networkNanoseconds = _fixNetworkNanoseconds + (sinceUs * 1000);
            return _timed && sinceUs < MaxConversionUs && sinceUs > -MaxConversionUs;
        }

        /// <summary>The inverse of <see cref="TryToNetworkTime"/>.</summary>
        public bool TryToBoardTime(long networkNanoseconds, out long boardMicroseconds)
        {
            long sinceUs = (networkNanoseconds - _fixNetworkNanoseconds) / 1000;
            boardMicroseconds = _fixBoardUs + sinceUs;
            return _timed && sinceUs < MaxConversionUs && sinceUs > -MaxConversionUs;
        }

        /// <summary>How often this has happened since the tag was made.</summary>
        public int GetCount(Counter counter) => _node.Counters.Values[(int)counter];
    }
}
