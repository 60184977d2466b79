using System;
using System.IO;
using System.Threading;
using Twlas.Nodes;
using Twlas.Output;
using Twlas.Settings;

namespace Twlas.Esp32
{
    /// <summary>Starts the node that the settings file describes, polls it, and restarts the board on any exception.</summary>
    internal sealed class Application
    {
        public const string SettingsPath = "I:\\twlas.cfg";

        /// <summary>The complaint repeats, for a terminal opened late; the file may also arrive meanwhile.</summary>
        private const int RetryMs = 5000;

        /// <summary>The runtime drops console text once a restart is pending.</summary>
        private const int RebootDelayMs = 100;

        /// <summary>Null until the settings have been read.</summary>
        public Node? Node;

        public Exception? Failure;

        private readonly Esp32Board _board = new();
        private readonly ConsolePort _console = new();
        private int _id;

        public void Step()
        {
            try
            {
                if (Node != null)
                {
                    Node.Poll();
                }
                else
                {
                    Start();
                }
            }
            catch (Exception exception)
            {
                Recover(exception);
            }
        }

        private static NodeSettings? ReadSettings(out string error)
        {
            try
            {
                error = "no such file; write one with twlas provision and send it with twlas flash";
                return File.Exists(SettingsPath) ? SettingsParser.Parse(File.ReadAllBytes(SettingsPath), out error) : null;
            }
            catch (OutOfMemoryException)
            {
                error = "too large to read; check that it is the settings file";
                return null;
            }
        }

        private void Start()
        {
            NodeSettings? settings = ReadSettings(out string error);
            if (settings == null)
            {
                Say(SettingsPath + ": " + error);
                Thread.Sleep(RetryMs);
                return;
            }

            _id = settings.Id;
            IOutputPort data = settings.OutputOnUart ? new UartPort(settings.PinTx, settings.PinRx, settings.Baud) : _console;
            Node = Node.Create(settings, new SpiRadioBus(settings), _board, _console, data);
        }

        private void Recover(Exception exception)
        {
            Failure = exception;

            // Letting the node go frees its memory, in case that is what ran out.
            Node = null;
            try
            {
                // The runtime's own exceptions carry no more than their type, so the trace is what locates them.
                Say("restarting after an exception: " + exception.Message + " " + exception.StackTrace);
                Thread.Sleep(RebootDelayMs);
            }
            finally
            {
                // An exception that left Main would stop the board silently, and there is no watchdog.
                _board.Reboot();
            }
        }

        private void Say(string text) => new StatusWriter(_console, _id).Message(text);
    }
}
