using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

internal enum PowerState
{
    Unpowered,
    InReset,

    /// <summary>The crystal is starting; SPI does not answer.</summary>
    Waking,
    InitRc,
    IdleRc,

    /// <summary>IDLE_PLL, or transmitting or receiving from there.</summary>
    Locked,
    Asleep,
}

/// <summary>
/// A DW3000 as its pins show it. This half holds the power states; Chip.Spi.cs decodes the bus.
/// Every call carries the true time, which must not run backwards.
/// </summary>
internal sealed partial class Chip
{
    private static readonly long CrystalStartTicks = TrueTime.FromMicroseconds(1000);
    private static readonly long OtpBootTicks = TrueTime.FromMicroseconds(70);

    private readonly RegisterFile _registers = new();
    private readonly long[] _ticksInState = new long[Enum.GetValues<PowerState>().Length];
    private readonly Tuning _tuning;
    private readonly ReceiveBuffers _buffers;
    private readonly Crystal _crystal;
    private readonly Dice _dice;
    private long _stateSinceTicks;

    // When the state moves on by itself.
    private long _nextStateTicks = TrueTime.Never;
    private bool _locksAfterWaking;

    public Chip(ChipOptions options, Crystal crystal, Air air, Antenna antenna, Dice dice)
    {
        Options = options;
        _crystal = crystal;
        _dice = dice;
        _tuning = new Tuning(_registers, options, Violations);
        _buffers = new ReceiveBuffers(_registers, options, Violations);
        Receiver = new Receiver(_registers, options, _buffers, air, antenna);
        Transceiver = new Transceiver(_registers, options, _tuning, Receiver, Violations, air, antenna);
    }

    public ChipOptions Options { get; }

    public Violations Violations { get; } = new();

    public Receiver Receiver { get; }

    public Transceiver Transceiver { get; }

    public PowerState State { get; private set; }

    /// <summary>The time base since the PLL last locked; null before the first lock.</summary>
    public SystemCounter? Counter { get; private set; }

    /// <summary>That time base and the one before it.</summary>
    public IReadOnlyList<SystemCounter> Counters { get; private set; } = [];

    /// <summary>It answers on SPI but runs no command, until it is reset.</summary>
    public bool IsHung { get; private set; }

    /// <summary>A register as it stands, for tests: no SPI, no side effect.</summary>
    public long Peek(int file, int offset, int length) => _registers.Read((file << Reg.FileShift) | offset, length);

    public long TicksIn(PowerState state, long trueTicks) =>
        _ticksInState[(int)state] + (state == State ? Math.Max(trueTicks - _stateSinceTicks, 0) : 0);

    public void PowerOff(long trueTicks) => Stop(PowerState.Unpowered, trueTicks);

    /// <summary>Power-on, a brown-out, or the end of a reset.</summary>
    public void Restart(long trueTicks)
    {
        Stop(PowerState.Waking, trueTicks);
        _registers.Reset(Options);
        Boot(trueTicks, thenLock: false);
    }

    /// <summary>The host pulls RSTn low or releases it. No document says that this wakes a sleeping chip, so here it does not.</summary>
    public void HoldReset(bool held, long trueTicks)
    {
        if (held && State is not (PowerState.Unpowered or PowerState.Asleep))
        {
            Stop(PowerState.InReset, trueTicks);
        }
        else if (State == PowerState.InReset)
        {
            Restart(trueTicks);
        }
    }

    public void Hang(long trueTicks)
    {
        Advance(trueTicks, isObserved: false);
        Transceiver.Abort(trueTicks);
        IsHung = true;
    }

    /// <param name="trueTicks">The time to reach.</param>
    /// <param name="isObserved">The host is about to see what the receiver made of the air.</param>
    public void Advance(long trueTicks, bool isObserved)
    {
        while (_nextStateTicks <= trueTicks)
        {
            MoveOn(_nextStateTicks);
        }

        Transceiver.Advance(trueTicks, isObserved);
    }

