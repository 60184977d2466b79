namespace Twlas
{
    /// <summary>What a node counts. Numbers are stable; new counters are appended.</summary>
    public enum Counter
    {
        /// <summary>Requests sent by a tag, answered by an anchor or overheard by a listener.</summary>
        Rounds,
        Fixes,
        Beacons,

        /// <summary>Transmissions that the processor armed too late for the radio.</summary>
        LateTransmissions,

        /// <summary>Receptions that the radio reported as damaged.</summary>
        ReceiveErrors,

        /// <summary>Frames of another PAN or another protocol.</summary>
        ForeignFrames,
        UnknownVersions,

        /// <summary>Frames of ours with an impossible length, field or checksum.</summary>
        MalformedFrames,

        /// <summary>Frames of ours that were repeated, delayed or out of turn.</summary>
        StaleFrames,
        MissedBeacons,
        MissedResponses,

        /// <summary>Beacon stamps that the clock filter refused.</summary>
        WildStamps,

        /// <summary>Responses that the estimator refused.</summary>
        RejectedRanges,

        /// <summary>Requests left unanswered because this anchor's clock was not good enough.</summary>
        UnsyncedRequests,
        SyncLosses,
        RadioResets,
        Joins,
        ScheduleFull,
        DuplicateIds,

        /// <summary>Schedule changes: made by the primary, noticed by the others.</summary>
        Replans,
        Sleeps,

        /// <summary>Rounds left unreported because the UART was still busy.</summary>
        SkippedOutputs,
    }
}
