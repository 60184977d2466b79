using System.Diagnostics.CodeAnalysis;

// The parts of nanoFramework's mscorlib, System.Text 1.3.42 and System.IO.FileSystem 1.1.87 that the board uses.
namespace Twlas.Esp32.Host.Doubles;

internal static class DeviceConsole
{
    public static void Write(string value)
    {
        Processor processor = Processor.Running;
        if (!processor.RebootRequested)
        {
            processor.Hardware.WriteConsole(value);
        }
    }

    public static void WriteLine(string value) => Write(value + "\r\n");
}

internal static class DeviceThread
{
    public static void Sleep(int millisecondsTimeout) => Processor.Running.Hardware.SleepThread(millisecondsTimeout);
}

internal static class DeviceFile
{
    public static bool Exists(string path) => Processor.Running.Hardware.ReadFile(path) is not null;

    public static byte[] ReadAllBytes(string path) => Processor.Running.Hardware.ReadFile(path) ?? throw new IOException();
}

internal sealed class DeviceEncoding
{
    public static DeviceEncoding UTF8 { get; } = new();

    /// <summary>The native code treats the bytes as a C string, so a zero ends them: binary data cannot pass.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "The real method is an instance method.")]
    public char[] GetChars(byte[] bytes, int byteIndex, int byteCount)
    {
        int zero = Array.IndexOf(bytes, (byte)0, byteIndex, byteCount);
        return System.Text.Encoding.UTF8.GetChars(bytes, byteIndex, zero < 0 ? byteCount : zero - byteIndex);
    }
}
