using System;

namespace Twlas.SelfTest.Replay
{
    /// <summary>What a transcript was recorded to show. A replay that does not see it fails.</summary>
    [Flags]
    internal enum Happenings
    {
        None = 0,
        Fixes = 1,
        Wrap = 2,
        LostFrame = 4,
        DegenerateGeometry = 8,
        Rounds = 16,
        Sleep = 32,
    }
}
