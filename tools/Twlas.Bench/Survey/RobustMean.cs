using MathNet.Numerics.Statistics;

namespace Twlas.Bench.Survey;

/// <summary>The mean and standard deviation of the samples near the median: as precise as a mean, and deaf to wild values.</summary>
internal readonly record struct RobustMean(double Mean, double Scatter, int Count)
{
    private const double SigmasPerMedianDeviation = 1.4826;
    private const double GateSigmas = 3.5;

    // Ranges come in steps of up to a centimetre, so the median deviation of a quiet link can be zero.
    private const double LeastSigmaMetres = 0.01;

    public static RobustMean Of(IReadOnlyList<double> metres)
    {
        double median = metres.Median();
        double sigma = Math.Max(LeastSigmaMetres, SigmasPerMedianDeviation * metres.Select(value => Math.Abs(value - median)).Median());
        double[] kept = [.. metres.Where(value => Math.Abs(value - median) <= GateSigmas * sigma)];
        return new RobustMean(kept.Mean(), kept.Length > 1 ? kept.StandardDeviation() : 0, kept.Length);
    }
}
