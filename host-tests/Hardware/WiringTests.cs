using System.Xml.Linq;
using Twlas.Settings;
using Twlas.Tests.Support;

namespace Twlas.Tests.Hardware;

public class WiringTests
{
    [Theory]
    [InlineData("Makerfabs ESP32 UWB DW3000", "makerfabs.svg", "sck miso mosi cs reset")]
    [InlineData("ESP32 DevKit with a DWM3000EVB", "devkit-dwm3000evb.svg", "sck miso mosi cs reset")]
    [InlineData("Flight controller", "flight-controller.svg", "rx tx")]
    public void Each_pin_table_and_its_diagram_show_the_firmwares_defaults(string heading, string diagram, string signals)
    {
        string folder = Path.Combine(Repository.Root, "hardware");
        string section = File.ReadAllText(Path.Combine(folder, "wiring.md")).Split("\n## ").Single(text => text.StartsWith(heading, StringComparison.Ordinal));
        string[][] wires = [.. XElement.Load(Path.Combine(folder, diagram)).Elements()
            .Select(wire => wire.Elements().Where(part => part.Name.LocalName == "text").Select(label => label.Value).Take(2).ToArray())];

        Assert.Contains($"({diagram})", section);
        Assert.Equal(signals.Split(' ').Length, section.Split("| `pin_").Length - 1);
        foreach (string signal in signals.Split(' '))
        {
            (string name, string gpio) = (signal.ToUpperInvariant(), $"GPIO{DefaultPins()[signal]}");
            Assert.Contains($"| {name} | `pin_{signal}` | {gpio} |", section);
            Assert.Equal([gpio, name], Assert.Single(wires, wire => wire.Contains(name)));
        }
    }

    [Fact]
    public void The_firmware_has_no_pin_that_the_tables_leave_out() =>
        Assert.Equal(SettingKeys.Names.Where(key => key.StartsWith("pin_", StringComparison.Ordinal)), DefaultPins().Keys.Select(signal => "pin_" + signal));

    private static OrderedDictionary<string, int> DefaultPins()
    {
        NodeSettings tag = SettingsParser.Parse("role=tag\nid=1\noutput=px4\n", out _)!;
        return new() { ["sck"] = tag.PinSck, ["miso"] = tag.PinMiso, ["mosi"] = tag.PinMosi, ["cs"] = tag.PinCs, ["reset"] = tag.PinReset, ["tx"] = tag.PinTx, ["rx"] = tag.PinRx };
    }
}
