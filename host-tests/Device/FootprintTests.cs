using Twlas.Tests.Support;
using Xunit.Abstractions;

namespace Twlas.Tests.Device;

public sealed class FootprintTests(ITestOutputHelper output)
{
    /// <summary>mscorlib and the nine libraries of packages.config, converted by metadata processor 3.0.100.</summary>
    private const int LibraryBytes = 93_604;

    /// <summary>Room for Twlas.Esp32.pe, which only the nanoFramework tools can build.</summary>
    private const int BoardLayerBytes = 4096;

    [Fact]
    public void Core_fits_the_16_bit_code_offsets_of_one_assembly()
    {
        int bytes = PeSize.ByteCode(DeviceBuild.Read(DeviceBuild.CorePath));

        output.WriteLine($"Core's byte code: {bytes} bytes");
        Assert.InRange(bytes, 1, ushort.MaxValue);
    }

    [Fact]
    public void The_deployed_assemblies_total_under_200_KB()
    {
        int core = PeSize.Total(DeviceBuild.Read(DeviceBuild.CorePath));

        output.WriteLine($"Core: {core} bytes; deployed: {core + LibraryBytes + BoardLayerBytes} bytes");
        Assert.InRange(core + LibraryBytes + BoardLayerBytes, 0, 200 * 1024);
    }

    [SkippableFact]
    public void The_size_estimate_is_a_little_above_the_metadata_processors()
    {
        using ScratchFolder folder = new();

        long converted = new FileInfo(NanoTools.Convert(DeviceBuild.CorePath, folder.Root)).Length;

        output.WriteLine($"Twlas.Core.pe: {converted} bytes");
        Assert.InRange(PeSize.Total(DeviceBuild.Read(DeviceBuild.CorePath)), converted, converted + 1024);
    }
}
