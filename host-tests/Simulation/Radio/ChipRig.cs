using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;

namespace Twlas.Tests.Simulation.Radio;

/// <summary>Chips on one air and one clock, driven by hand without the driver.</summary>
internal sealed class ChipRig
{
    private int _count;

    public ChipRig(double noiseMetres = 0, params ILinkDisturbance[] disturbances) =>
        Air = new Air(new Propagation(noiseMetres, rangeMetres: 100, disturbances, new Dice(1)), [], [], new Dice(2));

    public Air Air { get; }

    public long NowTicks { get; private set; }

    public void Wait(double microseconds) => NowTicks += TrueTime.FromMicroseconds(microseconds);

    /// <summary>A chip that has just been given power.</summary>
    public ChipHost Add(double xMetres = 0, ChipOptions? options = null, double ppm = 0)
    {
        Antenna antenna = new(_count, ++_count, Trajectory.Fixed(new Vector3D(xMetres, 0, 0)));
        Chip chip = new(options ?? new ChipOptions(), new Crystal(ppm, 0, new Dice(3)), Air, antenna, new Dice(_count));
        chip.Restart(NowTicks);
        return new ChipHost(this, chip);
    }

    public ChipHost AddReady(double xMetres = 0, ChipOptions? options = null, double ppm = 0) => Add(xMetres, options, ppm).BringUp();
}

/// <summary>The SPI master of one chip. Transfers take no time.</summary>
internal sealed class ChipHost(ChipRig rig, Chip chip)
{
    public const long GoodFrame = 0x6F00;
    public const long Sent = 0xF0;
    public const long HpdWarn = 1 << 27;

    public Chip Chip { get; } = chip;

    public int ClockHertz { get; set; } = 7_000_000;

    public long Status => Read(0x00, 0x44, 6);

    public long State => Read(0x0F, 0x32, 1);

    public string Violations => string.Join('\n', Chip.Violations.All);

    /// <summary>Hexadecimal bytes out, hexadecimal bytes back.</summary>
    public string Send(string hex) => Convert.ToHexString(Transfer(Convert.FromHexString(hex.Replace(" ", ""))));

    public byte[] ReadBytes(int file, int offset, int length) => Transfer([.. Header(file, offset, 0x40), .. new byte[length]])[2..];

    public long Read(int file, int offset, int length) => BitConverter.ToInt64([.. ReadBytes(file, offset, length), .. new byte[8]]);

    public void Write(int file, int offset, int length, long value) => Transfer([.. Header(file, offset, 0xC0), .. BitConverter.GetBytes(value)[..length]]);

    public void Mask(int file, int offset, int length, long and, long or) =>
        Transfer([.. Header(file, offset, 0xC0, length == 4 ? 3 : length), .. BitConverter.GetBytes(and)[..length], .. BitConverter.GetBytes(or)[..length]]);

    public void Load(string frameHex = "41 88 79 CA DE 57 41 56 45 E0")
    {
        Send("A8" + frameHex);
        Mask(0x00, 0x24, 2, 0xFC00, (frameHex.Replace(" ", "").Length / 2) + 2);
    }

    /// <summary>Loads a frame, sends it at once and waits until it is over.</summary>
    public void Transmit(string frameHex = "41 88 79 CA DE 57 41 56 45 E0")
    {
        Load(frameHex);
        Send("83");
        rig.Wait(400);
    }

    /// <summary>Sets DX_TIME this far ahead of the counter.</summary>
    public void Aim(double microseconds)
    {
        Write(0x00, 0x44, 1, 0);
        Write(0x00, 0x2C, 4, Read(0x00, 0x1C, 4) + (long)(microseconds * 249.6));
    }

    public long Otp(int address)
    {
        Write(0x0B, 0x08, 2, 1);
        Write(0x0B, 0x04, 2, address);
        Write(0x0B, 0x08, 2, 2);
        return Read(0x0B, 0x10, 4);
    }

    /// <summary>The sequence that Qorvo's driver 08.02.02 puts on the bus, less the one step named.</summary>
    public ChipHost BringUp(int channel = 5, string without = "")
    {
        rig.Wait(2000);
        foreach ((string name, Action run) in Steps(channel == 9))
        {
            if (name != without)
            {
                run();
            }
        }

        return this;
    }

    public void Lock()
    {
        Write(0x11, 0x04, 2, 0x0200);
        Mask(0x09, 0x08, 4, 0xFFFFFFFF, 0x0100);
        Mask(0x11, 0x09, 1, 0xFF, 0x01);
        rig.Wait(1000);
    }

    private static byte[] Header(int file, int offset, int first, int mode = 0) => [(byte)(first + (2 * file) + (offset >> 6)), (byte)(((offset & 0x3F) << 2) + mode)];

