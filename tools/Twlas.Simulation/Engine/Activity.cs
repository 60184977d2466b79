using Twlas.Metering;

namespace Twlas.Simulation.Engine;

/// <summary>What a processor spends its time on. The first members follow <see cref="Area"/>.</summary>
internal enum Activity
{
    Driver = Area.Dw3000,
    Protocol = Area.Protocol,
    Timing = Area.Timing,
    Estimation = Area.Estimation,
    Nodes = Area.Nodes,
    Output = Area.Output,
    Board = Area.Board,
    Other = Area.Other,
    Spi,

    /// <summary>Waiting for the console or the UART.</summary>
    Serial,

    /// <summary>Passes of the loop that found nothing to do.</summary>
    Idle,

    /// <summary>Thread.Sleep, pauses and the other library calls.</summary>
    Waiting,
    LightSleep,
}
