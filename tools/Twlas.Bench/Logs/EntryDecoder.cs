using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Bench.Logs;

/// <summary>Turns the fields of a version 1 line, after its kind and node id, into an entry.</summary>
internal static class EntryDecoder
{
    /// <summary>Null for a kind that this release does not know.</summary>
    public static LogEntry? Decode(ReadOnlySpan<char> kind, ref LineFields fields) => kind switch
    {
        "fix" => Fix(ref fields),
        "nofix" => new NoFixEntry(fields.Word().ToString(), fields.Int(0, StampedRound.Capacity)),
        "note" => new NoteEntry(fields.Remainder()),
        "health" => new HealthEntry(fields.Word().ToString(), fields.Word().ToString(), fields.Int()),
        "count" => new CounterEntry(fields.Word().ToString(), fields.Int()),
        "anchor" => new AnchorEntry(
            fields.Id(), new Triple(fields.Int() / 1000.0, fields.Int() / 1000.0, fields.Int() / 1000.0), fields.Int(), fields.Int(), fields.Int(), fields.Int()),
        "range" => new RangeEntry(fields.Id(), fields.Id(), fields.Int(), fields.Int(-1, ushort.MaxValue), fields.Int(-1, ushort.MaxValue)),
        "options" => Options(ref fields),
        "site" => new SiteEntry(fields.Int(), fields.Int(0, Site.Capacity - 1), fields.Id(), Millimetres(ref fields), Millimetres(ref fields), Millimetres(ref fields)),
        "round" => Round(ref fields),
        _ => null,
    };

    private static int Millimetres(ref LineFields fields) => fields.Int(-100_000_000, 100_000_000);

    private static FixEntry Fix(ref LineFields fields)
    {
        (int epoch, int resetCount, double seconds) = (fields.Int(), fields.Int(), fields.Real());
        (Triple position, Triple velocity) = (fields.Triple(), fields.Triple());
        (Triple variances, Triple cross) = (fields.Triple(), fields.Triple());
        ReadOnlySpan<char> exponent = fields.Word();
        double unitsPerM2 = fields.Require(exponent is ['e', >= '0' and <= '9']) ? Math.Pow(10, 6 - (exponent[1] - '0')) : 1;
        Covariance covariance = new(
            variances.X / unitsPerM2, variances.Y / unitsPerM2, variances.Z / unitsPerM2, cross.X / unitsPerM2, cross.Y / unitsPerM2, cross.Z / unitsPerM2);
        (bool coasting, int used) = (fields.Int(0, 1) == 1, fields.Int(0, StampedRound.Capacity));
        List<int> rejected = [];
        while (fields.HasMore)
        {
            rejected.Add(fields.Id());
        }

        return new FixEntry(epoch, resetCount, seconds, position, velocity, covariance, coasting, used, rejected);
    }

    // The floats are rebuilt by the settings parser's own arithmetic, so that they equal the node's to the bit.
    private static OptionsEntry Options(ref LineFields fields) => new(fields.Int(0, 1) == 1, new EstimatorOptions
    {
        Kind = (EstimatorKind)fields.Int(0, (int)EstimatorKind.OneWay),
        Motion = (Motion)fields.Int(0, (int)Motion.Vehicle),
        Side = (PlaneSide)fields.Int(0, (int)PlaneSide.Above),
        HasHeight = fields.Int(0, 1) == 1,
        HeightMetres = fields.Int(-101_000_000, 101_000_000) * 0.001f,
        NoiseMetres = fields.Int(1, 100_000) / 1000f,
        VelocityNoiseMps = fields.Int(1, 100_000) / 1000f,
    });

    private static RoundEntry Round(ref LineFields fields)
    {
        StampedRound round = new()
        {
            NetworkEpoch = fields.Int(),
            LocalEpoch = fields.Int(),
            RequestLocalTicks = fields.Long(),
            RoughNetworkTicks = fields.Long(),
        };
        long baseStamp = round.RoughNetworkTicks + fields.Long();
        int flags = fields.Int(0, 3);
        round.Overheard = (flags & 1) != 0;
        round.HasVelocity = (flags & 2) != 0;
        if (round.HasVelocity)
        {
            (round.VxMmPerSecond, round.VyMmPerSecond, round.VzMmPerSecond) = (fields.Int(), fields.Int(), fields.Int());
        }

        while (fields.HasMore && fields.Require(round.Count < StampedRound.Capacity))
        {
            StampedResponse response = round.Responses[round.Count++];
            response.SiteIndex = fields.Int(0, Site.Capacity - 1);
            response.RequestRxNetworkStamp = (baseStamp + fields.Long()) & Ticks.StampMask;
            long sentTicks = fields.Long();
            response.ResponseTxNetworkStamp = (baseStamp + sentTicks) & Ticks.StampMask;
            response.ResponseRxLocalStamp = (round.RequestLocalTicks + sentTicks + fields.Long()) & Ticks.StampMask;
            response.SyncVarianceCm2 = fields.Int(0, ushort.MaxValue);
            response.PowerRatio16 = fields.Int(0, 4095);
        }

        return new RoundEntry(round);
    }
}
