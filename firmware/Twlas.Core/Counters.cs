namespace Twlas
{
    /// <summary>A node's counters. They wrap; Core increments <see cref="Values"/> directly to save a call.</summary>
    internal sealed class Counters
    {
        public const int Count = (int)Counter.SkippedOutputs + 1;

        public readonly int[] Values = new int[Count];

        public static string NameOf(int index) => (Counter)index switch
        {
            Counter.Rounds => "rounds",
            Counter.Fixes => "fixes",
            Counter.Beacons => "beacons",
            Counter.LateTransmissions => "late_transmissions",
            Counter.ReceiveErrors => "receive_errors",
            Counter.ForeignFrames => "foreign_frames",
            Counter.UnknownVersions => "unknown_versions",
            Counter.MalformedFrames => "malformed_frames",
            Counter.StaleFrames => "stale_frames",
            Counter.MissedBeacons => "missed_beacons",
            Counter.MissedResponses => "missed_responses",
            Counter.WildStamps => "wild_stamps",
            Counter.RejectedRanges => "rejected_ranges",
            Counter.UnsyncedRequests => "unsynced_requests",
            Counter.SyncLosses => "sync_losses",
            Counter.RadioResets => "radio_resets",
            Counter.Joins => "joins",
            Counter.ScheduleFull => "schedule_full",
            Counter.DuplicateIds => "duplicate_ids",
            Counter.Replans => "replans",
            Counter.Sleeps => "sleeps",
            Counter.SkippedOutputs => "skipped_outputs",
            _ => "unknown",
        };
    }
}
