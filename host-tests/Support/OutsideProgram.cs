using System.Diagnostics;

namespace Twlas.Tests.Support;

internal static class OutsideProgram
{
    /// <summary>Runs a program that must succeed, and returns what it printed.</summary>
    public static async Task<string> RunAsync(string program, IEnumerable<string> arguments, byte[] input)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true })!;
        try
        {
            (Task<string> output, Task<string> error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.StandardInput.BaseStream.WriteAsync(input);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
            Assert.True(process.ExitCode == 0, $"{program} exited with {process.ExitCode}: {(process.ExitCode == 0 ? "" : await output + await error)}");
            return await output;
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }
}
