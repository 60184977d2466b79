namespace Twlas.Simulation.Medium;

internal enum FrameKind
{
    Other,
    Beacon,
    Request,
    Response,
    Join,
    SurveyReport,
}

/// <summary>The little that an onlooker needs to know of the protocol to tell the nodes' frames apart.</summary>
internal static class FrameView
{
    public const int VersionOffset = 9;

    private const int KindOffset = 10;

    public static FrameKind Kind(this Transmission frame) =>
        !frame.IsInjected && frame.Bytes.Length > KindOffset && frame.Bytes[KindOffset] <= (int)FrameKind.SurveyReport
            ? (FrameKind)frame.Bytes[KindOffset]
            : FrameKind.Other;

    /// <summary>Whether the schedule gives it the air to itself; joins contend for theirs.</summary>
    public static bool IsScheduled(this Transmission frame) => frame.Kind() is FrameKind.Beacon or FrameKind.Request or FrameKind.Response;
}
