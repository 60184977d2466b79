using Twlas.Tests.Support;

namespace Twlas.Tests.Device;

/// <summary>nanoFramework's metadata processor and interpreter, where NANO_MDP and NANOCLR name them.</summary>
internal static class NanoTools
{
    /// <summary>Converts a device assembly to a .pe in the folder.</summary>
    public static string Convert(string assembly, string folder)
    {
        string pe = Path.Combine(folder, Path.ChangeExtension(Path.GetFileName(assembly), ".pe"));
        string printed = Run(
            Tool("NANO_MDP"),
            ["-loadHints", "mscorlib", Path.Combine(DeviceBuild.CoreLibraryFolder, "mscorlib.dll"), "-loadHints", "Twlas.Core", DeviceBuild.CorePath, "-parse", assembly, "-compile", pe, "false"]);
        Assert.True(File.Exists(pe), printed);
        return pe;
    }

    /// <summary>Loads mscorlib and the assemblies, and returns what they print. The nanoclr .NET tool takes a verb; the POSIX host does not.</summary>
    public static string Interpret(params string[] assemblies)
    {
        string interpreter = Tool("NANOCLR");
        string[] verb = Path.GetFileNameWithoutExtension(interpreter).Equals("nanoclr", StringComparison.OrdinalIgnoreCase) ? ["run"] : [];
        return Run(interpreter, [.. verb, "--assemblies", Path.Combine(DeviceBuild.CoreLibraryFolder, "mscorlib.pe"), .. assemblies]);
    }

    /// <summary>Neither tool can be restored with the solution, so their absence skips a test even under CI=true.</summary>
    public static string Tool(string variable)
    {
        string? path = Environment.GetEnvironmentVariable(variable);
        Skip.If(string.IsNullOrEmpty(path), "Needs NANO_MDP and NANOCLR to name nanoFramework's metadata processor and interpreter.");
        return path;
    }

    private static string Run(string program, string[] arguments) => OutsideProgram.RunAsync(program, arguments, []).GetAwaiter().GetResult();
}
