using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>The SPI side: headers, fast commands, and what reading or writing each register sets off.</summary>
internal sealed partial class Chip
{
    private const int SlowClockHertz = 7_000_000;
    private const int FastClockHertz = 38_000_000;
    private const int StatusLength = 6;

    private bool _timeIsLatched;

    /// <summary>One chip selection, which takes effect as it ends.</summary>
    /// <param name="sent">MOSI.</param>
    /// <param name="received">MISO, of the same length.</param>
    /// <param name="clockHertz">The SPI clock.</param>
    /// <param name="trueTicks">When chip select rises.</param>
    public void Transfer(ReadOnlySpan<byte> sent, Span<byte> received, int clockHertz, long trueTicks)
    {
        received.Clear();
        if (_nextStateTicks <= trueTicks)
        {
            Advance(trueTicks, isObserved: false);
        }

        if (sent.IsEmpty || !IsListeningToBus(sent, received, clockHertz, trueTicks))
        {
            return;
        }

        if ((sent[0] & 0xC1) == 0x81)
        {
            RunCommand(sent, trueTicks);
            return;
        }

        int headerLength = (sent[0] & 0x40) != 0 ? 2 : 1;
        if (sent.Length <= headerLength)
        {
            return;
        }

        int offset = headerLength == 2 ? ((sent[0] & 1) << 6) | (sent[1] >> 2) : 0;
        int maskMode = headerLength == 2 ? sent[1] & 3 : 0;
        int address = Resolve((sent[0] >> 1) & 0x1F, offset);
        ReadOnlySpan<byte> data = sent[headerLength..];
        if ((address & 0xFFF) + data.Length > Reg.FileLength)
        {
            Violations.Add($"a transfer from {Reg.Name(address)} ran past the end of the file", trueTicks);
        }
        else if ((sent[0] & 0x80) == 0)
        {
            Read(address, received[headerLength..], trueTicks);
        }
        else if (maskMode == 0)
        {
            Write(address, data, trueTicks);
        }
        else
        {
            WriteMasked(address, 1 << (maskMode - 1), data, trueTicks);
        }
    }

    private static bool Touches(int address, int length, int register, int registerLength) =>
        address < register + registerLength && register < address + length;

    private static bool DependsOnReceiver(int address, int length) =>
        Touches(address, length, Reg.SysStatus, Reg.TxTime - Reg.SysStatus)
        || Touches(address, length, Reg.RdbStatus, 1)
        || address >> Reg.FileShift is 0x03 or 0x06 or 0x0C or 0x0F or 0x12 or 0x13 or 0x18;

    private static bool IsReadOnly(int address) => address is (>= Reg.DevId and < Reg.DevId + 4) or (>= Reg.SysTime and < Reg.SysTime + 4)
        or (>= Reg.RxFinfo and < Reg.TxAntd) or (>= Reg.SysState and < Reg.SysState + 4);

    private bool IsListeningToBus(ReadOnlySpan<byte> sent, Span<byte> received, int clockHertz, long trueTicks)
    {
        const double WakeSelectionUs = 500;
        const long WakeOnSelect = 1 << 3;
        if (State is PowerState.Locked or PowerState.IdleRc or PowerState.InitRc)
        {
            if (clockHertz <= (State == PowerState.Locked ? FastClockHertz : SlowClockHertz))
            {
                return true;
            }

            Violations.Add(State == PowerState.Locked ? "SPI above 38 MHz" : "SPI above 7 MHz before the PLL locked", trueTicks);
            _dice.Fill(received);
        }
        else if (State == PowerState.Asleep && _registers.HasAny(Reg.AonCfg, WakeOnSelect) && sent.Length * 8e6 / clockHertz > WakeSelectionUs)
        {
            Wake(trueTicks);
        }
        else if (State != PowerState.Unpowered && (sent[0] & 0x80) != 0)
        {
            Violations.Add($"a write or command was lost in state {State}", trueTicks);
        }

        return false;
    }

