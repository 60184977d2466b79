using System.Text.Json;
using Twlas.Tests.Support;

namespace Twlas.Tests.Nodes;

public class CountersTests
{
    [Fact]
    public void Each_counter_prints_under_its_own_name_and_is_documented()
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "network.md"));

        Assert.Equal(Enum.GetNames<Counter>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName), Counters.Names());
        Assert.All(Counters.Names(), name => Assert.Contains($"`{name}`", manual, StringComparison.Ordinal));
    }
}
