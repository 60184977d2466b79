using Twlas.Esp32.Host;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;
using Twlas.Simulation.Scenarios;

namespace Twlas.Simulation.Engine;

/// <summary>One SPI chip selection, with MISO empty for a write.</summary>
internal delegate void SpiObserver(long trueTicks, ReadOnlySpan<byte> sent, ReadOnlySpan<byte> received);

internal delegate void BytesObserver(ReadOnlySpan<byte> bytes);

/// <summary>Thrown into a program that never returns, once its time is up.</summary>
internal sealed class RunEndedException() : Exception("The simulation has ended.");

/// <summary>Everything around one node's processor. Each call first charges for the firmware that ran since the last.</summary>
internal sealed class SimulatedHardware : IHostHardware
{
    private const int LongestTransfer = 16_384;
    private const int UartInputBytes = 256;

    private readonly Chip _chip;
    private readonly CpuClock _clock;
    private readonly Wiring? _wiring;
    private readonly byte[] _settingsFile;
    private readonly FaultSchedule _schedule;
    private readonly Fault[] _busFaults;
    private readonly Dice _dice;
    private readonly Queue<byte> _uartInput = [];
    private readonly byte[] _discardedMiso = new byte[LongestTransfer];
    private bool _spiIsWired;
    private int _spiHertz = 1;
    private double _uartTicksPerByte;
    private long _uartEmptyTicks;

    public SimulatedHardware(Chip chip, CpuClock clock, Wiring? wiring, byte[] settingsFile, IReadOnlyList<Fault> faults, Dice dice)
    {
        _chip = chip;
        _clock = clock;
        _wiring = wiring;
        _settingsFile = settingsFile;
        _dice = dice;
        Timer = new BoardTimer(_dice.Fork("timer"));
        _schedule = new FaultSchedule(faults);
        _busFaults = [.. faults.Where(fault => fault is RadioHang or RadioAllOnes or SpiBitErrors)];
        _chip.Transceiver.OutageTicks = _schedule.NextOutageTicks;
    }

    public event SpiObserver? SpiTransferred;

    public event Action<string>? ConsoleWritten;

    public event BytesObserver? UartWritten;

    public BoardTimer Timer { get; }

    public bool IsPowered { get; private set; }

    /// <summary>While there is no power, when Main will next start.</summary>
    public long BootTicks { get; set; }

    /// <summary>Calls after this time throw <see cref="RunEndedException"/>.</summary>
    public long DeadlineTicks { get; set; } = TrueTime.Never;

    public long SpiTransfers { get; private set; }

    /// <summary>Restarts that the firmware asked for.</summary>
    public int Reboots { get; private set; }

    public void PowerOn(long timerUs)
    {
        IsPowered = true;
        _chip.Restart(_clock.NowTicks);
        Timer.Restart(_clock.NowTicks, timerUs);
    }