    /// <summary>Files 1D and 1E are windows onto wherever pointers A and B aim.</summary>
    private int Resolve(int file, int offset)
    {
        if (file is 0x1D or 0x1E)
        {
            int pointer = file == 0x1D ? Reg.PointerAFile : Reg.PointerBFile;
            file = (int)_registers.Read(pointer, 1) & 0x1F;
            offset += (int)_registers.Read(pointer + 4, 2) % Reg.FileLength;
        }

        return (file << Reg.FileShift) + offset;
    }

    private void RunCommand(ReadOnlySpan<byte> sent, long trueTicks)
    {
        const int TxRxOff = 0x00, ClearInterrupts = 0x12, ToggleBuffer = 0x13;
        int command = (sent[0] >> 1) & 0x1F;
        if (sent.Length > 1 || command > ToggleBuffer)
        {
            Violations.Add(sent.Length > 1 ? "a fast command was followed by further bytes" : "an unknown fast command", trueTicks);
            return;
        }

        // TXRXOFF discards whatever the receiver found, so the host cannot tell when that was decided.
        Advance(trueTicks, isObserved: command != TxRxOff);
        if (IsHung)
        {
            return;
        }

        switch (command)
        {
            case ClearInterrupts:
                _registers.Events = 0;
                break;
            case ToggleBuffer:
                _buffers.Release(trueTicks);
                break;
            case TxRxOff when State != PowerState.Locked:
                Violations.Add("TXRXOFF before the PLL locked: the chip needs a reset", trueTicks);
                IsHung = true;
                _nextStateTicks = TrueTime.Never;
                break;
            case TxRxOff:
                Transceiver.Abort(trueTicks);
                _registers.Events &= ~Status.RadioEvents;
                if (Options.AbortResetsBuffers)
                {
                    _buffers.Reset();
                }

                break;
            case var _ when State != PowerState.Locked || Transceiver.IsBusy:
                string when = State != PowerState.Locked ? "before the PLL locked" : Receiver.IsOn ? "with the receiver on" : "with a transmission pending";
                Violations.Add($"command {command:X2} {when} (CMD_ERR)", trueTicks);
                _registers.Events |= Status.CmdErr;
                break;
            default:
                Transceiver.Execute(command, trueTicks, Counter!);
                break;
        }
    }

    private void Read(int address, Span<byte> data, long trueTicks)
    {
        if (DependsOnReceiver(address, data.Length) || Touches(address, data.Length, Reg.TxTime, Reg.TxAntd - Reg.TxTime))
        {
            Advance(trueTicks, isObserved: true);
            long events = _registers.Events & ~Status.Irq;
            _registers.Events = events | ((events & _registers.Read(Reg.SysEnable, StatusLength)) != 0 ? Status.Irq : 0);
        }

        if (Touches(address, data.Length, Reg.SysState, 4))
        {
            _registers.Write(Reg.SysState, 4, State == PowerState.Locked ? Transceiver.StateAt(trueTicks) : State == PowerState.IdleRc ? 0x2_0000 : 0);
        }

        if (Touches(address, data.Length, Reg.SysTime, 4) && !_timeIsLatched && State == PowerState.Locked)
        {
            _registers.Write(Reg.SysTime, 4, (Counter!.CountAt(trueTicks) >> 8) & ~1L);
            _timeIsLatched = true;
        }

        _registers.Bytes(address, data.Length).CopyTo(data);
        if (Touches(address, data.Length, Reg.RxTime, 5) && Touches(address, data.Length, Reg.RxRawTime, 4))
        {
            Violations.Add("one burst read both RX_TIME and the raw stamp", trueTicks);
            _dice.Fill(data);
        }
    }

