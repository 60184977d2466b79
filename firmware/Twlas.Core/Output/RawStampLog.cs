using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output
{
    /// <summary>
    /// Writes all that a round is solved from: a <c>round</c> line, preceded by the <c>options</c> and
    /// <c>site</c> lines it depends on. Those also repeat in turn, for a log that starts in mid-run.
    /// </summary>
    internal sealed class RawStampLog
    {
        private const int RoundsPerRepeat = 4;

        private readonly IOutputPort _port;
        private readonly Site _site;
        private readonly EstimatorOptions _options;
        private readonly TextLine _optionsLine;
        private readonly TextLine _siteLine;
        private readonly TextLine _roundLine;
        private bool _started;
        private int _epoch;

        /// <summary>Bit i is set once the site's entry i has been written in this epoch.</summary>
        private long _written;
        private int _rounds;

        public RawStampLog(NodeSettings settings, IOutputPort port)
        {
            _port = port;
            _site = settings.Site;
            _options = settings.Estimator;
            _optionsLine = new TextLine(96, "options", settings.Id);
            _siteLine = new TextLine(96, "site", settings.Id);
            _roundLine = new TextLine(176 + (StampedRound.Capacity * 80), "round", settings.Id);
        }

        public void Write(StampedRound round)
        {
            if (!_started || round.NetworkEpoch != _epoch)
            {
                WriteOptions(!_started);
                _started = true;
                _epoch = round.NetworkEpoch;
                _written = 0;
            }
            else if (++_rounds >= RoundsPerRepeat * (_site.Count + 1))
            {
                _rounds = 0;
                WriteOptions(false);
            }
            else if (_rounds % RoundsPerRepeat == 0)
            {
                WriteAnchor((_rounds / RoundsPerRepeat) - 1);
            }

            // Stamps are given as differences, which have half the digits.
            StampedResponse[] responses = round.Responses;
            bool overheard = round.Overheard;
            long localTicks = round.RequestLocalTicks;
            long baseStamp = round.Count == 0 ? 0 : overheard ? responses[0].ResponseTxNetworkStamp : responses[0].RequestRxNetworkStamp;
            TextLine line = _roundLine;
            line.Restart();
            line.Number(round.NetworkEpoch);
            line.Number(round.LocalEpoch);
            line.Number(localTicks);
            line.Number(round.RoughNetworkTicks);
            line.Number(Ticks.Difference(baseStamp, round.RoughNetworkTicks));
            line.Number((overheard ? 1 : 0) + (round.HasVelocity ? 2 : 0));
            if (round.HasVelocity)
            {
                line.Number(round.VxMmPerSecond);
                line.Number(round.VyMmPerSecond);
                line.Number(round.VzMmPerSecond);
            }

            for (int i = 0; i < round.Count; i++)
            {
                StampedResponse response = responses[i];
                if (((_written >> response.SiteIndex) & 1) == 0)
                {
                    WriteAnchor(response.SiteIndex);
                }

                long sentTicks = ((response.ResponseTxNetworkStamp - baseStamp) << Ticks.WrapShift) >> Ticks.WrapShift;
                line.Number(response.SiteIndex);
                line.Number(overheard ? 0 : ((response.RequestRxNetworkStamp - baseStamp) << Ticks.WrapShift) >> Ticks.WrapShift);
                line.Number(sentTicks);
                line.Number(((response.ResponseRxLocalStamp - localTicks - sentTicks) << Ticks.WrapShift) >> Ticks.WrapShift);
                line.Number(response.SyncVarianceCm2);
                line.Number(response.PowerRatio16);
            }

            line.SendChecked(_port);
        }

        private static long Thousandths(float value) => (long)((value * 1000.0) + (value < 0 ? -0.5 : 0.5));

        /// <param name="atBoot">Tells a reader to start its estimator afresh, as the node has.</param>
        private void WriteOptions(bool atBoot)
        {
            TextLine line = _optionsLine;
            line.Restart();
            line.Number(atBoot ? 1 : 0);
            line.Number((int)_options.Kind);
            line.Number((int)_options.Motion);
            line.Number((int)_options.Side);
            line.Number(_options.HasHeight ? 1 : 0);
            line.Number(Thousandths(_options.HeightMetres));
            line.Number(Thousandths(_options.NoiseMetres));
            line.Number(Thousandths(_options.VelocityNoiseMps));
            line.SendChecked(_port);
        }

        private void WriteAnchor(int index)
        {
            SiteAnchor anchor = _site.Anchors[index];
            if (anchor.Id == 0)
            {
                return;
            }

            _written |= 1L << index;
            TextLine line = _siteLine;
            line.Restart();
            line.Number(_epoch);
            line.Number(index);
            line.Number(anchor.Id);
            line.Number(anchor.XMm);
            line.Number(anchor.YMm);
            line.Number(anchor.ZMm);
            line.SendChecked(_port);
        }
    }
}
