using System.Text;
using Twlas.Esp32.Host;
using Twlas.Estimation;
using Twlas.Metering;
using Twlas.Nodes;
using Twlas.Settings;
using Twlas.Simulation.Faults;
using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Radio;
using Twlas.Simulation.Scenarios;

namespace Twlas.Simulation.Engine;

/// <summary>One board: its firmware, its radio, its crystals and what it has written.</summary>
internal sealed class SimulatedNode
{
    private const double DefaultSensorNoiseMps = 0.1;
    private static readonly long SensorPeriodTicks = TrueTime.FromSeconds(0.02);

    private readonly IHostHardware _hardwareAsSeen;
    private readonly StringBuilder _console = new();
    private readonly List<byte> _uart = [];
    private readonly double? _sensorNoiseMps;
    private readonly Dice _sensorDice;
    private Action? _pass;
    private long _nextSensorTicks;
    private Exception? _earlierFailure;

    public SimulatedNode(Scenario scenario, int index, Air air, RunOptions options, Dice dice)
    {
        Plan = scenario.Nodes[index];
        SettingsFile = scenario.SettingsFileOf(Plan);
        Settings = SettingsParser.Parse(SettingsFile, out _);
        Fault[] faults = [.. scenario.Faults.Where(fault => fault.Concerns(Plan.Id))];
        Antenna = new Antenna(index, Plan.Id, PathOf(Plan, [.. faults.OfType<Moved>()]));
        Chip = new Chip(DrawChip(Plan, dice.Fork("variant")), DrawCrystal(Plan, [.. faults.OfType<CrystalWarming>()], dice.Fork("crystal")), air, Antenna, dice.Fork("chip"));
        Clock = new CpuClock(scenario.CpuScale * Plan.CpuScale);
        Hardware = new SimulatedHardware(Chip, Clock, Plan.Wiring, Encoding.UTF8.GetBytes(SettingsFile), faults, dice.Fork("board"))
        {
            // Boards that share a switch still do not start on the same microsecond.
            BootTicks = TrueTime.FromSeconds(Plan.StartSeconds + dice.Between(0, 0.05)),
        };
        _hardwareAsSeen = options.Decorate?.Invoke(Plan.Id, Hardware) ?? Hardware;
        _sensorNoiseMps = Plan.VelocitySensorNoiseMps ?? (Settings?.Estimator.Kind == EstimatorKind.Mode1 ? DefaultSensorNoiseMps : null);
        _sensorDice = dice.Fork("sensor");
        if (options.KeepsOutput)
        {
            Hardware.ConsoleWritten += text => _console.Append(text);
            Hardware.UartWritten += bytes => _uart.AddRange(bytes);
        }
    }

    public NodePlan Plan { get; }

    public int Id => Plan.Id;

    public string SettingsFile { get; }

    /// <summary>The file as the firmware will read it; null if it will refuse it.</summary>
    public NodeSettings? Settings { get; }

    public Antenna Antenna { get; }

    public Chip Chip { get; }

    public CpuClock Clock { get; }

    public SimulatedHardware Hardware { get; }

    /// <summary>Null while there is no power, and for a custom program.</summary>
    public HostedBoard? Board { get; private set; }

    /// <summary>The firmware's node, once it has started.</summary>
    public Node? Node => Board?.Node;

    public Fix? Fix => Node?.Fix;

    public Counters? Counters => Node?.Counters;

    /// <summary>The latest exception that the firmware caught and restarted for.</summary>
    public Exception? LastFailure => Board?.LastFailure ?? _earlierFailure;

    /// <summary>How often it has been given power.</summary>
    public int PowerUps { get; private set; }

    public string ConsoleText => _console.ToString();

    /// <summary>What it wrote to the port that carries its fixes: the UART if its settings say so, otherwise the console.</summary>
    public byte[] SerialBytes => Settings?.OutputOnUart == true ? [.. _uart] : Encoding.UTF8.GetBytes(ConsoleText);

