using Twlas.Settings;

namespace Twlas.Dw3000
{
    /// <summary>
    /// The register writes that take a DW3000 from reset to a calibrated receiver. Most values are the
    /// vendor's and have no published meaning; the order matters. <see cref="BringUp"/> waits between the groups.
    /// The profile is fixed: 6.8 Mb/s, a 128-symbol preamble, PAC 8, code 9, Decawave's 8-symbol SFD, the
    /// standard PHR and no STS.
    /// </summary>
    internal sealed class Tuning
    {
        /// <summary>A healthy receiver reports a timeout after this long, in units of 1.0256 us: 0.4 s.</summary>
        private const int FrameWaitUnits = 390_000;
        private const int DefaultCrystalTrim = 0x2E;
        private const int TxAnalogueDefault = 0x040E0767;
        private const int CalibrationFailed = 0x1FFFFFFF;

        public readonly FactoryTrim Trim = new();

        private readonly RegisterBus _registers;
        private readonly NodeSettings _settings;
        private readonly bool _channel9;
        private int _savedRegulators;

        public Tuning(RegisterBus registers, NodeSettings settings)
        {
            _registers = registers;
            _settings = settings;
            _channel9 = settings.Channel == 9;
        }

        public void ApplyTrim()
        {
            RegisterBus r = _registers;
            if (Trim.HasRegulatorTrim)
            {
                r.Modify16(Register.OtpCfg, 0xFFFF, 0x0180);
                r.Modify16(Register.BiasCtrl, 0xFFE0, Trim.Bias);
            }

            r.Write8(Register.Xtal, Trim.Crystal != 0 ? Trim.Crystal : DefaultCrystalTrim);
            if (Trim.PllStartCode != 0)
            {
                r.Write32(Register.PllCoarseCode, Trim.PllStartCode);
            }

            r.Write32(Register.TxCtrlLow, TxAnalogueDefault);
        }

        public void SelectProfile()
        {
            RegisterBus r = _registers;

            // Written outright, as the reset value is disputed: one buffer, preamble CIA, frame timeout on.
            r.Write32(Register.SysCfg, 0x0388);
            r.Modify32(Register.StsConf1, 0x3FFFFF00, 0x94);
            r.Modify16(Register.OtpCfg, 0xE7FF, 0x1400);
            r.Modify8(Register.Dtune0, 0xFC, 0);
            r.Write8(Register.StsCfg, 0x07);
            r.Write32(Register.Dtune3, unchecked((int)0xAF5F35CC));
            r.Write8(Register.FinePlen, 0);
            r.Modify32(Register.TxFctrl, ~0xF400, 0x5400);
            r.Write16(Register.RxSfdToc, 129);
        }

        public void SelectChannel()
        {
            RegisterBus r = _registers;
            r.Write32(Register.ChanCtrl, _channel9 ? 0x094B : 0x094A);
            r.Write32(Register.RfTxCtrl2, _channel9 ? 0x1C010034 : 0x1C071134);
            r.Write16(Register.PllCfg, _channel9 ? 0x0F3C : 0x1F3C);
            int regulator = _channel9 ? Trim.Channel9Regulator : (r.Read(Register.LdoTunePll) & 0x0F) + 3;
            r.Modify8(Register.LdoTunePll, 0xF0, regulator < 15 ? regulator : 15);
            r.Write8(Register.LdoRload, 0x14);
            r.Write8(Register.RfTxCtrl1, 0x0E);
            r.Write8(Register.PllCal, 0x81);
        }

        public void StartPll()
        {
            RegisterBus r = _registers;
            r.Write8(Register.SysStatus, Status.PllLocked);
            r.Write16(Register.ClkCtrl, 0x0200);
            r.Modify32(Register.PllCal, -1, 0x0100);
            r.Modify8(Register.SeqCtrlByte1, 0xFF, 0x01);
        }

        /// <summary>For a PLL that did not lock: back to the RC clock, and the vendor's second loop setting.</summary>
        public void SelectFallbackPll()
        {
            RegisterBus r = _registers;
            r.Modify8(Register.ClkCtrl, 0xFF, 0x03);
            r.Modify32(Register.SeqCtrl, ~(1 << 8), 1 << 23);
            r.Modify32(Register.SeqCtrl, ~(1 << 23), 0);
            r.Write16(Register.ClkCtrl, 0x0200);
            r.Write16(Register.PllCfg, _channel9 ? 0x0F39 : 0x1F39);
            r.Modify32(Register.PllCal, -1, 1 << 19);
        }

