using System.Reflection;
using Mono.Cecil;
using Twlas.Tests.Support;

namespace Twlas.Tests.Device;

/// <summary>The assemblies that this build compiled against nanoFramework's mscorlib, and their desktop twin.</summary>
internal static class DeviceBuild
{
    private static readonly string Configuration = typeof(DeviceBuild).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

    public static string CorePath => Output("Twlas.Core.Device", "bin", "Twlas.Core.dll");

    public static string SelfTestPath => Output("Twlas.SelfTest", "bin", "Twlas.SelfTest.dll");

    /// <summary>The desktop Core as the compiler left it: the IL that the weaver counted.</summary>
    public static string UnwovenCorePath => Output("Twlas.Core", "obj", "Twlas.Core.dll");

    /// <summary>The CoreLibrary package's folder, which holds mscorlib.dll and mscorlib.pe.</summary>
    public static string CoreLibraryFolder => File.ReadAllText(Output("Twlas.Core.Device", "obj", "corelibrary.txt")).Trim();

    public static ModuleDefinition Read(string path)
    {
        DefaultAssemblyResolver resolver = new();
        resolver.AddSearchDirectory(path == CorePath || path == SelfTestPath ? CoreLibraryFolder : AppContext.BaseDirectory);
        resolver.AddSearchDirectory(Path.GetDirectoryName(CorePath));
        return ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver, InMemory = true });
    }

    public static IEnumerable<MethodDefinition> MethodsOf(ModuleDefinition module) =>
        module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody);

    private static string Output(string project, string folder, string file) =>
        Path.Combine(Repository.Root, "firmware", project, folder, Configuration, "net10.0", file);
}
