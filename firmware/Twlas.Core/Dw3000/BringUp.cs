using Twlas.Settings;

namespace Twlas.Dw3000
{
    internal enum BringUpResult
    {
        Working,
        Ready,

        /// <summary>The identity read as all zeros or all ones.</summary>
        NoChip,
        WrongChip,
        NotReady,
        NoPllLock,
        CalibrationFailed,
    }

    /// <summary>Resets a DW3000 and brings it to IDLE_PLL, a step per poll, with a deadline on every wait.</summary>
    internal sealed class BringUp
    {
        /// <summary>The most that the chip takes before its PLL has locked.</summary>
        public const int SlowSpiMhz = 7;

        private const int Dw3110 = unchecked((int)0xDECA0302);
        private const int Dw3120 = unchecked((int)0xDECA0312);
        private const int ResetHoldUs = 2000;
        private const int BootUs = 2000;
        private const int RegulatorUs = 20;
        private const int PatienceUs = 10_000;

        public readonly Tuning Tuning;

        /// <summary>What DEV_ID read as, for the user's error message.</summary>
        public int DeviceId;

        /// <summary>SYS_CFG as the chip came out of reset, for the first power-on checklist.</summary>
        public int ResetConfiguration;

        private readonly IRadioBus _bus;
        private readonly IBoard _board;
        private readonly RegisterBus _registers;
        private readonly NodeSettings _settings;

        /// <summary>
        /// Wakes a sleeping chip, which reset alone is not documented to do: chip select must stay low for 500 us.
        /// This read takes 530 us at 7 MHz, and does no harm to a chip that is awake.
        /// </summary>
        private readonly ushort[] _wake = RegisterBus.NewRead(Register.RxBuffer0, 231);
        private Stage _stage;
        private long _notBeforeUs;
        private int _spiMhz;
        private bool _trimKept;

        public BringUp(IRadioBus bus, IBoard board, RegisterBus registers, NodeSettings settings)
        {
            _bus = bus;
            _board = board;
            _registers = registers;
            _settings = settings;
            Tuning = new Tuning(registers, settings);
        }

        private enum Stage
        {
            Reset,
            Release,
            AwaitBoot,
            AwaitLock,
            AwaitFallbackLock,
            Calibrate,
            AwaitCalibration,
        }

        /// <summary>Starts again from reset. After a fault the trim is read afresh, in case the fault spoiled it.</summary>
        public void Restart(long notBeforeUs, bool keepTrim)
        {
            _stage = Stage.Reset;
            _notBeforeUs = notBeforeUs;
            _trimKept = keepTrim;
        }

        public BringUpResult Poll(long nowUs)
        {
            if (nowUs < _notBeforeUs)
            {
                return BringUpResult.Working;
            }

            bool expired = nowUs > _notBeforeUs + PatienceUs;
            switch (_stage)
            {
                case Stage.Reset:
                    SetSpiClock(_settings.SpiMhz < SlowSpiMhz ? _settings.SpiMhz : SlowSpiMhz);
                    _bus.WriteWords(_wake);
                    _bus.HoldReset(true);
                    return Next(Stage.Release, ResetHoldUs);
                case Stage.Release:
                    _bus.HoldReset(false);
                    return Next(Stage.AwaitBoot, BootUs);
                case Stage.AwaitBoot:
                    return AwaitBoot(expired);
                case Stage.Calibrate:
                    Tuning.StartCalibration();
                    return Next(Stage.AwaitCalibration, 0);
                case Stage.AwaitCalibration:
                    return AwaitCalibration(expired);
                default:
                    return AwaitLock(expired);
            }
        }

        private BringUpResult AwaitBoot(bool expired)
        {
            // Identity first: with wrong pins, waiting for "ready" would only hide the cause.
            DeviceId = _registers.Read(Register.DevId);
            bool known = DeviceId == Dw3110 || DeviceId == Dw3120;
            if (!known || (_registers.Read(Register.SysStatus) & Status.Booted) != Status.Booted)
            {
                return !expired ? BringUpResult.Working
                    : known ? BringUpResult.NotReady
                    : DeviceId == 0 || DeviceId == -1 ? BringUpResult.NoChip
                    : BringUpResult.WrongChip;
            }

            if (!_trimKept)
            {
                ResetConfiguration = _registers.Read(Register.SysCfg);
                Tuning.Trim.Read(_registers);
            }

            Tuning.ApplyTrim();
            Tuning.SelectProfile();
            Tuning.SelectChannel();
            Tuning.StartPll();
            return Next(Stage.AwaitLock, 0);
        }

        private BringUpResult AwaitLock(bool expired)
        {
            if ((_registers.Read(Register.SysStatus) & Status.PllLocked) != 0)
            {
                Tuning.PrepareReceiver();
                return Next(Stage.Calibrate, RegulatorUs);
            }

            if (!expired)
            {
                return BringUpResult.Working;
            }

            if (_stage == Stage.AwaitFallbackLock)
            {
                return BringUpResult.NoPllLock;
            }

            Tuning.SelectFallbackPll();
            Tuning.StartPll();
            return Next(Stage.AwaitFallbackLock, 0);
        }

        private BringUpResult AwaitCalibration(bool expired)
        {
            if ((_registers.Read(Register.RxCalSts) & 1) == 0)
            {
                return expired ? BringUpResult.CalibrationFailed : BringUpResult.Working;
            }

            if (!Tuning.FinishCalibration())
            {
                return BringUpResult.CalibrationFailed;
            }

            Tuning.ApplyOptions();
            SetSpiClock(_settings.SpiMhz);
            return BringUpResult.Ready;
        }

        private BringUpResult Next(Stage stage, int afterUs)
        {
            _stage = stage;
            _notBeforeUs = _board.GetMicroseconds() + afterUs;
            return BringUpResult.Working;
        }

        private void SetSpiClock(int mhz)
        {
            if (mhz != _spiMhz)
            {
                _bus.SetClock(mhz * 1_000_000);
                _spiMhz = mhz;
            }
        }
    }
}
