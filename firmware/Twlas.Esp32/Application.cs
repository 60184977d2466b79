using System;
using System.IO;
using System.Threading;

namespace Twlas.Esp32
{
    /// <summary>Starts the node that the settings file describes, polls it, and restarts the board on any exception.</summary>
    internal sealed class Application
    {
        public const string SettingsPath = "I:\\twlas.cfg";

        private const int RetryMs = 5000;
        private const int RebootDelayMs = 100;

        private readonly Esp32Board _board = new();

        public Exception? Failure;

        public void Step()
        {
            try
            {
                Start();
            }
            catch (Exception exception)
            {
                Recover(exception);
            }
        }

        private static void Start()
        {
            Console.WriteLine(File.Exists(SettingsPath) ? "Settings found." : "No settings file.");
            Thread.Sleep(RetryMs);
        }

        private void Recover(Exception exception)
        {
            Failure = exception;
            try
            {
                Console.WriteLine("error: restarting after " + exception.GetType().FullName + ": " + exception.Message);
                Thread.Sleep(RebootDelayMs);
            }
            finally
            {
                // An exception that left Main would stop the board silently, and there is no watchdog.
                _board.Reboot();
            }
        }
    }
}
