using System.Buffers.Binary;

namespace Twlas.Simulation.Radio;

/// <summary>The chip's memory, little-endian, with no behaviour of its own.</summary>
internal sealed class RegisterFile
{
    // Eight spare bytes let any field be read as a long.
    private readonly byte[] _memory = new byte[(32 * Reg.FileLength) + 8];

    /// <summary>SYS_STATUS.</summary>
    public long Events
    {
        get => Read(Reg.SysStatus, 6);
        set => Write(Reg.SysStatus, 6, value);
    }

    public bool IsChannel9 => (Read(Reg.ChanCtrl, 1) & 1) != 0;

    public Span<byte> Bytes(int address, int length) => _memory.AsSpan(IndexOf(address), length);

    public long Read(int address, int length) => BinaryPrimitives.ReadInt64LittleEndian(Bytes(address, 8)) & MaskOf(length);

    public void Write(int address, int length, long value)
    {
        Span<byte> field = Bytes(address, 8);
        long mask = MaskOf(length);
        BinaryPrimitives.WriteInt64LittleEndian(field, (BinaryPrimitives.ReadInt64LittleEndian(field) & ~mask) | (value & mask));
    }

    public bool HasAny(int address, long bits) => (Read(address, 4) & bits) != 0;

    public void Clear(int address, long bits) => Write(address, 4, Read(address, 4) & ~bits);

    /// <summary>Known reset values, and unusable ones wherever the bring-up has to write.</summary>
    public void Reset(ChipOptions options)
    {
        Array.Clear(_memory);
        Write(Reg.DevId, 4, options.DeviceId);
        Write(Reg.ShortAddress, 4, 0xFFFF_FFFF);
        Write(Reg.SysCfg, 4, options.ResetsDoubleBuffered ? 0x180 : 0x188);
        Write(Reg.TxFctrl, 4, 0x1C0C);
        Write(Reg.SysEnable, 4, Status.SpiReady);
        Write(Reg.TxAntd, 2, 0x4015);
        Write(Reg.ChanCtrl, 2, 0x0318);
        Write(Reg.DgcCfg, 2, 0x70F5);
        Write(Reg.Dtune0, 2, 0x101D);
        Write(Reg.RxSfdToc, 2, 0x0041);
        Write(Reg.Dtune3, 4, 0xAF5F584C);
        Write(Reg.Dtune4, 4, 0x1400_A5C3);
        Write(Reg.LdoTune, 4, 0x8888_8888);
        Write(Reg.LdoCtrl, 2, 0x0800);
        Write(Reg.PllCal, 4, 0x31);
        Write(Reg.CiaConf, 4, 0x0011_4015);
        Write(Reg.SoftReset, 2, 0x01FF);
        Write(Reg.BiasCtrl, 2, 0x0860);
    }

    private static int IndexOf(int address) => ((address >> Reg.FileShift) * Reg.FileLength) + (address & 0xFFF);

    private static long MaskOf(int length) => (1L << (8 * length)) - 1;
}
