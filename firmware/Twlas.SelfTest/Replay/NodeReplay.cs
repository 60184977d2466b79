using System;
using Twlas.Nodes;
using Twlas.Settings;

namespace Twlas.SelfTest.Replay
{
    /// <summary>Runs a node from power-on through a transcript.</summary>
    internal sealed class NodeReplay
    {
        private const int StampBits = 40;

        private readonly string _name;
        private readonly Happenings _expected;
        private readonly TapeHardware _hardware;
        private readonly Node _node;
        private readonly Digest _results = new();
        private Happenings _seen;
        private int _rounds;
        private int _fixes;
        private long _firstLocalWraps;
        private long _firstNetworkWraps;

        public NodeReplay(Tape tape)
        {
            _name = tape.ReadText();
            NodeSettings settings = SettingsParser.Parse(tape.ReadText(), out string error) ?? throw new ArgumentException(error);
            _expected = (Happenings)tape.ReadWord();
            _hardware = new TapeHardware(tape);
            _node = Node.Create(settings, _hardware, _hardware, _hardware, _hardware);
        }

        public void Run(Report report)
        {
            string problem = "";
            try
            {
                Poll();
            }
            catch (Exception exception)
            {
                problem = _hardware.Finished ? "" : ": " + exception.Message + " " + exception.StackTrace;
            }

            int[] counters = _node.Counters.Values;
            foreach (int count in counters)
            {
                _results.Add(count);
            }

            See(Happenings.Fixes, _fixes > 0);
            See(Happenings.Rounds, counters[(int)Counter.Rounds] > 0);
            See(Happenings.Sleep, counters[(int)Counter.Sleeps] > 0);
            See(Happenings.LostFrame, counters[(int)Counter.MissedResponses] + counters[(int)Counter.MissedBeacons] > 0);
            report.Check(_name + " sends the simulator's bytes through " + _hardware.Inputs + " inputs" + problem, _hardware.Finished);
            report.Check(_name + " counts " + counters[(int)Counter.Rounds] + " rounds and " + _fixes + " fixes", (_seen & _expected) == _expected, _results);
        }

        private void Poll()
        {
            Node node = _node;
            while (true)
            {
                node.Poll();
                Fix? fix = node.Fix;
                if (fix != null && fix.RoundCount != _rounds)
                {
                    _rounds = fix.RoundCount;
                    Note(fix);
                }
            }
        }

        private void Note(Fix fix)
        {
            _results.Add((int)fix.Outcome);
            See(Happenings.DegenerateGeometry, fix.Outcome == FixStatus.CollinearAnchors || fix.Outcome == FixStatus.CoplanarAnchors);
            if (!fix.IsValid)
            {
                return;
            }

            if (_fixes++ == 0)
            {
                _firstLocalWraps = fix.LocalTicks >> StampBits;
                _firstNetworkWraps = fix.NetworkTicks >> StampBits;
            }

            See(Happenings.Wrap, fix.LocalTicks >> StampBits != _firstLocalWraps && fix.NetworkTicks >> StampBits != _firstNetworkWraps);
            _results.Add(fix.Estimate);
            _results.Add(fix.NetworkTicks);
            _results.Add(fix.BoardUs);
        }

        private void See(Happenings happening, bool happened) => _seen |= happened ? happening : Happenings.None;
    }
}
