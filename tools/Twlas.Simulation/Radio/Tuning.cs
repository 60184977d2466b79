using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>
/// The analogue side: the one-time memory, the calibrations, and the verdict on whether the host
/// has done everything that the vendor's bring-up does. Anything missing stops the PLL or the radio.
/// </summary>
internal sealed class Tuning(RegisterFile registers, ChipOptions options, Violations violations)
{
    private static readonly long[] GainTable5 = [0x1C0FD, 0x1C43E, 0x1C6BE, 0x1C77E, 0x1CF36, 0x1CFB5, 0x1CFF5];
    private static readonly long[] GainTable9 = [0x2A8FE, 0x2AC36, 0x2A5FE, 0x2AF3E, 0x2AF7D, 0x2AFB5, 0x2AFB5];
    private static readonly long RegulatorSettlingTicks = TrueTime.FromMicroseconds(20);

    private int _calibrationsToFail = options.FailingCalibrations;
    private long _regulatorsOnTicks;
    private bool _otpIsOpen;
    private bool _trimsAreLoaded;
    private bool _receiverSetIsLoaded;
    private bool _pllCalibrationIsStarted;
    private bool _receiverIsCalibrated;

    private bool HasTrims => options.Otp != OtpContents.Blank;

    private long[] GainTable => registers.IsChannel9 ? GainTable9 : GainTable5;

    /// <summary>Loses what neither a reset nor sleep keeps.</summary>
    public void Forget()
    {
        _otpIsOpen = _trimsAreLoaded = _receiverSetIsLoaded = _pllCalibrationIsStarted = _receiverIsCalibrated = false;
        registers.Write(Reg.LdoTune, 4, 0x8888_8888);
        registers.Write(Reg.LdoRload, 1, 0);
        registers.Write(Reg.RfTxCtrl0, 2, 0);
        registers.Bytes(Reg.DgcCfg0, 8).Clear();
        registers.Bytes(Reg.DgcTable, 28).Clear();
    }

    public void OnOtpControl(long trueTicks)
    {
        const long Manual = 1 << 0, Fetch = 1 << 1, Programming = 0xC;
        const long LoadGainTable = 1 << 6, LoadRegulators = 1 << 7, LoadBias = 1 << 8, LoadReceiverSet = 1 << 10;
        long control = registers.Read(Reg.OtpCfg, 2);
        if ((control & Programming) != 0)
        {
            violations.Add("an OTP programming bit of 0B:08 was set", trueTicks);
        }

        if ((control & Fetch) != 0 && _otpIsOpen)
        {
            registers.Write(Reg.OtpData, 4, options.OtpWord(registers.Read(Reg.OtpAddress, 2)));
        }

        _otpIsOpen = (control & Manual) != 0;
        if ((control & LoadRegulators) != 0)
        {
            registers.Write(Reg.LdoTune, 4, options.OtpWord(0x04));
            _trimsAreLoaded = (control & LoadBias) != 0;
        }

        if ((control & LoadReceiverSet) != 0)
        {
            _receiverSetIsLoaded = ((control >> 11) & 3) == 2;
        }

        if ((control & LoadGainTable) != 0 && options.Otp == OtpContents.TrimsAndGainTable)
        {
            long[] table = (control & (1 << 13)) != 0 ? GainTable9 : GainTable5;
            for (int i = 0; i < table.Length; i++)
            {
                registers.Write(Reg.DgcTable + (4 * i), 4, table[i]);
            }

            registers.Write(Reg.DgcCfg0, 4, 0x1000_0240);
            registers.Write(Reg.DgcCfg1, 4, 0x1B6D_A489);
        }

        registers.Clear(Reg.OtpCfg, Fetch | LoadGainTable | LoadRegulators | LoadBias | LoadReceiverSet);
    }

    public void OnPllCalibration()
    {
        _pllCalibrationIsStarted |= registers.HasAny(Reg.PllCal, 0x100);
        registers.Clear(Reg.PllCal, 0x100);
    }

    public void OnRegulatorControl(long trueTicks) => _regulatorsOnTicks = trueTicks;

    public void OnReceiverCalibration(long trueTicks, bool pllIsLocked)
    {
        if (!registers.HasAny(Reg.RxCal, 0x10))
        {
            return;
        }

        bool isPrepared = pllIsLocked && (registers.Read(Reg.RxCal, 4) & 0xE_0003) == 0x2_0001
            && (registers.Read(Reg.LdoCtrl, 2) & 0x105) == 0x105 && trueTicks - _regulatorsOnTicks >= RegulatorSettlingTicks;
        if (!isPrepared)
        {
            violations.Add("receiver calibration needs a locked PLL, 00020001 in 04:0C and its regulators on for 20 us", trueTicks);
        }

        _receiverIsCalibrated = isPrepared && _calibrationsToFail-- <= 0;
        registers.Write(Reg.RxCalResultI, 4, _receiverIsCalibrated ? 0x0012_3A41 : 0x1FFF_FFFF);
        registers.Write(Reg.RxCalResultQ, 4, 0x0011_F9C7);
        registers.Write(Reg.RxCalStatus, 1, 1);
        registers.Clear(Reg.RxCal, 0x10);
    }

