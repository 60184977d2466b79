using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output
{
    /// <summary>Our own format: a <c>fix</c> or <c>nofix</c> line for each round, then its raw stamps if asked for.</summary>
    internal sealed class TwlasWriter : FixWriter
    {
        /// <summary>By <see cref="FixStatus"/>.</summary>
        private readonly string[] _statusNames = (
            "ok coasting too_few_anchors collinear_anchors coplanar_anchors tag_on_anchor no_convergence "
            + "inconsistent no_velocity invalid_measurement weak_timing").Split(' ');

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
                _reasons.Append(line, _statusNames[(int)fix.Outcome]);
                line.Number(round.Count);
                line.SendChecked(Port);
            }

            _raw?.Write(round);
        }
    }
}
