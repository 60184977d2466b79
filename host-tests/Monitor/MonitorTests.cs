using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Twlas.Bench.Monitor;
using Twlas.Tests.Output;
using Twlas.Tests.Support;
using Twlas.Timing;

namespace Twlas.Tests.Monitor;

public sealed class MonitorTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_serial_port_is_recorded_byte_for_byte_through_noise_and_unplugging()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs a Linux pseudo-terminal.");
        byte[] everyByte = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];
        byte[] before = [.. everyByte, .. "\r\nrst:0x1 (POWERON_RESET)\r\n"u8, .. Flight(2000)[..^40]];
        byte[] after = [.. Flight(500)[30..]];
        string port = _folder.PathOf("usb");
        PseudoTerminal first = new(port);
        using MonitorProcess monitor = new(port, "--record", _folder.PathOf("all.log"));
        using (first)
        {
            first.Write(before);
            await monitor.UntilAsync("bytes", before.Length);
        }

        await monitor.UntilAsync("status", "unplugged");
        using PseudoTerminal second = new(port);
        await monitor.UntilAsync("status", "reading");
        second.Write(after);
        await monitor.UntilAsync("bytes", before.Length + after.Length);
        (int exitCode, string output, string error) = await monitor.FinishAsync(bySignal: true);

        Assert.Equal(0, exitCode);
        Assert.Equal([.. before, .. after], File.ReadAllBytes(_folder.PathOf("all.log")));
        Assert.Matches("2,498 fixes in 2,498 rounds .* 2 unreadable lines", output);
        Assert.Matches("(?s)is unplugged.*is back", error);
    }

    [Fact]
    public async Task Standard_input_gives_a_summary_and_a_table_in_which_text_stays_text()
    {
        using MonitorProcess monitor = new("-", "--json", "--csv", _folder.PathOf("fixes.csv"));
        await monitor.Input.WriteAsync((byte[])[.. Flight(100), .. Encoding.ASCII.GetBytes(TwlasLineTests.WithCheck("#T1 nofix 100 =cmd() 2"))]);
        monitor.Input.Close();
        (int exitCode, string output, _) = await monitor.FinishAsync(bySignal: false);

        JsonElement node = JsonElement.Parse(output).GetProperty("nodes")[0];
        Assert.Equal((0, 101, 100, 25), (exitCode, node.GetProperty("rounds").GetInt32(), node.GetProperty("fixes").GetInt32(), node.GetProperty("rate_hz").GetDouble()));
        string[] rows = File.ReadAllLines(_folder.PathOf("fixes.csv"));
        Assert.Equal("node,status,epoch,time_s,x_m,y_m,z_m,vx_mps,vy_mps,vz_mps,sigma_x_m,sigma_y_m,sigma_z_m,anchors_used,rejected", rows[0]);
        Assert.Equal("100,ok,3,0.040000,5.125,-4.250,1.500,3.00,-4.00,0.50,0.032,0.063,0.095,8,", rows[2]);
        Assert.Equal("100,'=cmd(),,,,,,,,,,,,,", rows[101]);
    }

    [SkippableFact]
    public async Task The_page_draws_the_site_and_shows_names_and_log_text_as_text()
    {
        string chromium = Repository.Tool("chromium");
        const string Markup = "<img/src=x><b>bold</b>";
        string[] lines =
        [
            "#T1 anchor 100 1 0 0 0 100 99 0 30", "#T1 anchor 100 2 10000 -8000 3000 100 0 0 0", $"#T1 note 100 {Markup}", $"#T1 count 100 {Markup} 7",
            $"#T1 health 100 {Markup} {Markup} 1",
        ];
        string log = _folder.Write("flight.log", Encoding.ASCII.GetString(Flight(50)) + string.Concat(lines.Select(TwlasLineTests.WithCheck)) + Markup);
        using MonitorProcess monitor = new(log, "--speed", "0", "--anchors", _folder.Write("anchors.csv", $"anchor,x_m,y_m\n{Markup},0,-8\n"));
        await monitor.UntilAsync("status", "ended");

        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
            $"--user-data-dir={_folder.PathOf("profile")}", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--window-size=1280,800", "--virtual-time-budget=1500", "--dump-dom", monitor.Http.BaseAddress!.ToString(),
        ];
        string page = await OutsideProgram.RunAsync(chromium, arguments, []);

        // The note, the foreign line, the counter, the role, and the anchor on the map and in the table.
        Assert.Equal(6, Regex.Count(page, Regex.Escape(WebUtility.HtmlEncode(Markup))));
        Assert.DoesNotMatch("<img|<b>|NaN|undefined", page);
        Assert.Contains("<dd>-4.25 m</dd>", page, StringComparison.Ordinal);
        Assert.Contains("class=\"trail\"", page, StringComparison.Ordinal);

        // The anchors are 10 m east and 8 m south of each other, which gives the scale. North is up.
        double[] good = Numbers(page, """anchor good" transform="translate\((\S+) (\S+)\)""");
        double[] silent = Numbers(page, """anchor silent" transform="translate\((\S+) (\S+)\)""");
        double scale = (silent[0] - good[0]) / 10;
        Assert.InRange(scale, 20, 128);
        double[] tag = Numbers(page, """translate\((\S+) (\S+)\)"><ellipse class="uncertainty" rx="(\S+)" ry="(\S+)" transform="rotate\((\S+)\)""");
        Assert.Equal(5.125, (tag[0] - good[0]) / scale, 0.01);
        Assert.Equal(-4.25, (good[1] - tag[1]) / scale, 0.01);

        // [[1, -0.5], [-0.5, 4]] e-3 has eigenvalues 4.081e-3 and 0.919e-3, the larger at -80.78 degrees from x; 95 % is 2.448 sigma.
        Assert.Equal(2.448 * Math.Sqrt(4.081e-3), tag[2] / scale, 0.001);
        Assert.Equal(2.448 * Math.Sqrt(0.919e-3), tag[3] / scale, 0.001);
        Assert.Equal(80.78, tag[4], 0.1);
    }

    [Fact]
    public async Task The_server_binds_to_loopback_and_answers_only_reads_of_its_own_files_under_its_own_name()
    {
        using PageServer server = new(0, new LiveState("test", TimeProvider.System));
        using HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Address };
        async Task<HttpStatusCode> Ask(HttpMethod method, string path, string host)
        {
            using HttpRequestMessage request = new(method, path) { Headers = { Host = host } };
            return (await http.SendAsync(request)).StatusCode;
        }

        Assert.Equal("127.0.0.1", server.Address.Host);
        Assert.Equal(HttpStatusCode.OK, await Ask(HttpMethod.Get, "state", "localhost:9000"));
        Assert.Equal(HttpStatusCode.Forbidden, await Ask(HttpMethod.Get, "state", "another-name.test"));
        Assert.Equal(HttpStatusCode.NotFound, await Ask(HttpMethod.Get, "report-page.css", "127.0.0.1"));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, await Ask(HttpMethod.Delete, "state", "127.0.0.1"));
        Assert.Contains("is taken", CommandRun.Refusal("monitor", _folder.Write("a.log", ""), "--http-port", $"{server.Address.Port}"), StringComparison.Ordinal);
    }

    [Fact]
    public void Bad_input_is_explained_and_overwrites_nothing()
    {
        string log = _folder.PathOf("utf16.log");
        File.WriteAllText(log, Encoding.ASCII.GetString(Flight(3)), Encoding.Unicode);
        string Refusal(params string[] arguments) => CommandRun.Refusal(["monitor", "--http-port", "0", .. arguments]);

        Assert.Contains("no such serial port", Refusal("/dev/ttyNotThere9"), StringComparison.Ordinal);
        Assert.Contains("no such file", Refusal(_folder.PathOf("missing.log")), StringComparison.Ordinal);
        Assert.Contains("holds none of a node's #T1 lines", Refusal(_folder.Write("table.csv", "a,b\n1,2\n")), StringComparison.Ordinal);
        Assert.Contains("already exists", Refusal(log, "--record", _folder.PathOf("new.log"), "--csv", log), StringComparison.Ordinal);
        Assert.False(File.Exists(_folder.PathOf("new.log")));
        Assert.Contains("3 fixes in 3 rounds", CommandRun.Succeeding("monitor", log, "--exit", "--http-port", "0").Out, StringComparison.Ordinal);
    }

    private static byte[] Flight(int rounds)
    {
        WriterRig rig = new();
        for (int i = 0; i < rounds; i++)
        {
            rig.Fix.NetworkTicks = i * Ticks.PerSecond / 25;
            rig.WriteRound(0);
        }

        return rig.TakeBytes();
    }

    private static double[] Numbers(string page, string pattern) =>
        [.. Assert.Single(Regex.Matches(page, pattern)).Groups.Values.Skip(1).Select(group => double.Parse(group.Value, CultureInfo.InvariantCulture))];
}
