using System.Text;
using Twlas.Esp32.Host;
using Twlas.Settings;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Scenarios;

namespace Twlas.Tests.Esp32;

/// <summary>The board's own sources, from Main down, against the chip model.</summary>
public sealed class BoardTests
{
    private const int Tag = BuiltIn.TagId;

    private static readonly Scenario Alone = new() { Nodes = [BuiltIn.FloorFast.Nodes[^1] with { Wiring = Wiring.Makerfabs }] };

    [Fact]
    public void With_default_pins_a_Makerfabs_board_prints_a_line_for_each_fix()
    {
        SimulatedNode tag = RunMain(BuiltIn.FloorFast.WithNode(Tag, node => node with { Wiring = Wiring.Makerfabs }), seconds: 3);

        Assert.InRange(FixLines(tag), 20, 180);
        Assert.Empty(tag.Chip.Violations.All);
    }

    [Fact]
    public void The_pins_and_a_faster_bus_can_be_set()
    {
        Wiring wiring = new(new SpiPins(Sck: 14, Miso: 32, Mosi: 13, ChipSelect: 5), Reset: 21);
        string[] settings = ["pin_sck=14", "pin_miso=32", "pin_mosi=13", "pin_cs=5", "pin_reset=21", "spi_mhz=20"];

        SimulatedNode tag = RunMain(BuiltIn.FloorFast.WithNode(Tag, node => node.WithSettings(settings) with { Wiring = wiring }), seconds: 3);

        Assert.InRange(FixLines(tag), 20, 180);
        Assert.Empty(tag.Chip.Violations.All);
    }

    [Fact]
    public void A_missing_radio_is_reported_with_the_pins_to_check()
    {
        SimulatedNode tag = RunMain(Alone.WithSettings(NodeRole.Tag, "pin_cs=5"), seconds: 1);

        Assert.Matches("no radio found: check .* pin_cs=5", tag.ConsoleText);
    }

    [Fact]
    public void A_DW1000_is_reported_as_the_wrong_chip()
    {
        SimulatedNode tag = RunMain(Alone.WithEach(node => node with { Chip = chip => chip with { DeviceId = 0xDECA0130 } }), seconds: 1);

        Assert.Matches("wrong chip: .*DECA0130", tag.ConsoleText);
    }

    [Fact]
    public void A_bad_settings_file_is_reported_again_and_again_and_the_radio_left_alone()
    {
        SimulatedNode tag = RunMain(Alone.WithEach(node => node with { SettingsFile = "role=tag\nid=7\nchannel=6\n", Settings = [] }), seconds: 6);

        Assert.Equal(2, tag.ConsoleText.Split('\n').Count(line => line.Contains(@"I:\twlas.cfg: line 3: channel", StringComparison.Ordinal)));
        Assert.Equal(0, tag.Hardware.SpiTransfers);
    }

    [Fact]
    public void A_missing_settings_file_is_reported_and_picked_up_when_it_arrives()
    {
        (Simulator run, Saboteur saboteur) = Sabotaged(Alone);
        saboteur.HidesFile = true;

        run.RunUntil(1);
        Assert.Contains(@"I:\twlas.cfg: no such file; write one with twlas provision", run[Tag].ConsoleText, StringComparison.Ordinal);
        saboteur.HidesFile = false;
        run.RunUntil(6);

        Assert.Contains("radio up", run[Tag].ConsoleText, StringComparison.Ordinal);
    }

    [Fact]
    public void A_settings_file_larger_than_the_heap_is_reported()
    {
        (Simulator run, Saboteur saboteur) = Sabotaged(Alone);
        saboteur.FileFailure = new InsufficientMemoryException();

        run.RunUntil(1);

        Assert.Contains("twlas.cfg: too large to read", run[Tag].ConsoleText, StringComparison.Ordinal);
        Assert.Equal(0, run[Tag].Hardware.Reboots);
    }

    [Fact]
    public void After_an_exception_the_board_says_so_restarts_and_fixes_again()
    {
        (Simulator run, Saboteur saboteur) = Sabotaged(BuiltIn.FloorFast);
        run.RunUntil(2);

        saboteur.SpiFailure = new InvalidOperationException("bus fault");
        run.RunUntil(2.2);
        int linesBefore = FixLines(run[Tag]);
        run.RunUntil(5);

        Assert.Contains("restarting after an exception: bus fault", run[Tag].ConsoleText, StringComparison.Ordinal);
        Assert.Equal(1, run[Tag].Hardware.Reboots);
        Assert.InRange(FixLines(run[Tag]) - linesBefore, 10, 180);
    }

    [Fact]
    public void The_second_UART_carries_the_output_and_takes_commands()
    {
        Simulator run = new(BuiltIn.FloorFast.WithSettings(NodeRole.Tag, "output=dwm1001", "output_port=uart"));
        run.RunUntil(2.5);
        Assert.Contains("POS,", Encoding.ASCII.GetString(run[Tag].SerialBytes), StringComparison.Ordinal);

        run[Tag].Hardware.FeedUart("\r\rlec\r"u8);
        run.RunUntil(3.5);

        Assert.Contains("DIST,4,", Encoding.ASCII.GetString(run[Tag].SerialBytes), StringComparison.Ordinal);
        Assert.DoesNotContain("POS,", run[Tag].ConsoleText, StringComparison.Ordinal);
    }

    private static int FixLines(SimulatedNode node) => node.ConsoleText.Split('\n').Count(line => line.StartsWith("#T1 fix", StringComparison.Ordinal));

    private static SimulatedNode RunMain(Scenario scenario, double seconds)
    {
        Simulator run = new(scenario);
        run.RunEndless(Tag, seconds, hardware => new HostedBoard(hardware).RunMain());
        return run[Tag];
    }

    private static (Simulator Run, Saboteur Saboteur) Sabotaged(Scenario scenario)
    {
        Saboteur? saboteur = null;
        Simulator run = new(scenario, new RunOptions { Decorate = (id, hardware) => id == Tag ? saboteur = new Saboteur(hardware) : hardware });
        return (run, saboteur!);
    }
}
