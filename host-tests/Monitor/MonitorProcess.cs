using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Twlas.Tests.Monitor;

/// <summary><c>twlas monitor</c> as a user runs it: a process of its own, with a page on a free loopback port.</summary>
internal sealed class MonitorProcess : IDisposable
{
    private const int Terminate = 15;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly Task<string> _error;

    public MonitorProcess(params string[] arguments)
    {
        ProcessStartInfo start = new("dotnet", [Path.Combine(AppContext.BaseDirectory, "twlas.dll"), "monitor", "--http-port", "0", .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        _process = Process.Start(start)!;
        string first = _process.StandardError.ReadLine() ?? "";
        Assert.Matches(@"^Open http://127\.0\.0\.1:\d+/ ", first);
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(Regex.Match(first, @"http://\S+").Value) };
        (_output, _error) = (_process.StandardOutput.ReadToEndAsync(), _process.StandardError.ReadToEndAsync());
    }

    public HttpClient Http { get; }

    public Stream Input => _process.StandardInput.BaseStream;

    /// <summary>Polls the page's state until a field has this value.</summary>
    public async Task<JsonElement> UntilAsync(string field, object value)
    {
        for (Stopwatch waited = Stopwatch.StartNew(); ; await Task.Delay(30))
        {
            JsonElement state = JsonElement.Parse(await Http.GetStringAsync("state"));
            if (state.GetProperty(field).ToString() == value.ToString())
            {
                return state;
            }

            Assert.True(waited.Elapsed < Patience, $"{field} stayed {state.GetProperty(field)}, not {value}.");
        }
    }

    public async Task<(int ExitCode, string Out, string Error)> FinishAsync(bool bySignal)
    {
        Assert.True(!bySignal || kill(_process.Id, Terminate) == 0);
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return (_process.ExitCode, await _output, await _error);
    }

    public void Dispose()
    {
        Http.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    [DllImport("libc")]
    private static extern int kill(int process, int signal);
}
