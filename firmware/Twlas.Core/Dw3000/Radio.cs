using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Dw3000
{
    /// <summary>
    /// A running DW3000: transmit, receive and time. A received frame costs four transfers: status with
    /// length and stamp in one burst, the frame, clearing the status, and the next command. It uses one
    /// buffer: the second would add a transfer and a command to each frame, and the receiver would
    /// still stop after each.
    /// </summary>
    /// <remarks>Frames are arrays of words in which element 0 belongs to the driver, for the SPI header.</remarks>
    internal sealed partial class Radio
    {
        /// <summary>For <see cref="TransmitAt"/>: leave the receiver off afterwards.</summary>
        public const int ThenIdle = -1;

        /// <summary>From the first symbol of a frame to the marker that its stamps refer to.</summary>
        public const int PreambleUs = 139;

        private const int ChecksumBytes = 2;
        private const int ShortFrameBytes = 48;
        private const int LongFrameBytes = 126;
        private const int Trouble = Status.ReceiveErrors | Status.Timeouts | Status.Booted | Status.Late;

        // Words of the burst from SYS_STATUS to the end of RX_TIME. It must stop short of the raw stamp.
        private const int LengthWord = 1 + ((Register.RxFinfo - Register.SysStatus) / 2);
        private const int StampWord = 1 + ((Register.RxTime - Register.SysStatus) / 2);

        /// <summary>With more lead than this a transmission cannot be late, so the two reads that check are saved.</summary>
        private const long SafeLeadTicks = 2 * Ticks.PerMillisecond;

        public readonly RegisterBus Registers;
        public readonly BringUp BringUp;
        public readonly BoardClock Clock = new();

        /// <summary>False until <see cref="Begin"/>, and again once the chip is found dead or reset.</summary>
        public bool IsUp;

        /// <summary>Steps at each <see cref="Begin"/>, since the counter then starts anew.</summary>
        public int Epoch;

        /// <summary>When <see cref="RenewClock"/> is next due.</summary>
        public long ClockDueUs;

        /// <summary>The frame that <see cref="Poll"/> found: at least 24 words, whatever its length.</summary>
        public ushort[] Frame;

        /// <summary>Its length without the checksum. A damaged header can make it zero or less.</summary>
        public int FrameBytes;
        public long RxStamp;

        private readonly IRadioBus _bus;
        private readonly IBoard _board;
        private readonly int[] _counters;
        private readonly int _antennaDelayTicks;
        private readonly ushort[] _statusSent = RegisterBus.NewRead(Register.SysStatus, StampWord + 2);
        private readonly ushort[] _status = new ushort[StampWord + 3];
        private readonly ushort[] _shortSent = RegisterBus.NewRead(Register.RxBuffer0, ShortFrameBytes / 2);
        private readonly ushort[] _shortFrame = new ushort[1 + (ShortFrameBytes / 2)];
        private readonly ushort[] _longSent = RegisterBus.NewRead(Register.RxBuffer0, LongFrameBytes / 2);
        private readonly ushort[] _longFrame = new ushort[1 + (LongFrameBytes / 2)];
        private readonly ushort[] _powersSent = RegisterBus.NewRead(Register.IpDiag1, 8);
        private readonly ushort[] _powers = new ushort[9];
        private readonly ushort[] _clearEvents = RegisterBus.NewWrite(Register.SysStatus, 2);
        private readonly ushort[] _delayedTime = RegisterBus.NewWrite(Register.DxTime, 2);
        private readonly byte[] _receiveCommand = new byte[1];
        private readonly ushort _transmitHeader = RegisterBus.NewWrite(Register.TxBuffer, 0)[0];

        /// <summary>Whether the chip may be receiving or transmitting, when it would ignore a new command.</summary>
        private bool _busy;
        private int _transmitWords;
        private int _receiveDelayUs;

        public Radio(IRadioBus bus, IBoard board, NodeSettings settings, Counters counters)
        {
            _bus = bus;
            _board = board;
            _counters = counters.Values;
            _antennaDelayTicks = settings.AntennaDelayTicks;
            Registers = new RegisterBus(bus);
            BringUp = new BringUp(bus, board, Registers, settings);
            Frame = _shortFrame;
            _receiveCommand[0] = (byte)FastCommand.Rx;

            // Everything but the boot flags, which must survive to betray a reset.
            _clearEvents[1] = 0xFFFF;
            _clearEvents[2] = (~Status.Booted >> 16) & 0xFFFF;
        }

        /// <summary>Call when <see cref="BringUp"/> reports ready.</summary>
        public void Begin()
        {
            IsUp = true;
            Epoch++;
            _busy = false;
            _clockDisagreements = 0;
            Forget();
            Clock.LocalTicks = ReadCounterStamp(out Clock.BoardUs, out _quickestClockReadUs);
            ClockDueUs = Clock.BoardUs + RenewClockUs;
        }

        /// <summary>
        /// Returns true when a frame has arrived. The receiver is then off, and the caller must listen or
        /// transmit before polling again. After an error or a timeout it listens again by itself.
        /// </summary>
        public bool Poll()
        {
            ushort[] status = _status;
            _bus.Transfer(_statusSent, status);
            int events = status[1] | (status[2] << 16);
            if ((events & (Status.GoodFrame | Trouble)) != Status.GoodFrame)
            {
                if ((events & Trouble) != 0)
                {
                    Recover(events);
                }

                return false;
            }

            _busy = false;
            int stampLow = status[StampWord];
            RxStamp = ((long)(status[StampWord + 1] | ((status[StampWord + 2] & 0xFF) << 16)) << 16) + stampLow;
            if ((FrameBytes = (status[LengthWord] & 0x7F) - ChecksumBytes) <= ShortFrameBytes)
            {
                _bus.Transfer(_shortSent, Frame = _shortFrame);
            }
            else
            {
                _bus.Transfer(_longSent, Frame = _longFrame);
            }

            return true;
        }

        public void Listen()
        {
            if (_busy)
            {
                Abort();
            }

            _bus.WriteWords(_clearEvents);
            _bus.WriteBytes(_receiveCommand);
            _busy = true;
        }

        /// <summary>Listens from this time, which must precede the preamble. If it has passed, the next poll listens at once.</summary>
        public void ListenAt(long localTicks)
        {
            Prepare(localTicks);
            Registers.Command(FastCommand.DelayedRx);
        }

        /// <summary>The stamp that a frame aimed at this time will really carry: up to 511 ticks earlier.</summary>
        public long Aim(long localTicks) => ((localTicks - _antennaDelayTicks) & ~511L) + _antennaDelayTicks;

        /// <summary>
        /// Arms a transmission for a time from <see cref="Aim"/>, and the receiver for this long after its end,
        /// or not at all with <see cref="ThenIdle"/>. Returns false, with the radio idle, when it was too late.
        /// </summary>
        public bool TransmitAt(ushort[] frame, long localTicks, int thenListenAfterUs)
        {
            Prepare(localTicks - _antennaDelayTicks);
            Load(frame);
            if (thenListenAfterUs != ThenIdle && thenListenAfterUs != _receiveDelayUs)
            {
                // The register counts in 40/39 us.
                Registers.Write32(Register.AckRespT, thenListenAfterUs * 39 / 40);
                _receiveDelayUs = thenListenAfterUs;
            }

            Registers.Command(thenListenAfterUs == ThenIdle ? FastCommand.DelayedTx : FastCommand.DelayedTxThenRx);
            if (localTicks - Clock.ToLocalTicks(_board.GetMicroseconds()) > SafeLeadTicks
                || ((Registers.Read(Register.SysStatus) & Status.Late) == 0 && Registers.Read(Register.SysState) != Status.SilentlyLateState))
            {
                return true;
            }

            // Left armed, a late frame would go out after the next wrap, 17 s from now.
            Abort();
            _counters[(int)Counter.LateTransmissions]++;
            return false;
        }

        public void TransmitNow(ushort[] frame)
        {
            Prepare(0);
            Load(frame);
            Registers.Command(FastCommand.Tx);
        }

        /// <summary>Whether a transmission with <see cref="ThenIdle"/> has finished. If so, the next command needs no abort.</summary>
        public bool PollSent()
        {
            _busy = (Registers.Read(Register.SysStatus) & Status.Sent) == 0;
            return !_busy;
        }

        public void Abort()
        {
            Registers.Command(FastCommand.TxRxOff);
            _busy = false;
        }

        /// <summary>Distrusts the registers that are written only on change, in case one was garbled.</summary>
        public void Forget()
        {
            _transmitWords = 0;
            _receiveDelayUs = ThenIdle;
        }

        /// <summary>
        /// Total power over first-path power for the frame just polled, in sixteenths, or 0 when unknown.
        /// It is C x 2^21 over the sum of (F / 4)^2; symbol count and gain cancel. Read it before listening again.
        /// </summary>
        public int ReadPowerRatio16()
        {
            ushort[] words = _powers;
            _bus.Transfer(_powersSent, words);
            float first = words[3] | ((words[4] & 0x3F) << 16);
            float second = words[5] | ((words[6] & 0x3F) << 16);
            float third = words[7] | ((words[8] & 0x3F) << 16);
            float firstPath = (first * first) + (second * second) + (third * third);
            float total = (words[1] | ((words[2] & 1) << 16)) * (float)(1 << 29);
            return firstPath < 1f ? 0 : total > 4095f * firstPath ? 4095 : (int)(total / firstPath);
        }

        /// <summary>Puts the chip into deep sleep; it needs <see cref="BringUp"/> again afterwards.</summary>
        public void Sleep()
        {
            Abort();
            BringUp.Tuning.EnterDeepSleep();
            IsUp = false;
        }

        private void Prepare(long localTicks)
        {
            if (_busy)
            {
                Abort();
            }

            _bus.WriteWords(_clearEvents);
            ushort[] time = _delayedTime;
            time[1] = (ushort)(localTicks >> 8);
            time[2] = (ushort)(localTicks >> 24);
            _bus.WriteWords(time);
            _busy = true;
        }

        private void Load(ushort[] frame)
        {
            frame[0] = _transmitHeader;
            _bus.WriteWords(frame);
            if (frame.Length != _transmitWords)
            {
                // 128 symbols, ranging flag, 6.8 Mb/s. The header word stands in for the two checksum bytes.
                _transmitWords = frame.Length;
                Registers.Write16(Register.TxFctrl, 0x5C00 | (2 * _transmitWords));
            }
        }

        private void Recover(int events)
        {
            // A reset chip, or a bus that reads all ones. Ask twice, in case of a bit error; TXRXOFF would wedge the former.
            if ((events & Status.Booted) != 0)
            {
                IsUp = (Registers.Read(Register.SysStatus) & Status.Booted) == 0;
                return;
            }

            if ((events & Status.ReceiveErrors) != 0)
            {
                _counters[(int)Counter.ReceiveErrors]++;
            }

            _busy = true;
            Listen();
        }
    }
}
