using System.Runtime.Loader;
using Mono.Cecil;
using Twlas.Tests.Device;
using Twlas.Weaver;

namespace Twlas.Tests.Metering;

internal static class WovenCopy
{
    /// <summary>Loads a second copy of a type's assembly, in which that type alone counts its IL.</summary>
    public static Type Of(Type type)
    {
        using ModuleDefinition module = DeviceBuild.Read(type.Assembly.Location);
        new ModuleWeaver(module).Weave([module.GetType(type.FullName)]);
        using MemoryStream image = new();
        module.Write(image);
        image.Position = 0;
        return new AssemblyLoadContext(type.Name).LoadFromStream(image).GetType(type.FullName!)!;
    }
}
