using System.Xml.Linq;
using Twlas.Tests.Support;

namespace Twlas.Tests.Esp32;

/// <summary>The .NET SDK cannot build the .nfproj files, so what can go wrong in them is checked by reading them.</summary>
public sealed class ProjectFileTests
{
    [Theory]
    [InlineData("Twlas.Esp32")]
    [InlineData("Twlas.Core.Nano")]
    public void References_name_exactly_the_pinned_packages(string project)
    {
        string folder = Path.Combine(Repository.Root, "firmware", project);
        IEnumerable<string> pinned = XDocument.Load(Path.Combine(folder, "packages.config")).Descendants("package")
            .Select(package => $"{package.Attribute("id")!.Value}.{package.Attribute("version")!.Value}");
        XElement[] references = [.. XDocument.Load(Path.Combine(folder, project + ".nfproj")).Descendants().Where(element => element.Name.LocalName == "Reference")];

        string[][] paths = [.. references.Select(reference => reference.Elements().First().Value.Split('\\'))];

        Assert.Equal(pinned, paths.Select(path => path[^3]));
        Assert.Contains($"nanoFramework.CoreLibrary.{Directory.GetParent(Device.DeviceBuild.CoreLibraryFolder)!.Name}", pinned);
        Assert.All(references.Zip(paths), pair => Assert.StartsWith(
            $"{Path.GetFileNameWithoutExtension(pair.Second[^1])}, Version={string.Join('.', pair.Second[^3].Split('.')[^3..])}.0,",
            pair.First.Attribute("Include")!.Value,
            StringComparison.Ordinal));
    }
}