    /// <summary>When it next runs.</summary>
    public long DueTicks => Hardware.IsPowered ? Clock.NowTicks : Math.Max(Clock.NowTicks, Hardware.BootTicks);

    /// <summary>Calls back with each write to the port that carries its fixes.</summary>
    public void ObserveSerial(BytesObserver observer)
    {
        if (Settings?.OutputOnUart == true)
        {
            Hardware.UartWritten += observer;
        }
        else
        {
            Hardware.ConsoleWritten += text => observer(Encoding.UTF8.GetBytes(text));
        }
    }

    /// <summary>One pass of the firmware's loop, or of <paramref name="instead"/>.</summary>
    public void Step(Action<IHostHardware>? instead = null)
    {
        if (!Hardware.IsPowered && !TryPowerOn())
        {
            return;
        }

        Tally outer = Meter.Current;
        Meter.Current = Clock.Tally;
        Clock.BeginPass();
        try
        {
            if (instead is not null)
            {
                instead(_hardwareAsSeen);
            }
            else
            {
                FeedVelocity();
                (_pass ??= Boot())();
            }

            Hardware.CatchUp();
        }
        finally
        {
            Clock.EndPass();
            Meter.Current = outer;
        }

        if (!Hardware.IsPowered)
        {
            _earlierFailure = LastFailure;
            Board = null;
            _pass = null;
        }
    }

    private static Trajectory PathOf(NodePlan plan, Moved[] moves) => moves.Length == 0
        ? plan.Path
        : new Trajectory(seconds => moves.Aggregate(plan.Path.PositionAt(seconds), (position, move) => move.IsActiveAt(seconds) ? position + move.Offset : position));

    private static ChipOptions DrawChip(NodePlan plan, Dice dice)
    {
        ChipOptions drawn = ChipOptions.Draw(dice) with
        {
            TrueAntennaDelayTicks = ChipOptions.NominalAntennaDelayTicks + (int)Math.Round(plan.AntennaDelayErrorMetres * TrueTime.TicksPerMetre),
        };
        return plan.Chip?.Invoke(drawn) ?? drawn;
    }

    private static Crystal DrawCrystal(NodePlan plan, CrystalWarming[] warmings, Dice dice)
    {
        // Wander takes up the rest of the 20 ppm.
        double ppm = dice.Between(-19.5, 19.5);
        double wander = dice.LogUniform(Crystal.QuietWander, Crystal.RestlessWander);
        return new Crystal(plan.CrystalPpm ?? ppm, plan.CrystalWander ?? wander, dice, warmings.Length == 0 ? null : seconds => warmings.Sum(warming => warming.PpmAt(seconds)));
    }

    private bool TryPowerOn()
    {
        // A further cut may fall due before the power is back.
        Clock.SkipTo(Hardware.BootTicks);
        Hardware.CatchUp();
        if (Hardware.BootTicks > Clock.NowTicks)
        {
            return false;
        }

        Hardware.PowerOn(PowerUps++ == 0 ? Plan.TimerStartUs : 0);
        return true;
    }

    private Action Boot()
    {
        if (Plan.Program is not null)
        {
            return Plan.Program(_hardwareAsSeen);
        }

        Board = new HostedBoard(_hardwareAsSeen);
        return Board.Step;
    }

    private void FeedVelocity()
    {
        if (_sensorNoiseMps is double noiseMps && Clock.NowTicks >= _nextSensorTicks)
        {
            _nextSensorTicks = Clock.NowTicks + SensorPeriodTicks;
            Vector3D noise = new Vector3D(_sensorDice.Gaussian(), _sensorDice.Gaussian(), _sensorDice.Gaussian()) * noiseMps;
            Vector3D velocity = Plan.Path.VelocityAt(TrueTime.ToSeconds(Clock.NowTicks)) + noise;
            Board?.SetVelocity((float)velocity.X, (float)velocity.Y, (float)velocity.Z);
        }
    }
}
