using System.Numerics;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Engine;

/// <summary>Finds the node whose time is earliest: a tournament tree, in which a tie goes to the lower index.</summary>
internal sealed class TurnQueue
{
    private readonly long[] _ticks;
    private readonly int[] _winners;

    public TurnQueue(int count)
    {
        int leaves = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, 2));
        _ticks = [.. Enumerable.Repeat(TrueTime.Never, leaves)];
        _winners = new int[2 * leaves];
        for (int place = _winners.Length - 1; place > 0; place--)
        {
            _winners[place] = place >= leaves ? place - leaves : _winners[2 * place];
        }
    }

    public int Earliest => _winners[1];

    public long EarliestTicks => _ticks[_winners[1]];

    public void Set(int index, long trueTicks)
    {
        _ticks[index] = trueTicks;
        for (int place = (_ticks.Length + index) / 2; place > 0; place /= 2)
        {
            int left = _winners[2 * place];
            int right = _winners[(2 * place) + 1];
            _winners[place] = _ticks[right] < _ticks[left] ? right : left;
        }
    }
}
