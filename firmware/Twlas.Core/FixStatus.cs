namespace Twlas
{
    /// <summary>Whether a round gave a position, and if not, why. Numbers are stable; new reasons are appended.</summary>
    public enum FixStatus
    {
        Ok = 0,

        /// <summary>Too few usable anchors this round: the position leans on the track, with growing covariance.</summary>
        Coasting = 1,

        TooFewAnchors = 2,
        CollinearAnchors = 3,

        /// <summary>The anchors lie in one plane, so the answer has a mirror image: give a height or a side.</summary>
        CoplanarAnchors = 4,

        TagOnAnchor = 5,
        NoConvergence = 6,

        /// <summary>The measurements contradict one another, or the track, and no single anchor is to blame.</summary>
        Inconsistent = 7,

        /// <summary>Mode 1 was given no recent velocity.</summary>
        NoVelocity = 8,

        /// <summary>A measurement or a weight is not a usable number.</summary>
        InvalidMeasurement = 9,

        /// <summary>The response delays do not separate drift or velocity from the rest.</summary>
        WeakTiming = 10,
    }
}
