using Twlas.SelfTest.Replay;

namespace Twlas.Transcripts;

/// <summary>Greedy LZ77 in the form that <see cref="Unpacker"/> reads.</summary>
internal static class Packer
{
    /// <summary>A copy takes two words, and a third to resume the literals.</summary>
    private const int ShortestCopy = 4;
    private const int LongestRun = Unpacker.CopyFlag - 1;

    public static List<ushort> Pack(ushort[] words)
    {
        List<ushort> packed = [];
        int literalsToken = -1;
        for (int position = 0; position < words.Length;)
        {
            (int length, int distance) = LongestMatch(words, position);
            if (length >= ShortestCopy)
            {
                packed.AddRange((ushort)(Unpacker.CopyFlag | length), (ushort)distance);
                position += length;
                literalsToken = -1;
                continue;
            }

            if (literalsToken < 0 || packed[literalsToken] == LongestRun)
            {
                literalsToken = packed.Count;
                packed.Add(0);
            }

            packed[literalsToken]++;
            packed.Add(words[position++]);
        }

        return packed;
    }

    private static (int Length, int Distance) LongestMatch(ushort[] words, int position)
    {
        ReadOnlySpan<ushort> ahead = words.AsSpan(position, Math.Min(LongestRun, words.Length - position));
        (int Length, int Distance) best = (0, 0);
        for (int distance = 1; distance <= Math.Min(position, Unpacker.WindowWords); distance++)
        {
            int length = words[position - distance] == ahead[0] ? ahead.CommonPrefixLength(words.AsSpan(position - distance)) : 0;
            best = length > best.Length ? (length, distance) : best;
        }

        return best;
    }
}
