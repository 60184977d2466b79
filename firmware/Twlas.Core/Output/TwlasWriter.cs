using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output
{
    /// <summary>Our own format: a <c>fix</c> or <c>nofix</c> line for each round, then its raw stamps if asked for.</summary>
    internal sealed class TwlasWriter : FixWriter
    {
        private readonly FixLine _fix;
        private readonly TextLine _noFix;
        private readonly WordCache _reasons = new(10);
        private readonly RawStampLog? _raw;

        public TwlasWriter(NodeSettings settings, IOutputPort port)
            : base(port)
        {
            _fix = new FixLine(settings, port);
            _noFix = new TextLine(96, "nofix", settings.Id);
            _raw = settings.RawStamps ? new RawStampLog(settings, port) : null;
        }

        public static string NameOf(FixStatus status)
        {
            switch (status)
            {
                case FixStatus.Ok: return "ok";
                case FixStatus.Coasting: return "coasting";
                case FixStatus.TooFewAnchors: return "too_few_anchors";
                case FixStatus.CollinearAnchors: return "collinear_anchors";
                case FixStatus.CoplanarAnchors: return "coplanar_anchors";
                case FixStatus.TagOnAnchor: return "tag_on_anchor";
                case FixStatus.NoConvergence: return "no_convergence";
                case FixStatus.Inconsistent: return "inconsistent";
                case FixStatus.NoVelocity: return "no_velocity";
                case FixStatus.InvalidMeasurement: return "invalid_measurement";
                case FixStatus.WeakTiming: return "weak_timing";
                default: return "unknown";
            }
        }

        protected override void Encode(Fix fix, StampedRound round)
        {
            if (fix.Outcome <= FixStatus.Coasting)
            {
                _fix.Write(fix, round);
            }
            else
            {
                TextLine line = _noFix;
                line.Restart();
                _reasons.Append(line, NameOf(fix.Outcome));
                line.Number(round.Count);
                line.SendChecked(Port);
            }

            _raw?.Write(round);
        }
    }
}
