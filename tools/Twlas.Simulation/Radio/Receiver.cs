using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>One spell of listening: it ends at the first frame, error or timeout. Evaluated lazily, when the host looks.</summary>
internal sealed class Receiver(RegisterFile registers, ChipOptions options, ReceiveBuffers buffers, Air air, Antenna antenna)
{
    public const double TimeoutUnitUs = 512 / 499.2;

    /// <summary>From the command until the receiver can hear.</summary>
    public static readonly long StartUpTicks = TrueTime.FromMicroseconds(20);

    // Two preamble chunks: what detection takes, and also how much of the preamble may be missed.
    private static readonly long DetectionTicks = TrueTime.FromMicroseconds(16 * Frames.SymbolUs);
    private static readonly long ShortestOutcomeTicks = Frames.BeforeMarkerTicks + Frames.HeaderTicks;

    private SystemCounter? _counter;
    private long _frameDeadlineTicks;
    private long _preambleDeadlineTicks;
    private long _searchFromTicks;
    private long _airVersion;
    private long _listenedTicks;
    private int _channel;
    private bool _isMistuned;
    private Arrival? _next;

    public bool IsOn => _counter is not null;

    /// <summary>When it is ready to hear; in the future during a delayed start.</summary>
    public long ReadyTicks { get; private set; }

    public long GoodFrames { get; private set; }

    /// <summary>All the time it has been on.</summary>
    public long ListenedTicksBy(long trueTicks) => _listenedTicks + (IsOn ? Math.Max(trueTicks - ReadyTicks + StartUpTicks, 0) : 0);

    public void Start(long readyTicks, SystemCounter time, bool mistuned)
    {
        _counter = time;
        ReadyTicks = readyTicks;
        _isMistuned = mistuned;
        _channel = registers.IsChannel9 ? 9 : 5;
        _frameDeadlineTicks = registers.HasAny(Reg.SysCfg, SysCfg.FrameTimeout)
            ? readyTicks + TrueTime.FromMicroseconds((registers.Read(Reg.RxFwto, 3) & 0xF_FFFF) * TimeoutUnitUs)
            : TrueTime.Never;
        long chunks = registers.Read(Reg.PreToc, 2);
        _preambleDeadlineTicks = chunks == 0 ? TrueTime.Never : readyTicks + TrueTime.FromMicroseconds(chunks * 8 * Frames.SymbolUs);
        SearchFrom(readyTicks);
    }

    public void Stop(long trueTicks)
    {
        _listenedTicks = ListenedTicksBy(trueTicks);
        _counter = null;
    }

    /// <param name="trueTicks">The time to reach.</param>
    /// <param name="isObserved">The host will see the result, so the senders must be run up first.</param>
    public void Advance(long trueTicks, bool isObserved)
    {
        if (isObserved && IsOn && trueTicks > ReadyTicks)
        {
            // A frame that starts later than this cannot have an outcome yet.
            air.Settle(_preambleDeadlineTicks <= trueTicks ? trueTicks : trueTicks - ShortestOutcomeTicks);
        }

        while (IsOn && trueTicks > ReadyTicks)
        {
            if (_airVersion != air.Version)
            {
                _airVersion = air.Version;
                _next = air.FirstArrival(antenna, _channel, _searchFromTicks, _next);
            }

            if (_next is null || _next.StartTicks + DetectionTicks > Math.Min(trueTicks, _preambleDeadlineTicks))
            {
                TimeOutBy(trueTicks, _preambleDeadlineTicks);
                return;
            }

            if (Math.Min(_next.EndTicks, _frameDeadlineTicks) > trueTicks)
            {
                registers.Events |= Status.RxPrd;
                return;
            }

            if (_next.EndTicks > _frameDeadlineTicks)
            {
                TimeOutBy(trueTicks, TrueTime.Never);
                return;
            }

            // Whatever starts before its end can still spoil the frame. Settling runs other nodes, which may advance this receiver.
            Arrival arrival = _next;
            if (isObserved)
            {
                air.Settle(arrival.EndTicks);
            }

            if (IsOn && _next == arrival && _airVersion == air.Version)
            {
                Conclude(arrival);
            }
        }
    }

    private void SearchFrom(long trueTicks)
    {
        _searchFromTicks = trueTicks - DetectionTicks;
        _airVersion = -1;
        _next = null;
    }

    private void TimeOutBy(long trueTicks, long preambleTicks)
    {
        long deadlineTicks = Math.Min(_frameDeadlineTicks, preambleTicks);
        if (deadlineTicks <= trueTicks)
        {
            registers.Events |= deadlineTicks == _frameDeadlineTicks ? Status.RxFto : Status.RxPto;
            Stop(deadlineTicks);
        }
    }

    private void Conclude(Arrival arrival)
    {
        long spoiltTicks = Math.Min(air.FirstInterferenceTicks(arrival, antenna), arrival.Transmission.CutTicks);
        Decoding decoding =
            _isMistuned ? Decoding.NoSfd
            : spoiltTicks < arrival.MarkerTicks + Frames.HeaderTicks ? Decoding.BadHeader
            : spoiltTicks < arrival.EndTicks ? Decoding.BadBlock
            : arrival.Decoding;
        long events = Status.RxPrd | decoding switch
        {
            Decoding.NoSfd => Status.RxSto,
            Decoding.BadHeader => Status.RxSfdd | Status.RxPhe,
            Decoding.BadBlock => Status.RxSfdd | Status.RxPhd | Status.RxFsl,
            _ => Status.RxSfdd | Status.RxPhd | buffers.Accept(arrival, _counter!),
        };
        registers.Events |= events;

        bool isGood = (events & Status.RxFcg) != 0;
        GoodFrames += isGood ? 1 : 0;
        bool restarts = registers.HasAny(Reg.SysCfg, SysCfg.AutoRestart) && registers.HasAny(Reg.SysCfg, SysCfg.SingleBuffer);
        if (!isGood && (restarts || (options.ListensOnAfterFiltering && (events & Status.Arfe) != 0)))
        {
            _preambleDeadlineTicks = TrueTime.Never;
            SearchFrom(arrival.EndTicks + StartUpTicks);
        }
        else
        {
            Stop(arrival.EndTicks);
        }
    }
}