    private byte[] Transfer(byte[] sent)
    {
        byte[] received = new byte[sent.Length];
        Chip.Transfer(sent, received, ClockHertz, rig.NowTicks);
        return received;
    }

    private (string Name, Action Run)[] Steps(bool nine) =>
    [
        ("trims", LoadTrims),
        ("crystal", () => Write(0x09, 0x14, 1, (Otp(0x1E) & 0x7F) is > 0 and long trim ? trim : 0x2E)),
        ("start code", () => Write(0x09, 0x04, 4, Otp(0x35))),
        ("configuration", () => Write(0x00, 0x10, 4, 0x188)),
        ("receiver set", () => Mask(0x0B, 0x08, 2, 0xE7FF, 0x1400)),
        ("pac", () => Mask(0x06, 0x00, 1, 0xFC, 0)),
        ("dtune3", () => Write(0x06, 0x0C, 4, 0xAF5F35CC)),
        ("codes", () => Write(0x01, 0x14, 4, nine ? 0x094B : 0x094A)),
        ("preamble", () => { Write(0x00, 0x29, 1, 0x0F); Mask(0x00, 0x24, 4, 0xFFFF0BFF, 0x0400); }),
        ("sfd timeout", () => Write(0x06, 0x02, 2, 0x81)),
        ("tx analogue", () => Write(0x07, 0x1C, 4, nine ? 0x1C010034 : 0x1C071134)),
        ("pll", () => Write(0x09, 0x00, 2, nine ? 0x0F3C : 0x1F3C)),
        ("pll regulator", () => Mask(0x07, 0x42, 1, 0xF0, nine ? (Otp(0x04) >> 16) & 0xFF : Math.Min((Read(0x07, 0x42, 1) & 0xF) + 3, 15))),
        ("load", () => Write(0x07, 0x51, 1, 0x14)),
        ("lock delay", () => Write(0x09, 0x08, 1, 0x81)),
        ("lock", Lock),
        ("gain table", () => LoadGainTable(nine)),
        ("threshold", () => Mask(0x03, 0x18, 2, 0x81FF, 0x6400)),
        ("dtune4", () => Mask(0x06, 0x10, 4, 0x00FFFFFF, 0x20000000)),
        ("tx default", () => Write(0x07, 0x18, 4, 0x040E0767)),
        ("regulators on", () => Mask(0x07, 0x48, 2, 0xFFFF, 0x0105)),
        ("settling", () => rig.Wait(21)),
        ("calibration", () => { Write(0x04, 0x0C, 4, 0x00020001); Mask(0x04, 0x0C, 1, 0xFF, 0x10); }),
        ("read-out", () => { Write(0x04, 0x0C, 1, 0); Write(0x04, 0x20, 1, 1); Mask(0x04, 0x0E, 1, 0xFF, 1); }),
        ("regulators off", () => Mask(0x07, 0x48, 2, 0xFEFA, 0)),
        ("power", () => Write(0x01, 0x0C, 4, nine ? 0xFEFEFEFE : 0xFDFDFDFD)),
        ("delays", () => { Write(0x0E, 0x00, 2, 0x4001); Write(0x01, 0x04, 2, 0x4001); }),
        ("diagnostics", () => Mask(0x0E, 0x00, 4, 0xFFEFFFFF, 0)),
        ("clear", () => Write(0x00, 0x44, 6, -1)),
    ];

    private void LoadTrims()
    {
        long bias = (Otp(0x0A) >> 16) & 0x1F;
        if (Otp(0x04) != 0 && Otp(0x05) != 0 && bias != 0)
        {
            Mask(0x0B, 0x08, 2, 0xFFFF, 0x0180);
            Mask(0x11, 0x1F, 2, 0xFFE0, bias);
        }
    }

    private void LoadGainTable(bool nine)
    {
        if (Otp(0x20) == 0x10000240)
        {
            Mask(0x0B, 0x08, 4, 0xFFFFDFFF, nine ? 0x2040 : 0x0040);
            return;
        }

        long[] table = nine ? [0x2A8FE, 0x2AC36, 0x2A5FE, 0x2AF3E, 0x2AF7D, 0x2AFB5, 0x2AFB5] : [0x1C0FD, 0x1C43E, 0x1C6BE, 0x1C77E, 0x1CF36, 0x1CFB5, 0x1CFF5];
        for (int i = 0; i < table.Length; i++)
        {
            Write(0x03, 0x38 + (4 * i), 4, table[i]);
        }

        Write(0x03, 0x1C, 4, 0x10000240);
        Write(0x03, 0x20, 4, 0x1B6DA489);
    }
}
