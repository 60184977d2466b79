using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>
    /// Asks a real chip what its documents leave open, prints each answer as <c>name=value</c>, and starts
    /// again. All but the first few answers need a primary within reach. hardware/first-power-on.md explains them.
    /// </summary>
    internal sealed class DiagnosticNode : Node
    {
        private const int PatienceUs = 3_000_000;
        private const int SweepStepUs = 4;
        private const int FrameEnded = Dw3000.Status.GoodFrame | Dw3000.Status.Overrun | Dw3000.Status.Filtered;

        private Step _step;
        private long _deadlineUs;
        private int _leadUs;
        private int _silentUs;
        private long _firstLocalStamp;
        private long _firstNetworkTicks;
        private int _heldWord;

        public DiagnosticNode(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console)
            : base(settings, bus, board, console)
        {
        }

        private enum Step
        {
            LateSweep,
            FirstBeacon,
            LaterBeacon,
            Filtered,
            FirstBuffer,
            SecondBuffer,
            Overrun,
            Done,
        }

        public override NodeState State => NodeState.Running;

        public override void Poll()
        {
            long nowUs = Board.GetMicroseconds();
            if (!Radio.IsUp)
            {
                PollBringUp(nowUs);
            }
            else if (nowUs > _deadlineUs)
            {
                Status.Message(_step == Step.Done ? "diagnostic done" : "diagnostic timed out: no primary heard");
                Radio.IsUp = false;
            }
            else if (_step == Step.LateSweep)
            {
                TryLateTransmission();
            }
            else if (_step <= Step.LaterBeacon)
            {
                if (Radio.Poll())
                {
                    OnFrame();
                }
            }
            else if (_step != Step.Done)
            {
                int events = Radio.Registers.Read(Register.SysStatus);
                if ((events & FrameEnded) != 0 && (events & Dw3000.Status.ReceiveErrors & ~Dw3000.Status.Filtered) == 0)
                {
                    OnProbeEvent(events);
                }
                else if ((events & (Dw3000.Status.ReceiveErrors | Dw3000.Status.Timeouts)) != 0)
                {
                    ListenWithoutAbort();
                }
            }
        }

        protected override void OnRadioUp(long nowUs)
        {
            PrintHex("dev_id", Radio.BringUp.DeviceId);
            PrintHex("sys_cfg_reset", Radio.BringUp.ResetConfiguration);
            PrintHex("register_07_10", Radio.Registers.Read(Register.RfRxCtrlHigh));
            Print("crystal_trim", Radio.BringUp.Tuning.Trim.Crystal);
            Print("slowness_percent", SlownessPercent);
            _leadUs = _silentUs = 0;
            Advance(Step.LateSweep);
        }

        /// <summary>Aims ever further ahead along one code path: first the chip flags it, then fails silently, then sends.</summary>
        private void TryLateTransmission()
        {
            RegisterBus registers = Radio.Registers;
            _leadUs += SweepStepUs;
            registers.Write32(Register.SysStatus, Dw3000.Status.Late);
            registers.Write32(Register.DxTime, registers.Read(Register.SysTime) + (_leadUs * 2496 / 10));
            registers.Command(FastCommand.DelayedTx);
            bool flagged = (registers.Read(Register.SysStatus) & Dw3000.Status.Late) != 0;
            bool silent = !flagged && registers.Read(Register.SysState) == Dw3000.Status.SilentlyLateState;
            Radio.Abort();
            _silentUs += silent ? SweepStepUs : 0;
            Advance(Step.LateSweep);
            if (!flagged && !silent)
            {
                Print("shortest_lead_us", _leadUs);
                Print("silent_window_us", _silentUs);
                Radio.Listen();
                Advance(Step.FirstBeacon);
            }
        }

        private void OnFrame()
        {
            Radio radio = Radio;
            RegisterBus registers = radio.Registers;
            if (Frame.Classify(radio.Frame, radio.FrameBytes, Settings.Pan, Counts) == FrameType.Beacon)
            {
                long networkTicks = Frame.ReadInt64(radio.Frame, BeaconFrame.TimeWord);
                long localInterval = Ticks.Difference(radio.RxStamp, _firstLocalStamp);

                // A primary that nobody answers starts a new epoch about once a second.
                if (_step == Step.FirstBeacon || radio.Frame[BeaconFrame.EpochWord] != _heldWord)
                {
                    _heldWord = radio.Frame[BeaconFrame.EpochWord];
                    _firstLocalStamp = radio.RxStamp;
                    _firstNetworkTicks = networkTicks;
                    Advance(Step.LaterBeacon);
                }
                else if (localInterval > 200 * Ticks.PerMillisecond)
                {
                    // Each is positive when the remote clock is the faster, if the driver's signs are right.
                    Print("rate_stamps_ppb", (int)((networkTicks - _firstNetworkTicks - localInterval) * 1e9f / localInterval));
                    Print("rate_coe_ppb", (int)((registers.Read(Register.CiaDiag0) << 19 >> 19) * 14.901f));
                    Print("rate_carrier_ppb", (int)((registers.Read(Register.DrxCarInt) << 11 >> 11) * (Settings.Channel == 9 ? 0.46566f : 0.57312f)));
                    Print("burst_read_agrees", registers.Read(Register.RxTime) == (int)radio.RxStamp ? 1 : 0);
                    Print("power_ratio_16", radio.ReadPowerRatio16());

                    // Two buffers, and a filter that refuses every frame of the network.
                    registers.Write8(Register.RdbDiag, 1);
                    registers.Write16(Register.FfCfg, 0x0001);
                    registers.Modify8(Register.SysCfg, 0xF7, 0x01);
                    Advance(Step.Filtered);
                }
            }

            radio.Listen();
        }

        private void OnProbeEvent(int events)
        {
            RegisterBus registers = Radio.Registers;
            switch (_step)
            {
                case Step.Filtered:
                    PrintHex("state_after_filtered", registers.Read(Register.SysState));
                    Radio.Abort();
                    registers.Modify8(Register.SysCfg, 0xFE, 0);
                    break;
                case Step.FirstBuffer:
                    PrintHex("buffers_after_refused_and_good", registers.Read(Register.RdbStatus) & 0xFF);
                    Print("stamp_register_agrees", registers.Read(Register.RxTime) == registers.Read(Register.Buffer0RxTime) ? 1 : 0);
                    _heldWord = registers.Read(Register.RxBuffer0);
                    Radio.Abort();
                    PrintHex("buffers_after_abort", registers.Read(Register.RdbStatus) & 0xFF);
                    break;
                case Step.SecondBuffer:
                    PrintHex("buffers_after_second", registers.Read(Register.RdbStatus) & 0xFF);
                    break;
                default:
                    Print("overrun_flagged", (events & Dw3000.Status.Overrun) != 0 ? 1 : 0);
                    Print("held_frame_intact", registers.Read(Register.RxBuffer0) == _heldWord ? 1 : 0);
                    Advance(Step.Done);
                    return;
            }

            ListenWithoutAbort();
            Advance(_step + 1);
        }

        /// <summary>What an abort does to the buffers is one of the questions, so the driver's own way would spoil the others.</summary>
        private void ListenWithoutAbort()
        {
            Radio.Registers.Write32(Register.SysStatus, -1);
            Radio.Registers.Command(FastCommand.Rx);
        }

        private void Advance(Step step)
        {
            _step = step;
            _deadlineUs = Board.GetMicroseconds() + PatienceUs;
        }

        private void Print(string name, int value) => Status.Message(name + "=" + value);

        private void PrintHex(string name, int value) => Status.Message(name + "=" + value.ToString("X8"));
    }
}
