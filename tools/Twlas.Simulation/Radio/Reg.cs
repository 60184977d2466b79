namespace Twlas.Simulation.Radio;

/// <summary>
/// Register addresses as one number: the file in the top bits, the offset in the low twelve, so
/// that 0x0F_030 reads as file 0F, offset 30. They are deliberately not shared with the driver.
/// </summary>
internal static class Reg
{
    public const int FileShift = 12;
    public const int FileLength = 1024;

    public const int DevId = 0x00_000;
    public const int ShortAddress = 0x00_00C;
    public const int PanId = 0x00_00E;
    public const int SysCfg = 0x00_010;
    public const int FfCfg = 0x00_014;
    public const int SysTime = 0x00_01C;
    public const int TxFctrl = 0x00_024;
    public const int FinePlen = 0x00_029;
    public const int DxTime = 0x00_02C;
    public const int DrefTime = 0x00_030;
    public const int RxFwto = 0x00_034;
    public const int SysEnable = 0x00_03C;
    public const int SysStatus = 0x00_044;
    public const int RxFinfo = 0x00_04C;
    public const int RxTime = 0x00_064;
    public const int RxRawTime = 0x00_070;
    public const int TxTime = 0x00_074;
    public const int TxRawTime = 0x01_000;
    public const int TxAntd = 0x01_004;
    public const int AckRespT = 0x01_008;
    public const int TxPower = 0x01_00C;
    public const int ChanCtrl = 0x01_014;
    public const int RdbStatus = 0x01_024;
    public const int RdbDiag = 0x01_028;
    public const int DgcCfg = 0x03_018;
    public const int DgcCfg0 = 0x03_01C;
    public const int DgcCfg1 = 0x03_020;
    public const int DgcTable = 0x03_038;
    public const int DgcDbg = 0x03_060;
    public const int RxCal = 0x04_00C;
    public const int RxCalResultI = 0x04_014;
    public const int RxCalResultQ = 0x04_01C;
    public const int RxCalStatus = 0x04_020;
    public const int Dtune0 = 0x06_000;
    public const int RxSfdToc = 0x06_002;
    public const int PreToc = 0x06_004;
    public const int Dtune3 = 0x06_00C;
    public const int Dtune4 = 0x06_010;
    public const int DrxCarInt = 0x06_029;
    public const int RfTxCtrl0 = 0x07_018;
    public const int RfTxCtrl1 = 0x07_01A;
    public const int RfTxCtrl2 = 0x07_01C;
    public const int LdoTune = 0x07_040;
    public const int LdoTunePll = 0x07_042;
    public const int LdoCtrl = 0x07_048;
    public const int LdoRload = 0x07_051;
    public const int SarCtrl = 0x08_000;
    public const int SarStatus = 0x08_004;
    public const int SarReading = 0x08_008;
    public const int PllCfg = 0x09_000;
    public const int PllCoarseCode = 0x09_004;
    public const int PllCal = 0x09_008;
    public const int XtalTrim = 0x09_014;
    public const int AonOnWake = 0x0A_000;
    public const int AonCtrl = 0x0A_004;
    public const int AonCfg = 0x0A_014;
    public const int OtpAddress = 0x0B_004;
    public const int OtpCfg = 0x0B_008;
    public const int OtpData = 0x0B_010;
    public const int CiaDiag0 = 0x0C_020;
    public const int IpDiag0 = 0x0C_028;
    public const int IpDiag1 = 0x0C_02C;
    public const int IpDiag2 = 0x0C_030;
    public const int IpDiag8 = 0x0C_048;
    public const int IpDiag12 = 0x0C_058;
    public const int CiaConf = 0x0E_000;
    public const int SysState = 0x0F_030;
    public const int SoftReset = 0x11_000;
    public const int ClkCtrl = 0x11_004;
    public const int SeqCtrl = 0x11_008;
    public const int BiasCtrl = 0x11_01F;
    public const int RxBuffer0 = 0x12_000;
    public const int RxBuffer1 = 0x13_000;
    public const int TxBuffer = 0x14_000;
    public const int ResultSet0 = 0x18_000;
    public const int ResultSet1 = 0x18_0E8;
    public const int PointerAFile = 0x1F_004;
    public const int PointerBFile = 0x1F_00C;

    public static string Name(int address) => $"{address >> FileShift:X2}:{address & 0xFFF:X2}";
}

/// <summary>Bits of SYS_STATUS.</summary>
internal static class Status
{
    public const long Irq = 1L << 0;
    public const long CpLock = 1L << 1;
    public const long TxFrb = 1L << 4;
    public const long TxDone = 0xF0;
    public const long RxPrd = 1L << 8;
    public const long RxSfdd = 1L << 9;
    public const long CiaDone = 1L << 10;
    public const long RxPhd = 1L << 11;
    public const long RxPhe = 1L << 12;
    public const long RxFr = 1L << 13;
    public const long RxFcg = 1L << 14;
    public const long RxFce = 1L << 15;
    public const long RxFsl = 1L << 16;
    public const long RxFto = 1L << 17;
    public const long RxOvrr = 1L << 20;
    public const long RxPto = 1L << 21;
    public const long SpiReady = 1L << 23;
    public const long RcInit = 1L << 24;
    public const long RxSto = 1L << 26;
    public const long HpdWarn = 1L << 27;
    public const long Arfe = 1L << 29;
    public const long CmdErr = 1L << 40;

    /// <summary>SPICRCE and PLL_HILO, which have been seen set on a healthy chip.</summary>
    public const long Harmless = (1L << 2) | (1L << 25);

    /// <summary>What TXRXOFF clears: bits 3 to 18, 20, 21 and 26 to 29.</summary>
    public const long RadioEvents = 0x3C37_FFF8;
}

/// <summary>Bits of SYS_CFG.</summary>
internal static class SysCfg
{
    public const long FrameFilter = 1 << 0;
    public const long NoFcsOnTransmit = 1 << 1;
    public const long SingleBuffer = 1 << 3;
    public const long IpatovAnalysis = 1 << 7;
    public const long FrameTimeout = 1 << 9;
    public const long AutoRestart = 1 << 10;

    /// <summary>Long frames, a fast header, SPI CRC, automatic acknowledgement, STS, PDoA and FAST_AAT.</summary>
    public const long NotModelled = 0x7_B870;
}
