namespace Twlas.Bench.Replay;

/// <summary>One recorded range. Times are decimal, because a double cannot hold a date to the nanosecond.</summary>
/// <param name="TimeSeconds">On the recording's clock.</param>
/// <param name="Anchor">The anchor's place in the anchor file.</param>
/// <param name="RangeMetres">As recorded, in metres.</param>
/// <param name="PowerRatio">Total power over first-path power; 0 when unknown.</param>
internal readonly record struct RecordedRange(decimal TimeSeconds, int Anchor, double RangeMetres, double PowerRatio);
