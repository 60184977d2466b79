using System.Globalization;

namespace Twlas.Bench.Logs;

/// <summary>Reads a line's fields in turn. A field that is missing or out of range reads as a safe value and clears <see cref="IsSound"/>.</summary>
internal ref struct LineFields(ReadOnlySpan<char> text)
{
    private ReadOnlySpan<char> _rest = text.Trim(' ');

    public bool IsSound { get; private set; } = true;

    public readonly bool HasMore => !_rest.IsEmpty;

    public ReadOnlySpan<char> Word()
    {
        int end = _rest.IndexOf(' ') is int space and >= 0 ? space : _rest.Length;
        ReadOnlySpan<char> word = _rest[..end];
        _rest = _rest[end..].TrimStart(' ');
        Require(end > 0);
        return word;
    }

    public string Remainder()
    {
        string remainder = _rest.ToString();
        _rest = [];
        return remainder;
    }

    public long Long() => Require(long.TryParse(Word(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value)) ? value : 0;

    public int Int(int least = int.MinValue, int most = int.MaxValue) =>
        Long() is long value && Require(value >= least && value <= most) ? (int)value : least;

    public int Id() => Int(0, ushort.MaxValue);

    public double Real() =>
        Require(double.TryParse(Word(), NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value)
            && Math.Abs(value) < 1e10) ? value : 0;

    public Triple Triple() => new(Real(), Real(), Real());

    public bool Require(bool condition)
    {
        IsSound &= condition;
        return condition;
    }
}