    private void WriteMasked(int address, int width, ReadOnlySpan<byte> masks, long trueTicks)
    {
        if (masks.Length != 2 * width)
        {
            Violations.Add($"a masked write to {Reg.Name(address)} did not carry exactly its two masks", trueTicks);
            return;
        }

        if (Touches(address, width, Reg.SysStatus, StatusLength) || Touches(address, width, Reg.RdbStatus, 1))
        {
            Violations.Add("a masked write to a write-1-to-clear register", trueTicks);
        }

        Span<byte> value = stackalloc byte[width];
        for (int i = 0; i < width; i++)
        {
            value[i] = (byte)((_registers.Bytes(address, width)[i] & masks[i]) | masks[width + i]);
        }

        Write(address, value, trueTicks);
    }

    private void Write(int address, ReadOnlySpan<byte> data, long trueTicks)
    {
        _timeIsLatched = false;
        if (address >> Reg.FileShift == Reg.TxBuffer >> Reg.FileShift)
        {
            Transceiver.FinishSendingBy(trueTicks);
            Transceiver.OnTransmitBufferWritten(trueTicks);
            data.CopyTo(_registers.Bytes(address, data.Length));
            return;
        }

        // Writing zeros to the status, as one does to unlatch SYS_TIME, cannot depend on the air.
        bool setsTimeout = Touches(address, data.Length, Reg.RxFwto, 3);
        if (setsTimeout || (DependsOnReceiver(address, data.Length) && data.ContainsAnyExcept((byte)0)))
        {
            Advance(trueTicks, isObserved: true);
        }
        else
        {
            Transceiver.FinishSendingBy(trueTicks);
        }

        if (setsTimeout && Transceiver.IsBusy)
        {
            Violations.Add("RX_FWTO was written outside IDLE_PLL", trueTicks);
        }

        Span<byte> stored = _registers.Bytes(address, data.Length);
        for (int i = 0; i < data.Length; i++)
        {
            bool clearsOnOne = address + i is (>= Reg.SysStatus and < Reg.SysStatus + StatusLength) or Reg.RdbStatus or Reg.RxCalStatus;
            stored[i] = clearsOnOne ? (byte)(stored[i] & ~data[i]) : IsReadOnly(address + i) ? stored[i] : data[i];
        }

        if (address >= Reg.RxCal)
        {
            React(address, data.Length, trueTicks);
        }
    }

    private void React(int address, int length, long trueTicks)
    {
        if (Touches(address, length, Reg.OtpCfg, 2))
        {
            _tuning.OnOtpControl(trueTicks);
        }
        else if (Touches(address, length, Reg.PllCal, 4))
        {
            _tuning.OnPllCalibration();
        }
        else if (Touches(address, length, Reg.LdoCtrl, 2))
        {
            _tuning.OnRegulatorControl(trueTicks);
        }
        else if (Touches(address, length, Reg.RxCal, 1))
        {
            _tuning.OnReceiverCalibration(trueTicks, State == PowerState.Locked);
        }
        else if (Touches(address, length, Reg.SarCtrl, 1))
        {
            // 25 degrees and 3.3 V against the references in OTP, or the defaults without them.
            bool isBlank = Options.Otp == OtpContents.Blank;
            _registers.Write(Reg.SarStatus, 1, _registers.Read(Reg.SarCtrl, 1) & 1);
            _registers.Write(Reg.SarReading, 2, (((isBlank ? 0x85 : Options.OtpWord(0x09)) + 3) << 8) + (isBlank ? 0x74 : Options.OtpWord(0x08) >> 16) + 12);
        }
        else if (Touches(address, length, Reg.AonCtrl, 1))
        {
            OnAlwaysOnControl(trueTicks);
        }
        else if (Touches(address, length, Reg.SoftReset, 1) && _registers.Read(Reg.SoftReset, 1) == 0)
        {
            Restart(trueTicks);
        }
        else if (Touches(address, length, Reg.SeqCtrl, 4))
        {
            OnSequenceControl(trueTicks);
        }
    }
}
