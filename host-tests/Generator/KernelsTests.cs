using Twlas.Generator;
using Twlas.Tests.Support;

namespace Twlas.Tests.Generator;

public class KernelsTests
{
    [Fact]
    public void The_committed_kernels_are_what_the_generator_writes()
    {
        Assert.NotEmpty(Kernels.All());
        Assert.All(Kernels.All(), file => Assert.True(
            File.ReadAllText(Path.Combine(Repository.Root, file.Path)) == file.Text,
            $"{file.Path} is stale. Run: dotnet run --project tools/Twlas.Generator"));
    }

    [Fact]
    public void No_generated_file_has_outlived_its_generator()
    {
        IEnumerable<string> committed = Directory
            .EnumerateFiles(Path.Combine(Repository.Root, "firmware", "Twlas.Core", "Estimation"), "*.g.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'));
        Assert.Empty(committed.Except(Kernels.All().Select(file => file.Path)));
    }
}