    private void MoveOn(long trueTicks)
    {
        Enter(State + 1, trueTicks);
        if (State == PowerState.InitRc)
        {
            _registers.Events |= Status.RcInit;
            _nextStateTicks = trueTicks + OtpBootTicks;
        }
        else if (State == PowerState.IdleRc)
        {
            _registers.Events |= Status.SpiReady;
            _nextStateTicks = _locksAfterWaking ? trueTicks + LockTicks() : TrueTime.Never;
        }
        else
        {
            _registers.Events |= Status.CpLock;
            long drawnCount = _dice.Below(SystemCounter.Wrap);
            Counter = new SystemCounter(_crystal, trueTicks, Counter is null ? Options.CounterStartTicks ?? drawnCount : drawnCount);
            Counters = [Counter, .. Counters.Take(1)];
        }
    }

    private long LockTicks() => TrueTime.FromMicroseconds(_dice.Between(40, _registers.IsChannel9 ? 900 : 100));

    private void Enter(PowerState state, long trueTicks)
    {
        _ticksInState[(int)State] += trueTicks - _stateSinceTicks;
        State = state;
        _stateSinceTicks = trueTicks;
        _nextStateTicks = TrueTime.Never;
    }

    private void Stop(PowerState state, long trueTicks)
    {
        Advance(trueTicks, isObserved: false);
        Transceiver.Abort(trueTicks);
        Enter(state, trueTicks);
    }

    private void Boot(long trueTicks, bool thenLock)
    {
        _tuning.Forget();
        _buffers.Reset();
        IsHung = _timeIsLatched = false;
        _locksAfterWaking = thenLock;
        _nextStateTicks = trueTicks + CrystalStartTicks;
    }

    private void OnSequenceControl(long trueTicks)
    {
        const long ToIdlePll = 1 << 8, ForceToInit = 1 << 23;
        if (_registers.HasAny(Reg.SeqCtrl, ForceToInit))
        {
            Stop(PowerState.IdleRc, trueTicks);
        }
        else if (_registers.HasAny(Reg.SeqCtrl, ToIdlePll) && State == PowerState.IdleRc && !IsHung
            && _nextStateTicks == TrueTime.Never && _tuning.TryLock(trueTicks))
        {
            _nextStateTicks = trueTicks + LockTicks();
        }
    }

    private void OnAlwaysOnControl(long trueTicks)
    {
        const long Save = 1 << 1, SleepEnable = 1 << 0, WakeOnTimer = 1 << 1;
        if (_registers.HasAny(Reg.AonCtrl, Save) && _registers.HasAny(Reg.AonCfg, SleepEnable) && !IsHung)
        {
            if (_registers.HasAny(Reg.AonCfg, WakeOnTimer))
            {
                Violations.Add("waking on the sleep timer is not modelled", trueTicks);
            }

            Stop(PowerState.Asleep, trueTicks);
        }

        _registers.Clear(Reg.AonCtrl, Save);
    }

    private void Wake(long trueTicks)
    {
        const long RestoreConfiguration = 1 << 0, GoToIdlePll = 1 << 8, KeepSleepEnabled = 1 << 5;
        if (!_registers.HasAny(Reg.AonOnWake, RestoreConfiguration))
        {
            Restart(trueTicks);
            return;
        }

        Enter(PowerState.Waking, trueTicks);
        _registers.Events = 0;
        _registers.Bytes(Reg.TxBuffer, Reg.FileLength).Clear();
        _registers.Bytes(Reg.RxBuffer0, Reg.FileLength).Clear();
        _registers.Bytes(Reg.PointerBFile, 8).Clear();
        _registers.Write(Reg.RdbDiag, 1, 0);
        _registers.Write(Reg.TxAntd, 2, 0x4015);
        _registers.Write(Reg.CiaConf, 2, 0x4015);
        _registers.Clear(Reg.AonCfg, _registers.HasAny(Reg.AonCfg, KeepSleepEnabled) ? 0 : 1);
        Boot(trueTicks, _registers.HasAny(Reg.AonOnWake, GoToIdlePll));
    }
}
