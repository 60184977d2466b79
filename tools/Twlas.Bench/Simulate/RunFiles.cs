using Twlas.Bench.Reporting;
using Twlas.Bench.Tables;
using Twlas.Simulation.Engine;
using Twlas.Simulation.Physics;
using Twlas.Simulation.Scoring;

namespace Twlas.Bench.Simulate;

/// <summary>The files of <c>--out</c>. All but the report are written as the run goes.</summary>
internal sealed class RunFiles : IDisposable
{
    private const string ReportName = "report.html";

    private static readonly string[] StateColumns = ["x_m", "y_m", "z_m", "vx_mps", "vy_mps", "vz_mps"];

    private readonly Stack<IDisposable> _open = [];
    private readonly OutputFolder _folder;
    private readonly Scoreboard _scores;
    private readonly Stretch _stretch;
    private readonly TableWriter _fixes;
    private readonly TableWriter _truth;

    public RunFiles(string path, Scoreboard scores, IEnumerable<string> inputs)
    {
        _scores = scores;
        _stretch = new Stretch(scores.Simulator);
        IReadOnlyList<SimulatedNode> nodes = scores.Simulator.Nodes;
        IEnumerable<string> nodeFiles = nodes.Select(LogName).Concat(nodes.Where(node => node.Plan.IsLocated).Select(SerialName));
        _folder = OutputFolder.Open(path, [ReportName, "fixes.csv", "truth.csv", "air.pcap", .. nodeFiles], [.. inputs]);
        _fixes = Keep(new TableWriter(Keep(_folder.CreateText("fixes.csv")), ["time_s", "node", "status", .. StateColumns, "sigma_m", "error_m", "clock_error_ns", "anchors"]));
        _truth = Keep(new TableWriter(Keep(_folder.CreateText("truth.csv")), ["time_s", "node", .. StateColumns]));
        scores.RoundConcluded += WriteRows;

        PcapWriter air = Keep(new PcapWriter(_folder.Create("air.pcap")));
        scores.Simulator.Air.Retired += (frame, _) => air.Write(frame);
        foreach (SimulatedNode node in nodes)
        {
            node.Hardware.ConsoleWritten += Keep(_folder.CreateText(LogName(node))).Write;
            if (node.Plan.IsLocated)
            {
                node.ObserveSerial(Keep(_folder.Create(SerialName(node))).Write);
            }
        }
    }

    public string ReportPath => Path.Combine(_folder.Root, ReportName);

    public void WriteReport(RunSummary summary, FixSampler fixes) => _folder.Write(ReportName, ReportPage.Of(_scores.Simulator, summary, fixes, _stretch));

    public void Dispose()
    {
        while (_open.TryPop(out IDisposable? file))
        {
            file.Dispose();
        }
    }

    private static void WriteVector(TableWriter table, Vector3D? vector) => table.Number(vector?.X, 4).Number(vector?.Y, 4).Number(vector?.Z, 4);

    private T Keep<T>(T file)
        where T : IDisposable
    {
        _open.Push(file);
        return file;
    }

    private string LogName(SimulatedNode node) => $"node{Label(node)}.log";

    private string SerialName(SimulatedNode node) => $"{RunSummary.NameOf(node.Plan.Role)}{Label(node)}.serial";

    /// <summary>The id, numbered where a scenario gives it to several nodes.</summary>
    private string Label(SimulatedNode node)
    {
        int earlier = _scores.Simulator.Nodes.Take(node.Antenna.Index).Count(other => other.Id == node.Id);
        return earlier == 0 ? $"{node.Id}" : $"{node.Id}-{earlier + 1}";
    }

    private void WriteRows(ScoredFix fix)
    {
        ScoredFix? valid = fix.IsValid ? fix : null;
        _fixes.Number(fix.Seconds, 6).WholeNumber(fix.Node.Id).Text(RunSummary.NameOf(fix.Status));
        WriteVector(_fixes, valid?.Position);
        WriteVector(_fixes, valid?.Velocity);
        _fixes.Number(valid?.SigmaMetres, 4).Number(valid?.ErrorMetres, 4).Number(valid?.ClockErrorNs, 3).Number(valid?.AnchorsUsed, 0).EndRow();

        _truth.Number(fix.Seconds, 6).WholeNumber(fix.Node.Id);
        WriteVector(_truth, fix.TruePosition);
        WriteVector(_truth, fix.TrueVelocity);
        _truth.EndRow();
    }
}
