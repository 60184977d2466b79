using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Twlas.Weaver;

/// <summary>The build step that Weave.targets runs.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        if (arguments is not [string input, string output, string referenceList])
        {
            Console.Error.WriteLine("Usage: Twlas.Weaver INPUT.dll OUTPUT.dll REFERENCES.txt");
            return 2;
        }

        using DefaultAssemblyResolver resolver = new();
        foreach (string? folder in File.ReadLines(referenceList).Select(Path.GetDirectoryName).Distinct())
        {
            resolver.AddSearchDirectory(folder);
        }

        using ModuleDefinition module = ModuleDefinition.ReadModule(input, new ReaderParameters { AssemblyResolver = resolver, ReadSymbols = true });
        new ModuleWeaver(module).Weave(module.GetTypes());

        // Written last and moved into place, so that an interrupted build leaves nothing that looks up to date.
        string partial = Path.ChangeExtension(output, ".partial");
        module.Write(partial, new WriterParameters { SymbolWriterProvider = new PortablePdbWriterProvider(), DeterministicMvid = true });
        File.Move(partial, output, overwrite: true);
        return 0;
    }
}
