using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>What the factory left in a chip's one-time memory.</summary>
internal enum OtpContents
{
    Blank,

    /// <summary>Regulator, bias, crystal and PLL trims.</summary>
    Trims,
    TrimsAndGainTable,
}

/// <summary>How one DW3000 differs from the next, and the behaviour that its documents leave open.</summary>
internal sealed record ChipOptions
{
    public const int NominalAntennaDelayTicks = 16385;

    public long DeviceId { get; init; } = 0xDECA0302;

    public OtpContents Otp { get; init; } = OtpContents.Trims;

    /// <summary>The real delay between the timestamp logic and the antenna, each way.</summary>
    public int TrueAntennaDelayTicks { get; init; } = NominalAntennaDelayTicks;

    /// <summary>Where the 40-bit counter stands when the PLL first locks. Null, and every later lock, draws it.</summary>
    public long? CounterStartTicks { get; init; }

    /// <summary>The PLL locks only with the fallback settings.</summary>
    public bool PllNeedsFallback { get; init; }

    /// <summary>This many receiver calibrations fail before one succeeds.</summary>
    public int FailingCalibrations { get; init; }

    /// <summary>The sources disagree on bit 3 of SYS_CFG after a reset.</summary>
    public bool ResetsDoubleBuffered { get; init; }

    /// <summary>PLL_HILO and SPICRCE come up with every good frame.</summary>
    public bool RaisesHarmlessFlags { get; init; }

    /// <summary>Undocumented: whether the receiver stays on after filtering a frame out.</summary>
    public bool ListensOnAfterFiltering { get; init; }

    /// <summary>Disputed: the sign of both clock-offset registers. Normally positive means the remote is faster.</summary>
    public bool InvertsClockOffset { get; init; }

    /// <summary>Undocumented: whether TXRXOFF frees both receive buffers and returns to the first.</summary>
    public bool AbortResetsBuffers { get; init; }

    /// <summary>Undocumented: whether an overrun overwrites the older held frame, as on the DW1000.</summary>
    public bool OverrunDamagesFrames { get; init; }

    /// <summary>Any working chip a user might be sold.</summary>
    public static ChipOptions Draw(Dice dice) => new()
    {
        DeviceId = dice.Chance(0.25) ? 0xDECA0312 : 0xDECA0302,
        Otp = (OtpContents)dice.Below(3),
        ResetsDoubleBuffered = dice.Chance(0.5),
        RaisesHarmlessFlags = dice.Chance(0.5),
        ListensOnAfterFiltering = dice.Chance(0.5),
    };

    public long OtpWord(long address) => Otp == OtpContents.Blank ? 0 : address switch
    {
        0x04 => 0x6A07_5B69,
        0x05 => 0x1075_8697,
        0x08 => 0x0075_0000,
        0x09 => 0x83,
        0x0A => 0x0013_0000,
        0x1E => 0x29,
        0x1F => 0x01,
        0x20 when Otp == OtpContents.TrimsAndGainTable => 0x1000_0240,
        0x35 => 0x0000_0F7F,
        _ => 0,
    };
}
