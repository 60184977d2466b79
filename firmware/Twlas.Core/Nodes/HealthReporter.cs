using Twlas.Estimation;
using Twlas.Output;
using Twlas.Protocol;
using Twlas.Settings;

namespace Twlas.Nodes
{
    /// <summary>
    /// Prints a node's state, counters and anchors every few seconds, one line per call, so that the node
    /// can fit the lines between its rounds. It also says what to do about the counters that call for it.
    /// </summary>
    internal sealed class HealthReporter
    {
        /// <summary>With <c>health_s=0</c> only advice is printed, at this interval.</summary>
        private const int QuietSeconds = 5;
        private const int AdviceEveryUs = 60_000_000;

        /// <summary>When the next line is due.</summary>
        public long DueUs;

        private readonly StatusWriter _status;
        private readonly NodeSettings _settings;
        private readonly int[] _counters;
        private readonly string[] _names = Counters.Names();
        private readonly int[] _advisedAt = new int[Counters.Count];
        private readonly string[] _states = "radio-down searching joining running".Split(' ');
        private readonly AnchorTally? _tally;
        private long _adviceDueUs;
        private int _line;

        public HealthReporter(StatusWriter status, NodeSettings settings, Counters counters, AnchorTally? tally)
        {
            _status = status;
            _settings = settings;
            _counters = counters.Values;
            _tally = tally;
        }

        /// <summary>Prints the next line, if there is one; call it when <see cref="DueUs"/> has passed.</summary>
        public void Step(long nowUs, NodeState state)
        {
            int seconds = _settings.HealthSeconds;
            if (_line++ == 0)
            {
                if (seconds != 0)
                {
                    _status.Health(_settings.Role, _states[(int)state], (int)(nowUs / 1_000_000));
                }

                return;
            }

            int index = _line - 2;
            while (index < Counters.Count && _counters[index] == 0)
            {
                index++;
            }

            Site site = _settings.Site;
            while (index >= Counters.Count && _tally != null && index < Counters.Count + site.Count && _tally.Asked[index - Counters.Count] == 0)
            {
                index++;
            }

            _line = index + 2;
            int anchor = index - Counters.Count;
            if (anchor < 0)
            {
                PrintCounter(index, nowUs);
            }
            else if (seconds != 0 && _tally != null && anchor < site.Count)
            {
                int asked = _tally.Asked[anchor];
                int sigmaMm = (int)(10f * Numeric.Sqrt(_tally.SyncVarianceCm2[anchor], 8f));
                _status.Anchor(site.Anchors[anchor], asked, asked - _tally.Missed[anchor], _tally.Rejected[anchor], sigmaMm);
            }
            else
            {
                _line = 0;
                DueUs = nowUs + ((seconds != 0 ? seconds : QuietSeconds) * 1_000_000L);
            }
        }

        private static string? AdviceOn(Counter counter) => counter switch
        {
            Counter.LateTransmissions => "late transmissions: raise turnaround_us or slot_us or set them to auto",
            Counter.UnknownVersions => "unknown protocol version: flash one release everywhere",
            Counter.ScheduleFull => "schedule full: lower rate_hz or anchors_per_round",
            Counter.DuplicateIds => "duplicate id among the tags",
            Counter.SkippedOutputs => "fixes skipped: raise baud or lower rate_hz",
            _ => null,
        };

        private void PrintCounter(int index, long nowUs)
        {
            int value = _counters[index];
            if (_settings.HealthSeconds != 0)
            {
                _status.Counter(_names[index], value);
            }

            // A transmission or two may be late while the schedule settles.
            if (value - _advisedAt[index] > (index == (int)Counter.LateTransmissions ? 3 : 0) && nowUs >= _adviceDueUs)
            {
                _advisedAt[index] = value;
                string? advice = AdviceOn((Counter)index);
                if (advice != null)
                {
                    _status.Message(advice);
                    _adviceDueUs = nowUs + AdviceEveryUs;
                }
            }
        }
    }
}