        /// <summary>Ends by switching on the regulators that calibration needs; they take 20 us.</summary>
        public void PrepareReceiver()
        {
            RegisterBus r = _registers;
            if (Trim.HasGainTable)
            {
                r.Modify32(Register.OtpCfg, ~0x2000, _channel9 ? 0x2040 : 0x0040);
            }
            else
            {
                WriteGainTable();
            }

            r.Modify16(Register.DgcCfg, 0x81FF, 0x6400);
            r.Modify32(Register.Dtune4, 0x00FFFFFF, 0x20000000);
            r.Write32(Register.TxCtrlLow, TxAnalogueDefault);
            _savedRegulators = r.Read(Register.LdoCtrl) & 0xFFFF;
            r.Modify16(Register.LdoCtrl, 0xFFFF, 0x0105);
        }

        public void StartCalibration()
        {
            _registers.Write32(Register.RxCal, 0x00020001);
            _registers.Modify8(Register.RxCal, 0xFF, 0x10);
        }

        /// <summary>Returns whether the calibration succeeded.</summary>
        public bool FinishCalibration()
        {
            RegisterBus r = _registers;
            r.Write8(Register.RxCal, 0);
            r.Write8(Register.RxCalSts, 1);
            r.Modify8(Register.RxCalReadOut, 0xFF, 0x01);
            int inPhase = r.Read(Register.RxCalResI);
            int quadrature = r.Read(Register.RxCalResQ);
            r.Modify16(Register.LdoCtrl, _savedRegulators, 0);
            return inPhase != CalibrationFailed && quadrature != CalibrationFailed;
        }

        public void ApplyOptions()
        {
            RegisterBus r = _registers;
            int power = _settings.TxPower != 0 ? _settings.TxPower : _channel9 ? 0xFE : 0xFD;
            power |= power << 8;
            r.Write8(Register.RfTxCtrl2, 0x34);
            r.Write32(Register.TxPower, power | (power << 16));

            // Clearing MINDIAG, bit 20, makes the chip report the powers that signal quality needs.
            r.Modify32(Register.CiaConf, ~0x0010FFFF, _settings.AntennaDelayTicks);
            r.Write16(Register.TxAntd, _settings.AntennaDelayTicks);
            r.Write32(Register.RxFwto, FrameWaitUnits);

            // The driver polls, so the IRQ line stays low. With the boot flags cleared, seeing them again means a reset.
            r.Write32(Register.SysEnable, 0);
            r.Write32(Register.SysStatus, -1);
            r.Write16(Register.SysStatusHigh, 0xFFFF);
        }

        /// <summary>Deep sleep, which chip select ends. Nothing is restored: waking is a full bring-up.</summary>
        public void EnterDeepSleep()
        {
            RegisterBus r = _registers;
            r.Write16(Register.AonDigCfg, 0);
            r.Write8(Register.AonCfg, 0x09);
            r.Write8(Register.AonCtrl, 0);
            r.Write8(Register.AonCtrl, 2);
        }

        private void WriteGainTable()
        {
            WriteGain(0, 0x1C0FD, 0x2A8FE);
            WriteGain(1, 0x1C43E, 0x2AC36);
            WriteGain(2, 0x1C6BE, 0x2A5FE);
            WriteGain(3, 0x1C77E, 0x2AF3E);
            WriteGain(4, 0x1CF36, 0x2AF7D);
            WriteGain(5, 0x1CFB5, 0x2AFB5);
            WriteGain(6, 0x1CFF5, 0x2AFB5);
            _registers.Write32(Register.DgcCfg0, 0x10000240);
            _registers.Write32(Register.DgcCfg1, 0x1B6DA489);
        }

        private void WriteGain(int entry, int onChannel5, int onChannel9) =>
            _registers.Write32(Register.DgcLut0 + (4 * entry), _channel9 ? onChannel9 : onChannel5);
    }
}
