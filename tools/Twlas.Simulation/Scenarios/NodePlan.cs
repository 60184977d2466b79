using Twlas.Esp32.Host;
using Twlas.Settings;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;

namespace Twlas.Simulation.Scenarios;

/// <summary>Which of the ESP32's pins really lead to the radio.</summary>
internal sealed record Wiring(SpiPins Spi, int Reset)
{
    public static Wiring Makerfabs { get; } = new(new SpiPins(Sck: 18, Miso: 19, Mosi: 23, ChipSelect: 4), Reset: 27);
}

/// <summary>One board of a scenario. Whatever is left null is drawn from the seed.</summary>
internal sealed record NodePlan(int Id, NodeRole Role, Trajectory Path)
{
    /// <summary>Lines added to its settings file; each replaces an earlier line with the same key.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    /// <summary>A whole settings file, in place of the role, the id and the primary's list of anchors.</summary>
    public string? SettingsFile { get; init; }

    /// <summary>A primary is told of, and a tag is scored against, only the anchors with the same number here.</summary>
    public int Site { get; init; }

    public double StartSeconds { get; init; }

    /// <summary>Multiplies the scenario's.</summary>
    public double CpuScale { get; init; } = 1;

    /// <summary>How much longer ranges to this node read with the default antenna delay.</summary>
    public double AntennaDelayErrorMetres { get; init; }

    /// <summary>How much longer the path between this anchor and the primary is than their positions say.</summary>
    public double SyncErrorMetres { get; init; }

    public double? CrystalPpm { get; init; }

    /// <summary>In the unit of <see cref="Crystal.QuietWander"/>.</summary>
    public double? CrystalWander { get; init; }

    /// <summary>What the board's timer reads at its first boot.</summary>
    public long TimerStartUs { get; init; }

    /// <summary>The application feeds in the true velocity with this noise per axis. Mode 1 always gets a sensor.</summary>
    public double? VelocitySensorNoiseMps { get; init; }

    /// <summary>Alters the chip that was drawn.</summary>
    public Func<ChipOptions, ChipOptions>? Chip { get; init; }

    /// <summary>Null wires the radio to whichever pins the firmware uses.</summary>
    public Wiring? Wiring { get; init; }

    /// <summary>Runs in place of the board's firmware: called at each boot, it returns one pass of its loop.</summary>
    public Func<IHostHardware, Action>? Program { get; init; }

    public bool IsAnchor => Role is NodeRole.Anchor or NodeRole.Primary;

    public bool IsLocated => Role is NodeRole.Tag or NodeRole.Listener;

    public static NodePlan At(int id, NodeRole role, double xMetres, double yMetres, double zMetres) =>
        new(id, role, Trajectory.Fixed(new Vector3D(xMetres, yMetres, zMetres)));

    public NodePlan WithSettings(params IEnumerable<string> lines) => this with { Settings = [.. Settings, .. lines] };
}
