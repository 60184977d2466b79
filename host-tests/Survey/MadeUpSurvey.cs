using System.Text;
using MathNet.Numerics.Distributions;
using Twlas.Output;

namespace Twlas.Tests.Survey;

/// <summary>A survey log for boards at given places, with ids from 1, printed by the firmware's own writer.</summary>
internal sealed record MadeUpSurvey(double[][] Places)
{
    public static readonly double[][] Room = [[0, 0, 0], [10, 0, 0], [10, 8, 0], [0, 8, 0], [0, 0, 3], [10, 0, 3], [10, 8, 3], [0, 8, 3]];

    public int Seed { get; init; } = 1;

    public int RangesPerLink { get; init; } = 30;

    public double NoiseMetres { get; init; } = 0.05;

    /// <summary>The standard deviation of an error that each link keeps.</summary>
    public double LinkErrorMetres { get; init; }

    /// <summary>By the two ids, the lower first: metres to add to their link, or null if they cannot hear each other.</summary>
    public Func<int, int, double?> Extra { get; init; } = (_, _) => 0;

    public double WildShare { get; init; }

    public int DelayTicks { get; init; } = 16385;

    public static double Distance(double[] from, double[] to) => Math.Sqrt(from.Zip(to, (a, b) => (a - b) * (a - b)).Sum());

    public string AnchorCsv() => "anchor,x_m,y_m,z_m\n" + string.Concat(Places.Select((place, i) => $"{i + 1},{string.Join(',', place)}\n"));

    public string Log()
    {
        Random random = new(Seed);
        TextPort console = new();
        StatusWriter writer = new(console, 1);
        for (int from = 1; from <= Places.Length; from++)
        {
            for (int to = from + 1; to <= Places.Length; to++)
            {
                double? mean = Distance(Places[from - 1], Places[to - 1]) + Extra(from, to) + Normal.Sample(random, 0, LinkErrorMetres);
                for (int i = 0; i < RangesPerLink && mean is not null; i++)
                {
                    double metres = Normal.Sample(random, mean.Value, NoiseMetres) + (random.NextDouble() < WildShare ? 1 + (20 * random.NextDouble()) : 0);
                    writer.SurveyRange(i % 2 == 0 ? from : to, i % 2 == 0 ? to : from, (int)Math.Round(1000 * metres), DelayTicks, DelayTicks);
                }
            }
        }

        return "rst:0x1 (POWERON_RESET),boot:0x13\r\n" + console.Text;
    }

    private sealed class TextPort : IOutputPort
    {
        public StringBuilder Text { get; } = new();

        public void Write(byte[] buffer, int count) => Text.Append(Encoding.ASCII.GetString(buffer, 0, count));

        public int Read(byte[] buffer) => 0;
    }
}
