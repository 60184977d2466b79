using System.Text.Json.Nodes;
using System.Xml.Linq;
using Twlas.Tests.Support;

namespace Twlas.Tests.Paper;

public sealed class PaperCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_writes_a_page_and_each_experiments_table_and_plots()
    {
        CommandRun run = CommandRun.Succeeding("paper", "--runs", "20", "--out", _folder.Root);

        Assert.Contains("99.98 % and 98.83 %", run.Out);
        string[] plots = Directory.GetFiles(_folder.Root, "*.svg");
        Assert.Equal(13, plots.Length);
        Assert.All(plots, plot => Assert.Contains(XDocument.Load(plot).Descendants(), element => element.Name.LocalName == "polyline"));
        Assert.Equal(13, File.ReadAllText(_folder.PathOf("report.html")).Split("<figure").Length - 1);
        Assert.Equal(
            ["iterations.csv", "noise.csv", "slots.csv", "speed.csv", "success.csv", "velocity-error.csv"],
            Directory.GetFiles(_folder.Root, "*.csv").Select(Path.GetFileName).Order());
        string[] success = File.ReadAllLines(_folder.PathOf("success.csv"));
        Assert.Equal("estimator,start_error_m,runs,refused,wrong,success_percent,paper_percent", success[0]);
        Assert.Equal("mode2,,50,0,0,100,", success[^1]);
    }

    [Fact]
    public void Json_is_one_object_that_the_seed_decides()
    {
        JsonNode first = Json("7"), again = Json("7"), other = Json("8");
        Assert.Equal(["runs", "seed", "noise", "speed", "slots", "velocity_error", "success", "iterations"], first.AsObject().Select(member => member.Key));
        Assert.Equal(first["slots"]!.ToJsonString(), again["slots"]!.ToJsonString());
        Assert.NotEqual((double)first["noise"]![0]!["position_rmse_m"]!, (double)other["noise"]![0]!["position_rmse_m"]!);

        static JsonNode Json(string seed) => JsonNode.Parse(CommandRun.Succeeding("paper", "--runs", "5", "--seed", seed, "--json").Out)!;
    }

    [Fact]
    public void A_users_file_in_the_way_is_refused_before_the_work_and_kept()
    {
        string mine = _folder.Write("noise.csv", "mine");
        Assert.Contains("noise.csv", CommandRun.Refusal("paper", "--runs", "10000000", "--out", _folder.Root));
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    [Fact]
    public void No_runs_is_refused() => Assert.Contains("--runs", CommandRun.Refusal("paper", "--runs", "0"));
}
