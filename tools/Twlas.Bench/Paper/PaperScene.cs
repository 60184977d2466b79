using MathNet.Numerics.Distributions;
using Twlas.Analysis;
using Twlas.Bench.Solve;
using Twlas.Estimation;

namespace Twlas.Bench.Paper;

/// <summary>
/// The scene of the paper's section V-A, drawn afresh for each run: anchors on the corners of a 600 m square, a tag
/// anywhere in the middle 500 m at up to 50 m/s, its clock out by up to 1 s and 10 ppm.
/// </summary>
/// <param name="speedMps">The tag's speed, where an experiment fixes it.</param>
internal sealed class PaperScene(int seed, double noiseMetres, double slotSeconds = PaperScene.UsualSlotSeconds, double? speedMps = null)
{
    public const double UsualSlotSeconds = 0.01;
    public const double UsualNoiseMetres = 0.1;

    // The paper prints the second anchor twice. Only the fourth corner gives its results.
    private static readonly Vector3D[] Anchors = [new(-300, -300), new(-300, 300), new(300, 300), new(300, -300)];

    private readonly Random _random = new(seed);
    private readonly Exchange[] _exchanges = [.. Anchors.Select((anchor, i) => new Exchange(anchor, (i + 1) * slotSeconds, noiseMetres))];

    public Stamps[] Stamps { get; } = new Stamps[Anchors.Length];

    public Vector3D PositionMetres { get; private set; }

    public Vector3D VelocityMps { get; private set; }

    public double OffsetSeconds { get; private set; }

    /// <summary>The current run, for the analysis.</summary>
    public Scene Truth => new(_exchanges, PositionMetres) { VelocityMps = VelocityMps, HeightKnown = true };

    /// <summary>The firmware's solver with its default limits, told the noise as the paper's is.</summary>
    public StampSolver CreateSolver(Method method) =>
        new(new EstimatorOptions { Kind = Enum.Parse<EstimatorKind>(method.ToString()), NoiseMetres = (float)noiseMetres }, heightMetres: 0);

    /// <summary>Draws the next run.</summary>
    public void Next()
    {
        PositionMetres = new Vector3D(Uniform(-250, 250), Uniform(-250, 250));
        VelocityMps = AnyDirection(speedMps ?? Uniform(0, 50));
        OffsetSeconds = Uniform(-1, 1);
        double drift = Uniform(-10e-6, 10e-6);
        for (int i = 0; i < Stamps.Length; i++)
        {
            (Vector3D anchor, double delaySeconds, _) = _exchanges[i];
            double rhoSeconds = Flight(anchor - PositionMetres) - OffsetSeconds;
            double tauSeconds = Flight(anchor - PositionMetres - (VelocityMps * delaySeconds)) + OffsetSeconds + (drift * delaySeconds);
            Stamps[i] = new Stamps(anchor, rhoSeconds, tauSeconds, delaySeconds);
        }
    }

    public Vector3D AnyDirection(double length)
    {
        (double sin, double cos) = Math.SinCos(Uniform(0, Math.Tau));
        return new Vector3D(cos, sin) * length;
    }

    private double Flight(Vector3D pathMetres) => (pathMetres.Length + Normal.Sample(_random, 0, noiseMetres)) / StampSolver.LightMps;

    private double Uniform(double low, double high) => low + ((high - low) * _random.NextDouble());
}
