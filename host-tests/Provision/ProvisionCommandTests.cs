using Twlas.Tests.Support;

namespace Twlas.Tests.Provision;

public sealed class ProvisionCommandTests : IDisposable
{
    private const string Site = "anchor,x_m,y_m,z_m\n1,0,0,0.3\n2,6,0,2.4\n3,6,5,0.3\n4,-0.25,5,2.4\n";
    private const string Level = "anchor,x_m,y_m,z_m\n1,0,0,2.4\n2,6,0,2.4\n3,6,5,2.4\n4,0,5,2.4\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Only_the_primary_holds_the_site_and_each_board_gets_its_own_delay()
    {
        string calibration = _folder.Write("c.csv", "anchor,bias_m,antenna_delay_ticks\n2,0.07,16400\n1,0.3,\n100,-0.2,16342\n");
        CommandRun run = Provision("--anchors", _folder.Write("a.csv", Site), "--primary", "2", "--calibration", calibration);

        Assert.Equal(
            "version=1\nrole=primary\nid=2\nanchor.1=0.000,0.000,0.300\nanchor.2=6.000,0.000,2.400\nanchor.3=6.000,5.000,0.300\nanchor.4=-0.250,5.000,2.400\nantenna_delay_ticks=16400\n",
            Settings(2));
        Assert.Equal("version=1\nrole=anchor\nid=1\nantenna_delay_ticks=16449\n", Settings(1));
        Assert.Equal("version=1\nrole=tag\nid=100\nantenna_delay_ticks=16342\n", Settings(100));
        Assert.Contains("no row for board 3, 4", run.Error);
    }

    [Fact]
    public void A_setting_reaches_the_boards_that_read_it_and_a_boards_own_wins()
    {
        Provision("--anchors", _folder.Write("a.csv", Site), "--tags", "7-8", "--listeners", "9", "--set", "8:rate_hz=max", "--set", "Rate_Hz = 5", "--set", "channel=9");
        Assert.Equal("version=1\nrole=anchor\nid=3\nchannel=9\n", Settings(3));
        Assert.Equal("version=1\nrole=tag\nid=8\nrate_hz=max\nchannel=9\n", Settings(8));
        Assert.Equal("version=1\nrole=listener\nid=9\nrate_hz=5\nchannel=9\n", Settings(9));
    }

    [Fact]
    public void A_survey_and_the_power_on_checks_need_no_coordinates()
    {
        Provision("--survey", "1-3,100");
        Assert.Equal("version=1\nrole=primary\nid=1\nsurvey=1,2,3,100\n", Settings(1));
        Assert.Equal("version=1\nrole=anchor\nid=100\n", Settings(100));
        Provision("--diagnostic", "1");
        Assert.Equal("version=1\nrole=diagnostic\nid=1\n", Settings(1));
    }

    [Fact]
    public void A_two_dimensional_site_fixes_the_tags_height_at_zero()
    {
        Provision("--anchors", _folder.Write("a.csv", "anchor,x_m,y_m\n1,0,0\n2,6,0\n3,6,5\n"));
        Assert.Contains("height_m=0\n", Settings(100));
    }

    [Theory]
    [InlineData("height_m=1")]
    [InlineData("side=below")]
    public void Level_anchors_are_accepted_with_a_height_or_a_side(string setting)
    {
        Provision("--anchors", _folder.Write("a.csv", Level), "--set", setting);
        Assert.Contains(setting, Settings(100));
    }

    [Theory]
    [InlineData(Site, "100-159", "")]
    [InlineData(Site, "100-160", "at most 60 tags at once, and these are 61")]
    [InlineData("anchor,x_m,y_m\n1,0,0\n2,40,0\n3,40,30\n", "100", "anchor 1, and its longest link is 50 m: try that link")]
    [InlineData("anchor,x_m,y_m\n1,0,0\n2,4000,0\n3,4000,3000\n", "100", "5000 m: check that the coordinates are in metres")]
    public void A_site_too_large_to_work_is_warned_of(string anchors, string tags, string expected)
    {
        string warnings = Provision("--anchors", _folder.Write("a.csv", anchors), "--tags", tags).Error;
        Assert.Contains(expected, warnings);
        Assert.Equal(expected.Length == 0, warnings.Length == 0);
    }

    [Theory]
    [InlineData(Level, "", "--set height_m=Z")]
    [InlineData(Site + "door,1,1,1\n", "", "a.csv:6: anchor 'door' cannot be a board's id")]
    [InlineData(Site + "5,6,5,0.3\n", "", "primary 1 would be refused: anchor.5: same position as anchor 3")]
    [InlineData(Site, "--tags 4", "id 4 is given to two boards")]
    [InlineData(Site, "--tags 0", "--tags has '0'")]
    [InlineData(Site, "--primary 9", "give one of the anchors: 1, 2, 3, 4")]
    [InlineData(Site, "--survey 1,2", "give one of --anchors")]
    [InlineData(Site, "--set rate_hz=900", "tag 100 would be refused: rate_hz")]
    [InlineData(Site, "--set rate_hs=9", "did you mean rate_hz?")]
    [InlineData(Site, "--set 2:rate_hz=9", "only a tag or listener reads rate_hz")]
    [InlineData(Site, "--set 55:rate_hz=9", "names board 55")]
    [InlineData(Site, "--set 2:channel=9", "never hear each other")]
    [InlineData(Site, "--set role=tag", "cannot give role")]
    [InlineData(Site, "--set channel=5\nsleep=on", "write KEY=VALUE")]
    public void Nothing_is_written_unless_every_board_would_work(string anchors, string arguments, string expected)
    {
        string[] options = arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains(expected, CommandRun.Refusal(["provision", "--anchors", _folder.Write("a.csv", anchors), "--out", _folder.PathOf("out"), .. options]));
        Assert.False(Directory.Exists(_folder.PathOf("out")));
    }

    private CommandRun Provision(params string[] options) => CommandRun.Succeeding(["provision", "--out", _folder.PathOf("out"), .. options]);

    private string Settings(int id) => File.ReadAllText(_folder.PathOf($"out/node-{id}.cfg"));
}
