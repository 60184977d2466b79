namespace Twlas.Metering;

/// <summary>The part of the firmware that work is attributed to: the namespace of the method that ran it.</summary>
public enum Area
{
    Dw3000,
    Protocol,
    Timing,
    Estimation,
    Nodes,
    Output,
    Board,
    Other,
}
