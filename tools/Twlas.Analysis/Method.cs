namespace Twlas.Analysis;

/// <summary>The estimators of Zhao, Zhang, Cui and Lu.</summary>
public enum Method
{
    /// <summary>Position, offset and drift, with the velocity known.</summary>
    Mode1,

    /// <summary>Position, offset, drift and velocity.</summary>
    Mode2,

    /// <summary>Mode 1 with the velocity taken as zero: the paper's CTWLAS.</summary>
    Stationary,

    /// <summary>Position and offset from rho alone: the paper's OWLAS. Requests at different times add the drift.</summary>
    OneWay,
}
