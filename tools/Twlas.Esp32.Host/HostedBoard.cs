using Twlas.Nodes;

namespace Twlas.Esp32.Host;

/// <summary>One ESP32 running the board's own sources on the desktop. For a power cycle, make a new one.</summary>
internal sealed class HostedBoard(IHostHardware hardware)
{
    public const string SettingsPath = Application.SettingsPath;

    private Processor _processor = new(hardware);
    private Application? _application;

    /// <summary>Null until the firmware has read its settings, and again after a restart.</summary>
    public Node? Node => _application?.Node;

    /// <summary>The latest exception that the firmware caught and restarted for.</summary>
    public Exception? LastFailure { get; private set; }

    /// <summary>One pass of Main's loop. The first after a boot reads the settings and starts the node.</summary>
    public void Step()
    {
        Processor? outer = Processor.Enter(_processor);
        try
        {
            _application ??= new Application();
            _application.Step();
        }
        finally
        {
            Processor.Enter(outer);
        }

        // As on the board, a restart is only requested by the call, and happens a moment later.
        if (_processor.RebootRequested)
        {
            LastFailure = _application.Failure ?? LastFailure;
            _application = null;
            _processor = new Processor(hardware);
            hardware.Reboot();
        }
    }

    /// <summary>Runs Main itself. It ends only when the hardware throws again while the firmware is handling an exception.</summary>
    public void RunMain() => Run(Program.Main);

    /// <summary>Gives the node a velocity, as an application on this board would. The node reads the board's timer as it takes it.</summary>
    public void SetVelocity(float vxMps, float vyMps, float vzMps) => Run(() => Node?.SetVelocity(vxMps, vyMps, vzMps));

    private void Run(Action boardCode)
    {
        Processor? outer = Processor.Enter(_processor);
        try
        {
            boardCode();
        }
        finally
        {
            Processor.Enter(outer);
        }
    }
}
