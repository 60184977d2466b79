namespace Twlas.Bench.Paper;

/// <summary>A running root mean square; not a number until it has a sample.</summary>
internal sealed class RootMeanSquare
{
    private double _squares;

    public int Count { get; private set; }

    public double Value => Math.Sqrt(_squares / Count);

    public void Add(double sample)
    {
        _squares += sample * sample;
        Count++;
    }
}
