using System.Runtime.InteropServices;
using Twlas.Protocol;
using Twlas.Tests.Dw3000;
using Twlas.Timing;

namespace Twlas.Tests.Nodes;

/// <summary>
/// Stands in for a radio and for the rest of the network, far faster than the simulator. It plays just enough
/// of the protocol to keep a node in its working states, and surrounds every frame with mutated and random ones.
/// Half of the mutants get a fresh sum, so that they reach the code behind that check.
/// </summary>
internal sealed class FuzzingRadio(int seed, bool playsPrimary, bool survey) : IRadioBus, IBoard, IOutputPort
{
    private const int Pan = 0x7A15;
    private const int Anchors = 12;

    private readonly Random _random = new(seed);
    private readonly ScriptedChip _bringUp = new();
    private readonly Queue<(long Ticks, ushort[] Words, int Bytes)> _arriving = [];
    private readonly Schedule _schedule = new() { AnchorsPerRound = 8, CellsPerSecond = 20, RequestOffsetUs = 4000, TurnaroundUs = 5000, SlotUs = 2000, SlownessPercent = 100, Survey = survey };
    private readonly Grant _grant = new();
    private readonly Site _site = NewSite();
    private BeaconWriter? _beacons;
    private ushort[] _held = [];
    private ushort[] _toSend = [];
    private long _sendTicks;
    private long _nowUs;
    private int _epoch = 5;
    private bool _isUp;

    /// <summary>Mutated and random frames that the node has read.</summary>
    public int BadFrames { get; private set; }

    public static Site NewSite()
    {
        Site site = new() { Count = Anchors };
        for (int i = 0; i < Anchors; i++)
        {
            site.Anchors[i].Set(i + 1, i % 4 * 5000, i / 4 * 6000, i % 2 * 3000);
        }

        return site;
    }

    public long GetMicroseconds() => _nowUs += 150;

    public void Transfer(ushort[] sent, ushort[] received)
    {
        Array.Clear(received);
        if (!_isUp)
        {
            _bringUp.Transfer(sent, received);
        }
        else if (sent[0] == 0x7040)
        {
            Frame.WriteInt32(received, 1, (int)(Ticks.FromMicroseconds(_nowUs) >> 8));
        }
        else if (sent[0] == 0x0064)
        {
            Array.Copy(_held, received, Math.Min(_held.Length, received.Length));
        }
        else if (sent[0] == 0x1041 && sent.Length > 3)
        {
            Deliver(received);
        }
    }

    public void WriteWords(ushort[] sent)
    {
        // Clearing the upper status bytes ends a bring-up.
        _isUp |= sent[0] == 0x20C1;
        _toSend = sent[0] == 0x00E8 ? [.. sent] : _toSend;
        _sendTicks = sent[0] == 0xB0C0 ? Ticks.Extend((long)Frame.ReadInt32(sent, 1) << 8, Ticks.FromMicroseconds(_nowUs)) + 16385 : _sendTicks;
    }

    public void WriteBytes(byte[] sent)
    {
        if (sent is [0x9B])
        {
            Answer(_toSend);
        }
    }

    public void HoldReset(bool held)
    {
        _isUp = false;
        _bringUp.Reads.Clear();
    }

    public void SetClock(int hertz) => _bringUp.SetClock(hertz);

    public void Sleep(long microseconds) => _nowUs += microseconds;

    public void Reboot() => Assert.Fail("A frame made the node reboot.");

    public void Write(byte[] buffer, int count) => Assert.Equal((byte)'\n', buffer[count - 1]);

    public int Read(byte[] buffer) => 0;

    private void Deliver(ushort[] status)
    {
        if (_arriving.Count == 0 && playsPrimary)
        {
            PlayCell();
        }

        if (_arriving.TryDequeue(out (long Ticks, ushort[] Words, int Bytes) frame))
        {
            _nowUs = Math.Max(_nowUs, frame.Ticks * 5 / Ticks.PerFiveMicroseconds);
            bool isBad = frame.Bytes < 0;
            BadFrames += isBad ? 1 : 0;
            (_held, int bytes) = isBad ? Spoil(frame.Words) : (frame.Words, frame.Bytes);
            status[1] = 0x6F00;
            status[5] = (ushort)(bytes + 2);
            long stamp = isBad && _random.Next(4) == 0 ? _random.NextInt64() : frame.Ticks;
            (status[17], status[18], status[19]) = ((ushort)stamp, (ushort)(stamp >> 16), (ushort)(stamp >> 32));
        }
    }

