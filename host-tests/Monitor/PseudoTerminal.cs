using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Twlas.Tests.Monitor;

/// <summary>A Linux pseudo-terminal behind a link, standing in for a USB serial port. Disposing it pulls the cable.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int ReadWriteNoControlCloseOnExec = 0x2 | 0x100 | 0x80000;

    private readonly FileStream _master;
    private readonly string _link;

    public PseudoTerminal(string link)
    {
        int master = posix_openpt(ReadWriteNoControlCloseOnExec);
        Assert.True(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0, "No pseudo-terminal.");
        _master = new FileStream(new SafeFileHandle(master, ownsHandle: true), FileAccess.Write, bufferSize: 0);
        _link = link;
        File.CreateSymbolicLink(link, Marshal.PtrToStringUTF8(ptsname(master))!);
    }

    public void Write(byte[] bytes) => _master.Write(bytes);

    public void Dispose()
    {
        File.Delete(_link);
        _master.Dispose();
    }

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int grantpt(int master);

    [DllImport("libc")]
    private static extern int unlockpt(int master);

    [DllImport("libc")]
    private static extern nint ptsname(int master);
}
