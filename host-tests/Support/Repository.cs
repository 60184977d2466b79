namespace Twlas.Tests.Support;

/// <summary>Finds what tests need outside their own assembly. Call the requiring members from a [SkippableFact].</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file under ../shared/recordings, read in place.</summary>
    public static string Recording(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "recordings", relativePath));
        Require(Path.Exists(path), $"the recording ../shared/recordings/{relativePath}");
        return path;
    }

    /// <summary>A program on PATH.</summary>
    public static string Tool(string name)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => new[] { Path.Combine(folder, name), Path.Combine(folder, name + ".exe") })
            .FirstOrDefault(File.Exists);
        Require(path is not null, $"{name} on PATH");
        return path!;
    }

    /// <summary>Skips the test when something optional is missing; under CI=true that is a failure.</summary>
    public static void Require(bool present, string what)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("CI") != "true", $"CI=true requires {what}.");
        Skip.IfNot(present, $"Needs {what}.");
    }

    private static string FindRoot()
    {
        DirectoryInfo? folder = new(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Twlas.Firmware.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? throw new DirectoryNotFoundException("The tests must run from inside the repository.");
    }
}
