using System;
using Twlas.Estimation;
using Twlas.Protocol;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Output
{
    /// <summary>The <c>lep</c> and <c>lec</c> lines of the DWM1001's shell. Parsers count their fields, so nothing is added.</summary>
    internal sealed class Dwm1001Writer : FixWriter
    {
        /// <summary>As on a DWM1001: some scripts expect POS at field 26.</summary>
        private const int MaxRanges = 4;

        /// <summary>Room for ",FFFF" and three times ",-100000.00".</summary>
        private const int LabelBytes = 40;

        private readonly Site _site;
        private readonly Dwm1001Shell _shell;
        private readonly TextLine _line = new(320, "");
        private readonly TextLine _dist = new(6, "DIST,0");
        private readonly TextLine _pos = new(3, "POS");

        // Each anchor's id and position as text, formatted when it is first heard in an epoch.
        private readonly byte[] _labels = new byte[Site.Capacity * LabelBytes];
        private readonly byte[] _labelLengths = new byte[Site.Capacity];
        private int _epoch;

        public Dwm1001Writer(NodeSettings settings, IOutputPort port)
            : base(port)
        {
            _site = settings.Site;
            _shell = new Dwm1001Shell(port, settings.Output);
        }

        public override void Service(long boardUs)
        {
            base.Service(boardUs);
            if (boardUs >= _shell.DueUs)
            {
                _shell.Service(boardUs);
            }
        }

        protected override void Encode(Fix fix, StampedRound round)
        {
            Estimate estimate = fix.Estimate;
            bool valid = fix.Outcome <= FixStatus.Coasting;
            OutputFormat stream = _shell.Stream;
            TextLine line = _line;
            byte[] bytes = line.Bytes;
            line.Length = 0;
            line.Sum = 0;

            // Ranges need the drift: 20 ppm over a 10 ms reply is 30 m.
            if (stream == OutputFormat.Dwm1001Lec && !round.Overheard && (valid || estimate.HasClock))
            {
                AppendRanges(fix, round);
                if (valid)
                {
                    bytes[line.Length++] = (byte)',';
                }
            }

            if (valid && stream != OutputFormat.None)
            {
                line.Append(_pos);
                line.CommaAndHundredths(estimate.XMetres);
                line.CommaAndHundredths(estimate.YMetres);
                line.CommaAndHundredths(estimate.ZMetres);
                int comma = line.Length;
                line.Number(Quality(estimate));
                bytes[comma] = (byte)',';
            }

            int end = line.Length;
            if (end != 0)
            {
                bytes[end] = (byte)'\r';
                bytes[end + 1] = (byte)'\n';
                Port.Write(bytes, end + 2);
            }
        }

        private void AppendRanges(Fix fix, StampedRound round)
        {
            if (fix.NetworkEpoch != _epoch)
            {
                _epoch = fix.NetworkEpoch;
                Array.Clear(_labelLengths, 0, _labelLengths.Length);
            }

            TextLine line = _line;
            byte[] bytes = line.Bytes;
            line.Append(_dist);
            float drift = fix.DriftPpm * 1e-6f;
            int count = 0;
            for (int i = 0, rejected = fix.Estimate.RejectedMask; i < round.Count && count < MaxRanges; i++, rejected >>= 1)
            {
                if ((rejected & 1) != 0)
                {
                    continue;
                }

                int at = line.Length;
                bytes[at] = (byte)',';
                bytes[at + 1] = (byte)'A';
                bytes[at + 2] = (byte)'N';
                bytes[at + 3] = (byte)('0' + count++);
                StampedResponse response = round.Responses[i];
                int index = response.SiteIndex;
                int length = _labelLengths[index];
                line.Length = at + 4 + length;
                if (length == 0)
                {
                    AppendNewLabel(index);
                }
                else
                {
                    Array.Copy(_labels, index * LabelBytes, bytes, at + 4, length);
                }

                long replyTicks = (response.ResponseTxNetworkStamp - response.RequestRxNetworkStamp) & Ticks.StampMask;
                long excessTicks = ((response.ResponseRxLocalStamp - round.RequestLocalTicks - replyTicks) << Ticks.WrapShift) >> Ticks.WrapShift;
                line.CommaAndHundredths(((excessTicks - (replyTicks * drift)) * (Ticks.MetresEach / 2)) - fix.Estimate.RangeBiasMetres);
            }

            bytes[5] = (byte)('0' + count);
        }

        private void AppendNewLabel(int index)
        {
            SiteAnchor anchor = _site.Anchors[index];
            TextLine line = _line;
            int start = line.Length;
            line.Bytes[line.Length++] = (byte)',';
            for (int shift = 12; shift >= 0; shift -= 4)
            {
                int digit = (anchor.Id >> shift) & 15;
                line.Bytes[line.Length++] = (byte)(digit < 10 ? '0' + digit : 'A' - 10 + digit);
            }

            line.CommaAndHundredths(anchor.XMetres);
            line.CommaAndHundredths(anchor.YMetres);
            line.CommaAndHundredths(anchor.ZMetres);
            Array.Copy(line.Bytes, start, _labels, index * LabelBytes, line.Length - start);
            _labelLengths[index] = (byte)(line.Length - start);
        }
    }
}
