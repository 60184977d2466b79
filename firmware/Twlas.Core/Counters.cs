namespace Twlas
{
    /// <summary>A node's counters. They wrap; Core increments <see cref="Values"/> directly to save a call.</summary>
    internal sealed class Counters
    {
        public const int Count = (int)Counter.SkippedOutputs + 1;

        public readonly int[] Values = new int[Count];

        /// <summary>The names that users see, in the order of <see cref="Counter"/>. One literal deploys smaller than many.</summary>
        public static string[] Names() =>
            ("rounds fixes beacons late_transmissions receive_errors foreign_frames unknown_versions malformed_frames stale_frames "
            + "missed_beacons missed_responses wild_stamps rejected_ranges unsynced_requests sync_losses radio_resets "
            + "joins schedule_full duplicate_ids replans sleeps skipped_outputs").Split(' ');
    }
}