    /// <summary>Bytes that arrive on the UART now. What the port's buffer cannot hold is lost.</summary>
    public void FeedUart(ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes[..Math.Min(bytes.Length, UartInputBytes - _uartInput.Count)])
        {
            _uartInput.Enqueue(value);
        }
    }

    /// <summary>Brings the clock up to date and lets the faults that are due strike. Firmware that outlives its power reaches nothing.</summary>
    public bool CatchUp()
    {
        _clock.ChargeFirmware();
        while (_clock.NowTicks >= _schedule.NextTicks)
        {
            long dueTicks = _schedule.NextTicks;
            Strike(_schedule.Take(), dueTicks);
            _chip.Transceiver.OutageTicks = _schedule.NextOutageTicks;
        }

        return _clock.NowTicks < DeadlineTicks ? IsPowered : throw new RunEndedException();
    }

    public void OpenSpi(SpiPins pins, int clockHertz)
    {
        _clock.Spend(Activity.Waiting, TimingModel.OpenDeviceUs);
        _spiIsWired = _wiring is null || _wiring.Spi == pins;
        _spiHertz = clockHertz;
    }

    public void TransferSpi(ReadOnlySpan<byte> sent, Span<byte> received, SpiCall kind)
    {
        _clock.Spend(Activity.Spi, kind == SpiCall.Words ? TimingModel.SpiWordsUs : TimingModel.SpiBytesUs);
        _clock.Wait(Activity.Spi, (long)(sent.Length * (8 * TrueTime.TicksPerSecond) / _spiHertz));
        _clock.PassIsBusy |= sent.Length > 0 && (sent[0] & 0x80) != 0;
        SpiTransfers++;
        Span<byte> miso = received.IsEmpty ? _discardedMiso.AsSpan(0, sent.Length) : received;
        if (!CatchUp() || !_spiIsWired)
        {
            miso.Clear();
        }
        else if (_busFaults.Length == 0)
        {
            _chip.Transfer(sent, miso, _spiHertz, _clock.NowTicks);
        }
        else
        {
            TransferWithFaults(sent, miso);
        }

        SpiTransferred?.Invoke(_clock.NowTicks, sent, received);
    }

    public void DrivePin(int pin, PinDrive drive)
    {
        _clock.Spend(Activity.Waiting, TimingModel.PinUs);
        if (CatchUp() && (_wiring is null || _wiring.Reset == pin))
        {
            if (drive == PinDrive.High)
            {
                _chip.Violations.Add("RSTn was driven high", _clock.NowTicks);
            }

            _chip.HoldReset(drive == PinDrive.Low, _clock.NowTicks);
        }
    }

    public long ReadMicroseconds()
    {
        CatchUp();
        return (long)Timer.MicrosecondsAt(_clock.NowTicks);
    }

    public void WriteConsole(string text)
    {
        _clock.ChargeFirmware();
        _clock.Spend(Activity.Serial, text.Length * TimingModel.ConsoleCharacterUs);
        _clock.PassIsBusy = true;
        if (CatchUp())
        {
            ConsoleWritten?.Invoke(text);
        }
    }

    public void OpenUart(int pinTx, int pinRx, int baud)
    {
        const int BitsPerByte = 10;
        _clock.Spend(Activity.Waiting, TimingModel.OpenDeviceUs);
        _uartTicksPerByte = BitsPerByte * TrueTime.TicksPerSecond / baud;
        _uartInput.Clear();
    }

    public void WriteUart(ReadOnlySpan<byte> bytes)
    {
        _clock.ChargeFirmware();
        _clock.Spend(Activity.Serial, TimingModel.UartCallUs);
        _clock.PassIsBusy = true;
        if (!CatchUp())
        {
            return;
        }

        UartWritten?.Invoke(bytes);
        _uartEmptyTicks = Math.Max(_uartEmptyTicks, _clock.NowTicks) + (long)(bytes.Length * _uartTicksPerByte);
        long fitsTicks = _uartEmptyTicks - (long)(TimingModel.UartFifoBytes * _uartTicksPerByte);
        if (fitsTicks > _clock.NowTicks)
        {
            WaitUntil(Activity.Serial, Timer.NextRtosTick(fitsTicks));
        }
    }

    public int ReadUart(Span<byte> buffer)
    {
        _clock.Spend(Activity.Serial, TimingModel.UartCallUs);
        int count = CatchUp() ? Math.Min(buffer.Length, _uartInput.Count) : 0;
        for (int i = 0; i < count; i++)
        {
            buffer[i] = _uartInput.Dequeue();
        }

        return count;
    }

    public byte[]? ReadFile(string path)
    {
        _clock.Spend(Activity.Waiting, TimingModel.ReadFileUs);
        return path == HostedBoard.SettingsPath ? _settingsFile : null;
    }

    public void SleepThread(int milliseconds)
    {
        CatchUp();
        WaitUntil(Activity.Waiting, Timer.NextRtosTick(_clock.NowTicks + TrueTime.FromMicroseconds(milliseconds * 1000.0)));
    }

    public void LightSleep(long microseconds)
    {
        CatchUp();
        WaitUntil(Activity.LightSleep, _clock.NowTicks + Timer.Sleep(microseconds));
        _clock.Wait(Activity.Waiting, TrueTime.FromMicroseconds(TimingModel.LightSleepWakeUs));
    }

    public void Reboot()
    {
        if (CatchUp())
        {
            Reboots++;
            _chip.HoldReset(false, _clock.NowTicks);
            WaitUntil(Activity.Waiting, _clock.NowTicks + TrueTime.FromMicroseconds(TimingModel.BootUs));
            Timer.Restart(_clock.NowTicks, 0);
        }
    }

    private void WaitUntil(Activity activity, long trueTicks)
    {
        _clock.PassIsBusy = true;
        _clock.Wait(activity, IsPowered ? Math.Max(Math.Min(trueTicks, _schedule.NextPowerCutTicks) - _clock.NowTicks, 0) : 0);
    }

    private void Strike(Fault fault, long dueTicks)
    {
        switch (fault)
        {
            case PowerCut:
                long offTicks = TrueTime.FromSeconds(fault.EndSeconds - fault.StartSeconds) + TrueTime.FromMicroseconds(TimingModel.BootUs);
                BootTicks = Math.Max(BootTicks, Math.Min(dueTicks + offTicks, TrueTime.Never));
                IsPowered = false;
                _chip.PowerOff(dueTicks);
                break;
            case RadioHang when IsPowered:
                _chip.Hang(dueTicks);
                break;
            case RadioReset when IsPowered && _chip.State != PowerState.InReset:
                _chip.Restart(dueTicks);
                break;
            case CollectorPause pause when IsPowered:
                WaitUntil(Activity.Waiting, _clock.NowTicks + TrueTime.FromSeconds(pause.Seconds));
                break;
        }
    }

    private void TransferWithFaults(ReadOnlySpan<byte> sent, Span<byte> miso)
    {
        double flipShare = 0;
        foreach (Fault fault in _busFaults)
        {
            switch (fault.IsActiveAt(_clock.NowTicks) ? fault : null)
            {
                case RadioAllOnes:
                    miso.Fill(0xFF);
                    return;
                case RadioHang:
                    _chip.Hang(_clock.NowTicks);
                    break;
                case SpiBitErrors errors:
                    flipShare += errors.Share;
                    break;
            }
        }

        Span<byte> mosi = stackalloc byte[sent.Length];
        sent.CopyTo(mosi);
        Flip(mosi, flipShare);
        _chip.Transfer(mosi, miso, _spiHertz, _clock.NowTicks);
        Flip(miso, flipShare);
    }

    private void Flip(Span<byte> bytes, double share)
    {
        for (int bit = 0; share > 0 && bit < 8 * bytes.Length; bit++)
        {
            bytes[bit / 8] ^= (byte)(_dice.Chance(share) ? 1 << (bit % 8) : 0);
        }
    }
}
