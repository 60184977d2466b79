using System;

namespace Twlas.SelfTest.Replay
{
    /// <summary>A radio, a timer and a console that answer from a transcript, and check what they are sent against it.</summary>
    internal sealed class TapeHardware : IRadioBus, IBoard, IOutputPort
    {
        private readonly Tape _tape;
        private readonly Digest _sent = new();
        private long _microseconds;
        private int _clockHertz;
        private bool _resetHeld;

        public TapeHardware(Tape tape) => _tape = tape;

        public int Inputs { get; private set; }

        /// <summary>Set once the last checkpoint has matched, just before the exception that unwinds the node.</summary>
        public bool Finished { get; private set; }

        public void Transfer(ushort[] sent, ushort[] received)
        {
            _sent.Add(sent);
            _tape.ReadChanges(received);
            CountInput();
        }

        public void WriteWords(ushort[] sent) => _sent.Add(sent);

        public void WriteBytes(byte[] sent) => _sent.Add(sent, sent.Length);

        public void HoldReset(bool held)
        {
            if (held != _resetHeld)
            {
                _resetHeld = held;
                _sent.Add(held ? 1 : 0);
            }
        }

        public void SetClock(int hertz)
        {
            if (hertz != _clockHertz)
            {
                _clockHertz = hertz;
                _sent.Add(hertz);
            }
        }

        public long GetMicroseconds()
        {
            _microseconds += _tape.ReadNumber();
            CountInput();
            return _microseconds;
        }

        public void Sleep(long microseconds) => _sent.Add(microseconds);

        public void Reboot() => throw new InvalidOperationException("the node rebooted");

        public void Write(byte[] buffer, int count) => _sent.Add(buffer, count);

        public int Read(byte[] buffer) => 0;

        private void CountInput()
        {
            if (++Inputs % Tape.InputsPerCheckpoint != 0)
            {
                return;
            }

            if (_tape.ReadWord() != _sent.Word)
            {
                throw new InvalidOperationException("the node sent other bytes than in the simulator, shortly before input " + Inputs);
            }

            if (_tape.AtEnd)
            {
                Finished = true;
                throw new InvalidOperationException("the transcript has ended");
            }
        }
    }
}
