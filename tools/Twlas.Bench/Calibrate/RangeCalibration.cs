using MathNet.Numerics.Statistics;
using Twlas.Bench.Cli;
using Twlas.Bench.Replay;
using Twlas.Bench.Reporting;
using Twlas.Bench.Survey;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Calibrate;

/// <summary>Each anchor's range bias, the tag's share included, from a recording with a reference track.</summary>
/// <param name="heightMetres">The tag's z, in place of the reference's.</param>
internal sealed class RangeCalibration(AnchorFile anchors, double? heightMetres, TextWriter warnings)
{
    private const int Stretches = 10;
    private const double SuspectNoiseMetres = 0.5;

    public NodeCalibration[] Run(Recording recording, TruthFile truth)
    {
        List<NodeCalibration> rows = [];
        List<string> unmeasured = [];
        foreach ((AnchorRow anchor, List<double> errors) in anchors.Anchors.Zip(Errors(recording, truth)))
        {
            if (errors.Count < Stretches)
            {
                unmeasured.Add(Cells.Quote(anchor.Name));
                continue;
            }

            // Errors last as long as the tag stays in one place, so the rows are far from independent; stretches of the run are more so.
            RobustMean bias = RobustMean.Of(errors);
            double[] stretches = [.. errors.Chunk((errors.Count + Stretches - 1) / Stretches).Select(stretch => RobustMean.Of(stretch).Mean)];
            rows.Add(Math.Abs(bias.Mean) <= CalibrationFile.MaxBiasMetres && bias.Scatter <= CalibrationFile.MaxBiasMetres
                ? new NodeCalibration(anchor.Name, bias.Mean, stretches.StandardDeviation() / Math.Sqrt(stretches.Length), bias.Scatter, null, bias.Count)
                : throw anchors.Error(anchor, $"the ranges of anchor {Cells.Quote(anchor.Name)} differ from the truth by {bias.Mean:F0} m. Check the units, and --range-unit."));
        }

        if (rows.Count == 0)
        {
            throw new BadInputException($"{truth.Path}: covers fewer than {Stretches} ranges of any anchor. Check that its times are in seconds, on the ranges' clock.");
        }

        if (unmeasured.Count > 0)
        {
            warnings.Warn($"anchor {string.Join(", ", unmeasured.Take(20))} has fewer than {Stretches} ranges with truth, and is not calibrated.");
        }

        if (rows.MaxBy(row => row.NoiseM) is { NoiseM: > SuspectNoiseMetres } worst)
        {
            warnings.Warn($"the ranges of anchor {Cells.Quote(worst.Anchor)} scatter by {worst.NoiseM:F2} m about the truth. Check its position, and that the truth shares the anchors' frame and the ranges' clock.");
        }

        return [.. rows];
    }

    private List<double>[] Errors(Recording recording, TruthFile truth)
    {
        List<double>[] errors = [.. anchors.Anchors.Select(_ => new List<double>())];
        int count = 0;
        foreach (RecordedRange range in recording.Read())
        {
            if (truth.At(range.TimeSeconds) is not { IsScored: true } at)
            {
                continue;
            }

            if (++count > SurveyLog.MaxRanges)
            {
                throw new BadInputException($"{truth.Path}: covers more than the limit of {SurveyLog.MaxRanges:N0} ranges. Give a shorter stretch.");
            }

            double zMetres = heightMetres ?? (anchors.HasHeights ? at.ZMetres : 0)
                ?? throw new BadInputException($"{truth.Path}: has no z_m at {range.TimeSeconds} s, and the anchors have heights. Give the tag's with --height.");
            errors[range.Anchor].Add(range.RangeMetres - anchors.Anchors[range.Anchor].DistanceTo(new AnchorRow("tag", at.XMetres, at.YMetres, zMetres)));
        }

        return errors;
    }
}
