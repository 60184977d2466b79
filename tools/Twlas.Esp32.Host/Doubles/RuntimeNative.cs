using Twlas.Esp32.Host;

// The part of nanoFramework.Runtime.Native 1.7.11 that the board uses.
namespace nanoFramework.Runtime.Native;

internal static class Power
{
    /// <summary>It returns: the runtime only notes the request, and acts on it when it next schedules.</summary>
    public static void RebootDevice() => Processor.Running.RebootRequested = true;
}
