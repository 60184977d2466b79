using System;
using Twlas.Estimation;
using Twlas.Output;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.SelfTest.Exercises
{
    /// <summary>One output format, fed made-up fixes that cross zero on each axis. Its port echoes, which gives the format's reader work too.</summary>
    internal sealed class OutputRig : IBoard, IOutputPort
    {
        private const long RoundMicroseconds = 200_000;
        private const long RoundTicks = 12_779_520_000;
        private const long StampMask = (1L << 40) - 1;

        public readonly Fix Fix = new(new Estimate());
        public readonly StampedRound Round = new() { Count = StampedRound.Capacity };
        public readonly FixWriter Writer;
        public readonly Digest Sent = new();
        public int SentBytes;

        /// <summary>Off while the writer is being timed.</summary>
        public bool Listening = true;

        private readonly byte[] _echo = new byte[32];
        private int _echoCount;

        /// <param name="format">One of <see cref="Formats"/>.</param>
        public OutputRig(string format)
        {
            bool placed = format is "ardupilot" or "px4" or "nmea";
            string text = "role=tag\nid=7\n" + (format == "raw stamps" ? "raw_stamps=on" : "output=" + format)
                + (placed ? "\nbearing_deg=212.5\norigin=-33.8568,-70.6483,520.5" : "");
            NodeSettings settings = SettingsParser.Parse(text, out string error) ?? throw new ArgumentException(error);
            for (int i = 0; i < StampedRound.Capacity; i++)
            {
                settings.Site.Anchors[settings.Site.Count++].Set(i + 1, 3000 * i, -1000 * i, 2500);
            }

            Writer = FixWriter.Create(settings, this, this);
        }

        public static string[] Formats() => new[] { "twlas", "raw stamps", "ardupilot", "px4", "nmea", "dwm1001", "dwm1001-lec" };

        public void Advance()
        {
            int step = ++Fix.RoundCount % 16;
            Fix.Outcome = step == 5 ? FixStatus.TooFewAnchors : FixStatus.Ok;
            Fix.BoardUs += RoundMicroseconds;
            Fix.LocalTicks = Round.RequestLocalTicks = StampMask + (RoundTicks * (Fix.RoundCount - 4));
            Fix.NetworkTicks = Round.RoughNetworkTicks = Fix.LocalTicks + (1000 * StampMask);
            Fix.DriftPpm = 3.25f - step;

            Estimate estimate = Fix.Estimate;
            estimate.XMetres = 1.37f * (step - 6);
            estimate.YMetres = 11.9f * (3 - step);
            estimate.ZMetres = 0.21f * (step - 9);
            estimate.VxMps = 0.7f * (4 - step);
            estimate.VyMps = 0.3f * (step - 7);
            estimate.VzMps = -0.1f * step;
            estimate.CovarianceXx = estimate.VarianceVx = 0.002f * (step + 1);
            estimate.CovarianceYy = estimate.VarianceVy = estimate.VarianceOffset = 0.005f;
            estimate.CovarianceZz = estimate.VarianceVz = 0.04f;
            estimate.CovarianceXy = -0.001f;
            estimate.HasVelocity = estimate.HasClock = true;
            estimate.AnchorsUsed = Round.Count;
            for (int i = 0; i < Round.Count; i++)
            {
                StampedResponse response = Round.Responses[i];
                long replyTicks = 128_000_000L * (i + 1);
                response.SiteIndex = i;
                response.RequestRxNetworkStamp = (Fix.NetworkTicks + 900 + (70 * i)) & StampMask;
                response.ResponseTxNetworkStamp = (response.RequestRxNetworkStamp + replyTicks) & StampMask;
                response.ResponseRxLocalStamp = (Fix.LocalTicks + replyTicks + 1800 + (140 * i)) & StampMask;
            }
        }

        public long GetMicroseconds() => Fix.BoardUs + 20_000;

        public void Sleep(long microseconds) => throw new NotSupportedException();

        public void Reboot() => throw new NotSupportedException();

        public void Write(byte[] buffer, int count)
        {
            if (Listening)
            {
                Sent.Add(buffer, count);
                SentBytes += count;
                _echoCount = count < _echo.Length ? count : _echo.Length;
                Array.Copy(buffer, _echo, _echoCount);
            }
        }

        public int Read(byte[] buffer)
        {
            int count = _echoCount < buffer.Length ? _echoCount : buffer.Length;
            Array.Copy(_echo, buffer, count);
            _echoCount = 0;
            return count;
        }
    }
}
