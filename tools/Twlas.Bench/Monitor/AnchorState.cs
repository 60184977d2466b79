using Twlas.Bench.Logs;

namespace Twlas.Bench.Monitor;

/// <summary>How one anchor has lately served the nodes that report on it.</summary>
internal sealed class AnchorState
{
    private const double SilentBelow = 0.1;
    private const double LossyBelow = 0.8;
    private const double RejectedAbove = 0.2;

    private readonly Dictionary<int, (AnchorEntry Total, AnchorEntry Recent)> _reports = [];
    private int? _syncSigmaMm;

    public Triple Metres { get; set; }

    /// <summary>Nodes count from boot, which would hide an anchor that failed a minute ago; health goes by the differences.</summary>
    public void Take(AnchorEntry total)
    {
        bool known = _reports.TryGetValue(total.NodeId, out (AnchorEntry Total, AnchorEntry Recent) before);
        if (known || _reports.Count < LiveState.MaxNodes)
        {
            _reports[total.NodeId] = (total, known && total.Asked >= before.Total.Asked && total.Heard >= before.Total.Heard
                ? total with { Asked = total.Asked - before.Total.Asked, Heard = total.Heard - before.Total.Heard, Rejected = total.Rejected - before.Total.Rejected }
                : total);
        }

        _syncSigmaMm = total.Heard > 0 ? total.SyncSigmaMm : _syncSigmaMm;
    }

    public AnchorView View(string name)
    {
        // A listener hears without asking.
        double asked = _reports.Values.Sum(report => (double)Math.Max(report.Recent.Asked, report.Recent.Heard));
        double heard = _reports.Values.Sum(report => (double)Math.Max(0, report.Recent.Heard));
        double? heardShare = asked > 0 ? heard / asked : null;
        double? rejectedShare = heard > 0 ? Math.Clamp(_reports.Values.Sum(report => (double)report.Recent.Rejected) / heard, 0, 1) : null;
        AnchorHealth health = (heardShare, rejectedShare) switch
        {
            (null, _) => _reports.Count == 0 ? AnchorHealth.Unknown : AnchorHealth.Unused,
            ( < SilentBelow, _) => AnchorHealth.Silent,
            (_, > RejectedAbove) => AnchorHealth.Rejected,
            ( < LossyBelow, _) => AnchorHealth.Lossy,
            _ => AnchorHealth.Good,
        };
        return new AnchorView(name, Metres.X, Metres.Y, Metres.Z, health, heardShare, rejectedShare, _syncSigmaMm / 1000.0);
    }
}
