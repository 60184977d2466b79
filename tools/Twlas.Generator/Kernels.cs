namespace Twlas.Generator;

/// <summary>Rewrites the generated firmware sources. Run it from the repository's root.</summary>
internal static class Kernels
{
    public static IEnumerable<GeneratedFile> All() => typeof(Kernels).Assembly.GetTypes()
        .Where(type => type.IsClass && !type.IsAbstract && type.IsAssignableTo(typeof(IKernelSource)))
        .SelectMany(type => ((IKernelSource)Activator.CreateInstance(type)!).Generate());

    private static int Main()
    {
        if (!File.Exists("Twlas.Firmware.sln"))
        {
            Console.Error.WriteLine("Run this from the repository's root: dotnet run --project tools/Twlas.Generator");
            return 2;
        }

        foreach (GeneratedFile file in All().Where(file => !File.Exists(file.Path) || File.ReadAllText(file.Path) != file.Text))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(file.Path)!);
            File.WriteAllText(file.Path, file.Text);
            Console.WriteLine($"Wrote {file.Path}");
        }

        return 0;
    }
}