    /// <summary>Tries to lock the PLL with the present settings.</summary>
    public bool TryLock(long trueTicks)
    {
        long setting = registers.Read(Reg.PllCfg, 2) - (registers.IsChannel9 ? 0x0F00 : 0x1F00);
        bool isFallback = setting == 0x39 && registers.HasAny(Reg.PllCal, 1 << 19);
        string? fault =
            setting != 0x3C && !isFallback ? "PLL_CFG (09:00) does not suit the channel"
            : registers.Read(Reg.LdoRload, 1) != 0x14 ? "LDO_RLOAD (07:51) is not 14"
            : (registers.Read(Reg.PllCal, 1) & 0xFD) != 0x81 ? "the lock delay (09:08) is not 81"
            : registers.Read(Reg.ClkCtrl, 2) != 0x0200 ? "the clocks (11:04) are not automatic"
            : !_pllCalibrationIsStarted ? "its calibration (09:08 bit 8) was not started"
            : HasTrims && registers.Read(Reg.PllCoarseCode, 4) != options.OtpWord(0x35) ? "its start code (09:04) is not the one in OTP"
            : null;
        if (fault is not null)
        {
            violations.Add("the PLL cannot lock: " + fault, trueTicks);
        }

        _pllCalibrationIsStarted = false;
        return fault is null && (isFallback || !options.PllNeedsFallback);
    }

    /// <summary>Why nothing usable would leave the antenna, or null.</summary>
    public string? TransmitFault() => CommonFault() ?? (
        (registers.Read(Reg.RfTxCtrl0, 4) & 0xFF00_FFFF) != 0x0400_0767 ? "07:18 is not 040E0767"
        : registers.Read(Reg.RfTxCtrl1, 1) != 0x0E ? "RF_TX_CTRL_1 (07:1A) is not 0E"
        : registers.Read(Reg.RfTxCtrl2, 4) != (registers.IsChannel9 ? 0x1C01_0034 : 0x1C07_1134) ? "07:1C does not suit the channel"
        : registers.Read(Reg.TxPower, 4) == 0 ? "TX_POWER (01:0C) was not set"
        : registers.IsChannel9 && (registers.Read(Reg.TxPower, 1) & 3) == 3 ? "coarse power 3 is not allowed on channel 9"
        : !HasProfilePreamble() ? "TX_FCTRL does not give a 128-symbol preamble"
        : !registers.HasAny(Reg.TxFctrl, 1 << 10) ? "TX_FCTRL does not select 6.8 Mb/s"
        : registers.HasAny(Reg.TxFctrl, 0x3FF_0000) ? "the buffer offset in TX_FCTRL is not 0"
        : null);

    /// <summary>Why the receiver would decode nothing, or null.</summary>
    public string? ReceiveFault() => CommonFault() ?? (
        !_receiverSetIsLoaded ? "the short-preamble receiver set was not loaded (0B:08)"
        : registers.HasAny(Reg.Dtune0, 3) ? "the PAC size (06:00) is not 8"
        : registers.Read(Reg.Dtune3, 4) is not (0xAF5F35CC or 0xAF5F584C) ? "DTUNE3 (06:0C) was overwritten"
        : registers.Read(Reg.RxSfdToc, 2) < 129 ? "RX_SFD_TOC (06:02) is shorter than the preamble"
        : !HasGainTable() ? "the gain table (03:1C, 03:20, 03:38) does not suit the channel"
        : (registers.Read(Reg.DgcCfg, 2) & 0x7E01) != 0x6401 ? "the gain threshold (03:18) is not 32 with bit 0 kept"
        : registers.Read(Reg.Dtune4, 4) != 0x2000_A5C3 ? "DTUNE4 (06:10) needs 20 in its top byte and the rest kept"
        : !_receiverIsCalibrated ? "the receiver calibration has not succeeded"
        : (registers.Read(Reg.RxCal, 4) & 0x1_0003) != 0x1_0000 ? "the calibration mode (04:0C) was not left with read-out enabled"
        : (registers.Read(Reg.LdoCtrl, 2) & 0x105) != 0 ? "the calibration regulators (07:48) were left on"
        : null);

    private string? CommonFault() =>
        HasTrims && (!_trimsAreLoaded || (registers.Read(Reg.BiasCtrl, 1) & 0x1F) != options.OtpWord(0x0A) >> 16) ? "the regulator and bias trims were not loaded from OTP"
        : registers.Read(Reg.XtalTrim, 1) != (HasTrims ? options.OtpWord(0x1E) : 0x2E) ? "the crystal trim (09:14) is neither the OTP's nor, without one, 2E"
        : (registers.Read(Reg.LdoTunePll, 1) & 0xF) != ExpectedPllRegulator() ? "the PLL regulator (07:42) was not adjusted exactly once"
        : (registers.Read(Reg.ChanCtrl, 2) & 0x1FFE) != 0x094A ? "CHAN_CTRL (01:14) does not select code 9 and the 8-symbol Decawave SFD"
        : (registers.Read(Reg.PllCfg, 2) & 0x1000) == 0 != registers.IsChannel9 ? "the channel was changed with the PLL locked"
        : registers.HasAny(Reg.SysCfg, SysCfg.NotModelled) ? "SYS_CFG (00:10) selects a mode outside the modelled profile"
        : null;

    private long ExpectedPllRegulator()
    {
        long fromOtp = (options.OtpWord(0x04) >> 16) & 0xF;
        return registers.IsChannel9 ? fromOtp : (HasTrims ? fromOtp : 8) + 3;
    }

    private bool HasProfilePreamble()
    {
        long fine = registers.Read(Reg.FinePlen, 1);
        return fine == 0 ? ((registers.Read(Reg.TxFctrl, 2) >> 12) & 0xF) == 5 : 8 * (fine + 1) == 128;
    }

    private bool HasGainTable()
    {
        long[] table = GainTable;
        for (int i = 0; i < table.Length; i++)
        {
            if (registers.Read(Reg.DgcTable + (4 * i), 4) != table[i])
            {
                return false;
            }
        }

        return registers.Read(Reg.DgcCfg0, 4) == 0x1000_0240 && registers.Read(Reg.DgcCfg1, 4) == 0x1B6D_A489;
    }
}
