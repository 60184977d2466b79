using Twlas.Protocol;
using Twlas.Settings;

namespace Twlas.Output
{
    /// <summary>
    /// A node's messages, health and counters, one line for each call. The lines share the console with
    /// NMEA and DWM1001 output, so none holds a dollar sign, an asterisk, a comma, POS or DIST.
    /// </summary>
    internal sealed class StatusWriter
    {
        public const int MaxMessageLength = 300;

        private readonly IOutputPort _console;
        private readonly string[] _roles = SettingValue.Split(SettingsParser.Roles, ',');
        private readonly WordCache _healthWords = new(10);
        private readonly WordCache _counterNames = new(56);
        private readonly TextLine _message;
        private readonly TextLine _health;
        private readonly TextLine _counter;
        private readonly TextLine _anchor;
        private readonly TextLine _range;

        /// <param name="nodeId">0 when the settings could not be read.</param>
        public StatusWriter(IOutputPort console, int nodeId)
        {
            _console = console;
            _message = new TextLine(MaxMessageLength + 32, "note", nodeId);
            _health = new TextLine(96, "health", nodeId);
            _counter = new TextLine(88, "count", nodeId);
            _anchor = new TextLine(128, "anchor", nodeId);
            _range = new TextLine(88, "range", nodeId);
        }

        /// <summary>A warning or an error for people. Commas become semicolons. It allocates, and takes 0.15 ms a character.</summary>
        public void Message(string text)
        {
            TextLine line = _message;
            line.Restart();
            char[] characters = (" " + text).ToCharArray();
            int count = characters.Length <= MaxMessageLength ? characters.Length : MaxMessageLength + 1;
            byte[] bytes = line.Bytes;
            int start = line.Length;
            for (int i = 0; i < count; i++)
            {
                int c = characters[i];
                if (c > 'z' || (c < 'a' && c != ' '))
                {
                    c = Harmless(c, bytes, start + i);
                }

                bytes[start + i] = (byte)c;
            }

            line.Length = start + count;
            line.Sum += TextLine.SumOf(bytes, start, line.Length);
            line.SendChecked(_console);
        }

        /// <param name="state">One lower-case word of up to 30 characters, from a small set. On nanoCLR, loading a literal allocates; a string kept in a field does not.</param>
        public void Health(NodeRole role, string state, int uptimeSeconds)
        {
            TextLine line = _health;
            line.Restart();
            _healthWords.Append(line, _roles[(int)role]);
            _healthWords.Append(line, state);
            line.Number(uptimeSeconds);
            line.SendChecked(_console);
        }

        /// <param name="name">One lower-case word of up to 30 characters, from a small set. On nanoCLR, loading a literal allocates; a string kept in a field does not.</param>
        public void Counter(string name, int value)
        {
            TextLine line = _counter;
            line.Restart();
            _counterNames.Append(line, name);
            line.Number(value);
            line.SendChecked(_console);
        }

        /// <summary>How an anchor has served this node. The counts run from boot.</summary>
        public void Anchor(SiteAnchor anchor, int asked, int heard, int rejected, int syncSigmaMm)
        {
            TextLine line = _anchor;
            line.Restart();
            line.Number(anchor.Id);
            line.Number(anchor.XMm);
            line.Number(anchor.YMm);
            line.Number(anchor.ZMm);
            line.Number(asked);
            line.Number(heard);
            line.Number(rejected);
            line.Number(syncSigmaMm);
            line.SendChecked(_console);
        }

        /// <summary>The delays are the two nodes' <c>antenna_delay_ticks</c> as set, which calibration corrects; -1 if unknown.</summary>
        public void SurveyRange(int fromId, int toId, int rangeMm, int fromDelayTicks = -1, int toDelayTicks = -1)
        {
            TextLine line = _range;
            line.Restart();
            line.Number(fromId);
            line.Number(toId);
            line.Number(rangeMm);
            line.Number(fromDelayTicks);
            line.Number(toDelayTicks);
            line.SendChecked(_console);
        }

        private static int Harmless(int c, byte[] line, int at)
        {
            if (c == 'S')
            {
                bool spellsKeyword = (line[at - 2] == 'P' && line[at - 1] == 'O') || (line[at - 2] == 'D' && line[at - 1] == 'I');
                return spellsKeyword ? 's' : c;
            }

            if (c == ',')
            {
                return ';';
            }

            return c < ' ' ? ' ' : c == '$' || c == '*' || c >= '~' ? '?' : c;
        }
    }
}