    private (ushort[] Words, int Bytes) Spoil(ushort[] original)
    {
        ushort[] words = new ushort[64];
        if (_random.Next(8) == 0)
        {
            _random.NextBytes(MemoryMarshal.AsBytes(words.AsSpan()));
            Array.Copy(original, words, _random.Next(8));
            return (words, _random.Next(-2, 126));
        }

        original.CopyTo(words, 0);
        for (int edits = _random.Next(1, 4); edits > 0; edits--)
        {
            int at = _random.Next(1, original.Length);
            words[at] = (ushort)(_random.Next(6) switch
            {
                0 => 0,
                1 => 0xFFFF,
                2 => _random.Next(),
                3 => words[at] + _random.Next(-2, 3),
                _ => words[at] ^ (1 << _random.Next(16)),
            });
        }

        if (_random.Next(2) == 0 && (FrameType)original[Frame.TypeWord] is FrameType.Beacon or FrameType.Join or FrameType.Report)
        {
            Frame.Seal(words, original.Length - 1);
        }

        return (words, _random.Next(8) == 0 ? _random.Next(-2, 126) : 2 * (original.Length - 1));
    }

    /// <summary>Spells of quiet let the node find its feet again after a mutant has misled it.</summary>
    private void Queue(long ticks, ushort[] words)
    {
        int genuineAt = _random.Next(3);
        for (int i = 0; i < 3; i++)
        {
            if (i == genuineAt || _nowUs % 4_000_000 > 1_000_000)
            {
                _arriving.Enqueue((ticks, [.. words], i == genuineAt ? 2 * (words.Length - 1) : -1));
            }
        }
    }

    private void PlayCell()
    {
        _schedule.Derive();
        _beacons ??= new BeaconWriter(Pan, 1, _site);
        _epoch += _random.Next(500) == 0 ? 1 : 0;
        _beacons.Announce(_epoch, _schedule, _grant);
        long cellTicks = _schedule.NextStart(Ticks.FromMicroseconds(_nowUs), -1);
        _beacons.Stamp(cellTicks);
        Queue(cellTicks, _beacons.Words);
        PlayRound(cellTicks);
    }

    private void PlayRound(long cellTicks)
    {
        ushort[] request = Frame.Create(FrameType.Request, RequestFrame.Bytes, Pan, 77);
        RequestFrame.Write(request, 1, _epoch, _schedule.Generation, [0, 1, 2, 3, 5, 7, 8, 11], _schedule.AnchorsPerRound);
        Queue(cellTicks + _schedule.RequestOffsetTicks, request);
        PlayResponses(request, cellTicks + _schedule.RequestOffsetTicks);
    }

    private void PlayResponses(ushort[] request, long requestTicks)
    {
        for (int slot = 0; slot < RequestFrame.Count(request); slot++)
        {
            SiteAnchor anchor = _site.Anchors[RequestFrame.SiteIndexAt(request, slot) % Anchors];
            long flightTicks = (long)(Ticks.PerMetre * double.Hypot(double.Hypot(anchor.XMetres - 6, anchor.YMetres - 5), anchor.ZMetres - 1));
            long sentTicks = requestTicks + _schedule.TurnaroundTicks + (slot * _schedule.SlotTicks);
            ushort[] response = Frame.Create(FrameType.Response, ResponseFrame.Bytes, Pan, anchor.Id);
            ResponseFrame.WriteAnswer(response, request, slot, requestTicks + flightTicks, sentTicks);
            Queue(sentTicks + flightTicks, response);
        }
    }

    private void Answer(ushort[] sent)
    {
        _arriving.Clear();
        Join join = new() { Nonce = _random.Next(3), IsTag = true, SlownessPercent = 50, RateMillihertz = _random.Next(3) * 1000, ComputeUs = 20_000 };
        switch ((FrameType)sent[Frame.TypeWord])
        {
            case FrameType.Request:
                PlayResponses(sent, _sendTicks);
                break;
            case FrameType.Join when JoinFrame.TryRead(sent, join):
                (_grant.TagId, _grant.Nonce, _grant.Status, _grant.Cells) = (join.Id, join.Nonce, GrantStatus.Whole, 0x55555);
                break;
            case FrameType.Beacon:
                _epoch = sent[BeaconFrame.EpochWord];
                BeaconFrame.ReadSchedule(sent, _schedule);
                ushort[] words = survey ? Frame.Create(FrameType.Report, ReportFrame.Bytes, Pan, 2) : Frame.Create(FrameType.Join, JoinFrame.Bytes, Pan, _random.Next(100, 170));
                if (survey)
                {
                    words[ReportFrame.CountWord] = 3;
                    Frame.Seal(words, ReportFrame.SumWord);
                }
                else
                {
                    JoinFrame.Write(words, join);
                }

                Queue(_sendTicks + 100, words);
                PlayRound(_sendTicks);
                break;
        }
    }
}
