using Twlas.Dw3000;
using Twlas.Output;
using Twlas.Settings;

namespace Twlas.Nodes
{
    internal enum NodeState
    {
        RadioDown,
        Searching,
        Joining,
        Running,
    }

    /// <summary>
    /// What every role shares: bringing the radio up, recovering it, and chores between rounds. Recovery
    /// escalates from listening afresh, through resetting the radio, to rebooting the board.
    /// </summary>
    internal abstract class Node
    {
        private const int RetryUs = 100_000;
        private const int FailuresBeforeReboot = 100;

        /// <summary>A chip that went down is given a moment, and the first failure may be the tail of that.</summary>
        private const int FailuresBeforeMessage = 2;

        // What a chore takes on the nominal board, in hundreds of microseconds: multiply by the slowness.
        private const int ClockChore = 12;
        private const int HealthChore = 50;

        public readonly Counters Counters = new();
        public readonly Radio Radio;

        /// <summary>This board's slowness, 100 being the timing model's nominal one; 0 until the radio has first come up.</summary>
        public int SlownessPercent;

        protected readonly NodeSettings Settings;
        protected readonly IBoard Board;
        protected readonly StatusWriter Status;
        protected readonly HealthReporter Health;
        protected readonly AnchorTally? Tally;

        /// <summary><see cref="Counters"/>, one step nearer.</summary>
        protected readonly int[] Counts;

        /// <summary>When the radio last proved that it can receive.</summary>
        protected long HeardUs;

        private int _random;
        private int _failures;
        private bool _starting = true;
        private long _relistenedUs;

        protected Node(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console)
        {
            Settings = settings;
            Board = board;
            Counts = Counters.Values;
            Radio = new Radio(bus, board, settings, Counters);
            Status = new StatusWriter(console, settings.Id);
            Tally = settings.Role == NodeRole.Anchor ? null : new AnchorTally();
            Health = new HealthReporter(Status, settings, Counters, Tally);
            _random = settings.Id;
        }

        /// <summary>The latest round's outcome, on a tag or a listener.</summary>
        public virtual Fix? Fix => null;

        public abstract NodeState State { get; }

        public static Node Create(NodeSettings settings, IRadioBus bus, IBoard board, IOutputPort console, IOutputPort data) => settings.Role switch
        {
            NodeRole.Tag => new TagNode(settings, bus, board, console, data),
            NodeRole.Listener => new ListenerNode(settings, bus, board, console, data),
            NodeRole.Anchor => new AnchorNode(settings, bus, board, console),
            NodeRole.Primary => new PrimaryNode(settings, bus, board, console),
            _ => new DiagnosticNode(settings, bus, board, console),
        };

        /// <summary>Does whatever is due and returns; it never waits. Call it again at once.</summary>
        public abstract void Poll();

        /// <summary>A velocity in the site frame, from the application. Only tags and listeners use it.</summary>
        public virtual void SetVelocity(float vxMps, float vyMps, float vzMps)
        {
        }

        /// <summary>The radio is idle, and its counter has started anew.</summary>
        protected abstract void OnRadioUp(long nowUs);

        /// <summary>What <see cref="Poll"/> does while the radio is not up.</summary>
        protected void PollBringUp(long nowUs)
        {
            if (!_starting)
            {
                Counts[(int)Counter.RadioResets]++;
                RestartRadio(0, keepTrim: false);
            }

            BringUpResult result = Radio.BringUp.Poll(nowUs);
            if (result == BringUpResult.Ready)
            {
                Start();
            }
            else if (result != BringUpResult.Working)
            {
                Radio.BringUp.Restart(nowUs + RetryUs, keepTrim: false);
                if (++_failures == FailuresBeforeMessage)
                {
                    Status.Message(Explain(result));
                }
                else if (_failures == FailuresBeforeReboot)
                {
                    _failures = 0;
                    Board.Reboot();
                }
            }
            else if (_failures != 0 && nowUs >= Health.DueUs)
            {
                Health.Step(nowUs, NodeState.RadioDown);
            }
        }

        protected void RestartRadio(long notBeforeUs, bool keepTrim)
        {
            _starting = true;
            Radio.BringUp.Restart(notBeforeUs, keepTrim);
        }

        /// <summary>
        /// For a node that expects frames and has had none. Silence may be nobody's fault, but a lost command
        /// and a hung chip look the same, and the cures are cheap.
        /// </summary>
        protected void WatchSilence(long nowUs, int relistenAfterUs, int resetAfterUs)
        {
            if (nowUs - HeardUs > resetAfterUs)
            {
                Radio.IsUp = false;
            }
            else if (nowUs - HeardUs > relistenAfterUs && nowUs - _relistenedUs > relistenAfterUs)
            {
                _relistenedUs = nowUs;
                Radio.Forget();
                Radio.Listen();
            }
        }

        /// <summary>Does one chore that is due and would be over by <paramref name="untilUs"/>. Returns whether it did.</summary>
        protected bool DoChore(long nowUs, long untilUs)
        {
            // Stamps are extended from the clock pair, so it may not wait for ever for slack.
            long overdueUs = nowUs - Radio.ClockDueUs;
            if (overdueUs >= 0 && (overdueUs > 1_000_000 || untilUs - nowUs > ClockChore * SlownessPercent))
            {
                Radio.RenewClock();
                return true;
            }

            if (nowUs >= Health.DueUs && untilUs - nowUs > HealthChore * SlownessPercent)
            {
                Health.Step(nowUs, State);
                return true;
            }

            return false;
        }

        /// <summary>A number from 0 up to, but without, the limit, which is at most 65536.</summary>
        protected int NextRandom(int limit)
        {
            _random = (_random * 1_103_515_245) + 12_345;
            return ((_random >> 16) & 0xFFFF) % limit;
        }

        private void Start()
        {
            _starting = false;
            _failures = 0;
            Radio.Begin();

            // Two free-running crystals and an interpreter's jitter: the only entropy that a bare board has.
            _random = (_random * 31) + (int)(Radio.Clock.LocalTicks >> 9) + (int)Radio.Clock.BoardUs;
            if (SlownessPercent == 0)
            {
                SlownessPercent = SpeedGauge.Measure(Radio, Board);
                Status.Message("radio up; slowness " + SlownessPercent + "%"
                    + (Radio.BringUp.Tuning.Trim.Crystal == 0 ? "; no factory trim for the crystal" : string.Empty));
            }

            OnRadioUp(HeardUs = Board.GetMicroseconds());
        }

        private string Explain(BringUpResult result) => result switch
        {
            BringUpResult.NoChip => "no radio found: check power and pin_sck=" + Settings.PinSck + " pin_miso=" + Settings.PinMiso
                + " pin_mosi=" + Settings.PinMosi + " pin_cs=" + Settings.PinCs + " pin_reset=" + Settings.PinReset,
            BringUpResult.WrongChip => "wrong chip: DEV_ID is " + Radio.BringUp.DeviceId.ToString("X8")
                + " not DECA0302 or DECA0312: check the module and the SPI wires",
            BringUpResult.NotReady => "the radio does not finish starting: check pin_reset",
            BringUpResult.NoPllLock => "PLL does not lock: check the radio's supply",
            _ => "calibration failed: check the radio's supply",
        };
    }
}
