using Twlas.Bench.Tables;
using Twlas.Settings;

namespace Twlas.Bench.Calibrate;

/// <summary>Converts between a node's <c>antenna_delay_ticks</c> and the bias of its ranges.</summary>
internal static class AntennaDelay
{
    /// <summary>A tick more in both registers takes two ticks off the round trip, and so one off the range.</summary>
    public const double MetresPerTick = 299_792_458 / (128 * 499.2e6);

    public static int DefaultTicks { get; } = new NodeSettings().AntennaDelayTicks;

    /// <summary>How much shorter this setting makes a range than the default does.</summary>
    public static double ExcessMetres(int delayTicks) => (delayTicks - DefaultTicks) * MetresPerTick;

    public static int Corrected(int delayTicks, double biasMetres) => delayTicks + (int)Math.Round(biasMetres / MetresPerTick);

    /// <summary>The setting that a calibration gives a node, if it has a row. A bias alone is taken as measured with the default.</summary>
    public static int? DelayTicksOf(this CalibrationFile calibration, int id) =>
        calibration.Find($"{id}") is CalibrationRow row ? row.AntennaDelayTicks ?? Corrected(DefaultTicks, row.BiasMetres) : null;
}
