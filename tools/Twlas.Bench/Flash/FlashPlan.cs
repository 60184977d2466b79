using System.Text.Json;

namespace Twlas.Bench.Flash;

internal enum FlashPart
{
    Runtime,
    Application,
    Settings,
}

/// <summary>One call of nanoff.</summary>
internal sealed record FlashStep(FlashPart Part, IReadOnlyList<string> Arguments);

/// <summary>The calls that put the runtime, the application and a settings file on a classic ESP32, for nanoff 2.5.162.</summary>
internal sealed record FlashPlan(string Port, string Target, int? Baud)
{
    public const string NanoffVersion = "2.5.162";
    public const string RuntimeVersion = "1.17.0.339";
    public const string SettingsPathOnBoard = @"I:\twlas.cfg";

    /// <summary>nanoff's own default, 0x1B0000, lies inside the runtime's partition since firmware 1.14, and writing there reports success.</summary>
    public const string DeploymentAddress = "0x1E0000";

    public static IReadOnlyList<string> Targets { get; } = ["ESP32_REV0", "ESP32_REV3", "ESP32_PSRAM_REV0", "ESP32_PSRAM_REV3"];

    /// <summary>The file that <c>--filedeployment</c> reads. With no port in it, nanoff takes the one on its command line.</summary>
    public static string Deployment(string settingsPath) =>
        JsonSerializer.Serialize(new { files = new[] { new { DestinationFilePath = SettingsPathOnBoard, SourceFilePath = Path.GetFullPath(settingsPath) } } }) + "\n";

    public FlashStep Runtime() => new(FlashPart.Runtime, [.. Bootloader(), "--update", "--masserase", "--fwversion", RuntimeVersion]);

    /// <summary>A call of its own, because nanoff ignores <c>--address</c> beside <c>--update</c>.</summary>
    public FlashStep Application(string imagePath) => new(FlashPart.Application, [.. Bootloader(), "--deploy", "--image", Path.GetFullPath(imagePath), "--address", DeploymentAddress]);

    public FlashStep Settings(string deploymentPath) => new(FlashPart.Settings, ["--serialport", Port, "--filedeployment", deploymentPath]);

    private string[] Bootloader() => ["--target", Target, "--serialport", Port, .. Baud is int baud ? new[] { "--baud", $"{baud}" } : []];
}
