using Twlas.Bench.Logs;

namespace Twlas.Bench.Monitor;

/// <summary>One node's latest fix, trail, health and counters.</summary>
internal sealed class NodeState(int id, TimeProvider clock)
{
    public const int TrailPoints = 300;
    private const int MaxCounters = 128;
    private const int RateFixes = 30;

    private readonly List<FixEntry> _trail = [];
    private readonly Dictionary<string, int> _counters = [];
    private HealthEntry? _health;
    private string? _noFixReason;
    private long _rounds;
    private long _fixes;
    private long _roundTimestamp;

    public void Take(LogEntry entry)
    {
        switch (entry)
        {
            case FixEntry fix:
                Extend(fix);
                (_noFixReason, _rounds, _fixes, _roundTimestamp) = (null, _rounds + 1, _fixes + 1, clock.GetTimestamp());
                break;
            case NoFixEntry none:
                (_noFixReason, _rounds, _roundTimestamp) = (none.Reason, _rounds + 1, clock.GetTimestamp());
                break;
            case HealthEntry health:
                _health = health;
                break;
            case CounterEntry counter when _counters.Count < MaxCounters || _counters.ContainsKey(counter.Name):
                _counters[counter.Name] = counter.Value;
                break;
        }
    }

    public NodeView View(bool withTrail)
    {
        int gaps = Math.Min(RateFixes, _trail.Count - 1);
        return new NodeView(
            id,
            _health?.Role,
            _health?.State,
            _health?.UptimeSeconds,
            _rounds,
            _fixes,
            RateHz: gaps > 0 ? Math.Round(gaps / (_trail[^1].NetworkSeconds - _trail[^(gaps + 1)].NetworkSeconds), 2) : null,
            AgeS: _rounds > 0 ? Math.Round(clock.GetElapsedTime(_roundTimestamp).TotalSeconds, 2) : null,
            _noFixReason,
            _trail is [.., FixEntry fix] ? View(fix) : null,
            new Dictionary<string, int>(_counters),
            withTrail ? [.. _trail.Select(past => new[] { past.NetworkSeconds, past.Metres.X, past.Metres.Y, past.Metres.Z })] : []);
    }

    private static FixView View(FixEntry fix) => new(
        fix.NetworkSeconds,
        fix.Metres.X,
        fix.Metres.Y,
        fix.Metres.Z,
        fix.VelocityMps.X,
        fix.VelocityMps.Y,
        fix.VelocityMps.Z,
        Math.Round(Math.Sqrt(Math.Max(0, fix.Covariance.Xx + fix.Covariance.Yy + fix.Covariance.Zz)), 3),
        fix.Covariance,
        fix.Coasting,
        fix.AnchorsUsed,
        fix.RejectedAnchorIds);

    private void Extend(FixEntry fix)
    {
        // A line across a restart would show a flight that never happened.
        if (_trail is [.., FixEntry last] && (last.Epoch != fix.Epoch || last.ResetCount != fix.ResetCount || last.NetworkSeconds >= fix.NetworkSeconds))
        {
            _trail.Clear();
        }
        else if (_trail.Count == TrailPoints)
        {
            _trail.RemoveAt(0);
        }

        _trail.Add(fix);
    }
}
