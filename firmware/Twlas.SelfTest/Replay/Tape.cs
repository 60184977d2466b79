namespace Twlas.SelfTest.Replay
{
    /// <summary>
    /// Reads one transcript: its name, the node's settings, its <see cref="Happenings"/>, and then all that the
    /// node took in, in the order it asked. What the node sent is not stored; a digest of it follows
    /// every <see cref="InputsPerCheckpoint"/>th input.
    /// </summary>
    internal sealed class Tape
    {
        public const int InputsPerCheckpoint = 256;

        /// <summary>A number this large or larger follows in two more words.</summary>
        public const int Escape = 0xFFFF;

        public const int WordsPerMask = 16;

        private readonly Unpacker _words;

        public Tape(Recording recording, int transcript) => _words = new Unpacker(recording, transcript);

        public bool AtEnd => _words.AtEnd;

        public int ReadWord() => _words.Next();

        public int ReadNumber()
        {
            int word = ReadWord();
            return word == Escape ? ReadWord() | (ReadWord() << 16) : word;
        }

        public string ReadText()
        {
            char[] text = new char[ReadWord()];
            for (int i = 0; i < text.Length; i++)
            {
                text[i] = (char)ReadWord();
            }

            return new string(text);
        }

        /// <summary>The driver reuses its buffers and frames resemble one another, so a mask names the words that change.</summary>
        public void ReadChanges(ushort[] buffer)
        {
            for (int first = 0; first < buffer.Length; first += WordsPerMask)
            {
                for (int mask = ReadWord(), i = first; mask != 0; mask >>= 1, i++)
                {
                    if ((mask & 1) != 0)
                    {
                        buffer[i] = (ushort)ReadWord();
                    }
                }
            }
        }
    }
}
