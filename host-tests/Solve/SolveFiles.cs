using System.Globalization;
using System.Text;
using Twlas.Analysis;
using Twlas.Tests.Estimation.Support;
using Twlas.Tests.Support;

namespace Twlas.Tests.Solve;

/// <summary>Writes trials as a user's files and runs <c>twlas solve</c> on them.</summary>
internal sealed class SolveFiles : IDisposable
{
    public const string Header = "round,anchor,rho_s,tau_s,dt_s,vx_mps,vy_mps,vz_mps";
    public const double LightMps = 299_792_458;

    private readonly ScratchFolder _folder = new();

    /// <summary>The rows of one round, with a clock offset on top of the trial's own.</summary>
    public static string Rows(string name, Trial trial, decimal offsetSeconds = 0, Func<Exchange, string>? moreCells = null)
    {
        StringBuilder rows = new();
        Vector3D v = trial.Scene.VelocityMps;
        foreach ((int i, Exchange exchange) in trial.Scene.Exchanges.Index())
        {
            decimal rho = (decimal)(trial.Measured[i] / LightMps) - offsetSeconds, tau = (decimal)(trial.Measured[trial.Count + i] / LightMps) + offsetSeconds;
            rows.Append(CultureInfo.InvariantCulture, $"{name},A{i},{rho},{tau},{exchange.TauDelaySeconds},{v.X},{v.Y},{v.Z}{moreCells?.Invoke(exchange)}\n");
        }

        return rows.ToString();
    }

    public static List<Dictionary<string, string>> Parse(CommandRun run)
    {
        string[][] lines = [.. run.Out.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(Dictionary<string, string> row, string column) => double.Parse(row[column], CultureInfo.InvariantCulture);

    public static Vector3D Position(Dictionary<string, string> row) => new(Number(row, "x_m"), Number(row, "y_m"), Number(row, "z_m"));

    /// <summary>The command's arguments. Anchors that are all at zero height are written without z.</summary>
    public string[] Arguments(IReadOnlyList<Vector3D> anchors, string rounds, string estimator, params string[] options)
    {
        bool flat = anchors.All(anchor => anchor.Z == 0);
        string text = (flat ? "anchor,x_m,y_m\n" : "anchor,x_m,y_m,z_m\n") + string.Concat(anchors.Select((a, i) => $"A{i},{a.X},{a.Y}{(flat ? "" : $",{a.Z}")}\n"));
        return ["solve", _folder.Write("rounds.csv", rounds), "--anchors", _folder.Write("anchors.csv", text), "--estimator", estimator, .. options];
    }

    public void Dispose() => _folder.Dispose();
}
