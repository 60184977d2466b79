namespace Twlas.Dw3000
{
    /// <summary>
    /// Reads and writes single registers. It is for bring-up and rare paths; <see cref="Radio"/> keeps
    /// ready-made buffers for what it does on every frame.
    /// </summary>
    internal sealed class RegisterBus
    {
        private const int WriteFlag = 0x80;

        private readonly IRadioBus _bus;
        private readonly byte[] _oneByte = new byte[1];
        private readonly byte[] _threeBytes = new byte[3];
        private readonly ushort[] _twoWords = new ushort[2];
        private readonly ushort[] _threeWords = new ushort[3];
        private readonly ushort[] _fiveWords = new ushort[5];
        private readonly ushort[] _readSent = new ushort[3];
        private readonly ushort[] _readReceived = new ushort[3];

        public RegisterBus(IRadioBus bus) => _bus = bus;

        /// <summary>A buffer of this many data words behind the two-byte header that reads the register.</summary>
        public static ushort[] NewRead(Register register, int dataWords) => NewBuffer(Header(register), dataWords);

        public static ushort[] NewWrite(Register register, int dataWords) => NewBuffer(Header(register) | WriteFlag, dataWords);

        /// <summary>Reads four bytes; the caller masks a shorter register.</summary>
        public int Read(Register register)
        {
            _readSent[0] = (ushort)Header(register);
            _bus.Transfer(_readSent, _readReceived);
            return _readReceived[1] | (_readReceived[2] << 16);
        }

        public void Write8(Register register, int value)
        {
            int header = Header(register) | WriteFlag;
            _threeBytes[0] = (byte)header;
            _threeBytes[1] = (byte)(header >> 8);
            _threeBytes[2] = (byte)value;
            _bus.WriteBytes(_threeBytes);
        }

        public void Write16(Register register, int value) => Send(Header(register), value);

        public void Write32(Register register, int value) => Send(Header(register), value, value >> 16);

        // A masked write leaves (old AND keep) OR set. The header's two low bits give the width.
        public void Modify8(Register register, int keep, int set) => Send(Header(register) | 0x100, keep | (set << 8));

        public void Modify16(Register register, int keep, int set) => Send(Header(register) | 0x200, keep, set);

        public void Modify32(Register register, int keep, int set)
        {
            ushort[] words = _fiveWords;
            words[0] = (ushort)(Header(register) | WriteFlag | 0x300);
            words[1] = (ushort)keep;
            words[2] = (ushort)(keep >> 16);
            words[3] = (ushort)set;
            words[4] = (ushort)(set >> 16);
            _bus.WriteWords(words);
        }

        /// <summary>Takes the dearer byte path: what the chip makes of a padding byte after a command is not documented.</summary>
        public void Command(FastCommand command)
        {
            _oneByte[0] = (byte)command;
            _bus.WriteBytes(_oneByte);
        }

        private static int Header(Register register)
        {
            int address = (int)register;
            return 0x40 | ((address >> 8) << 1) | ((address >> 6) & 1) | ((address & 0x3F) << 10);
        }

        private static ushort[] NewBuffer(int header, int dataWords)
        {
            ushort[] buffer = new ushort[1 + dataWords];
            buffer[0] = (ushort)header;
            return buffer;
        }

        private void Send(int header, int word)
        {
            _twoWords[0] = (ushort)(header | WriteFlag);
            _twoWords[1] = (ushort)word;
            _bus.WriteWords(_twoWords);
        }

        private void Send(int header, int firstWord, int secondWord)
        {
            _threeWords[0] = (ushort)(header | WriteFlag);
            _threeWords[1] = (ushort)firstWord;
            _threeWords[2] = (ushort)secondWord;
            _bus.WriteWords(_threeWords);
        }
    }
}
