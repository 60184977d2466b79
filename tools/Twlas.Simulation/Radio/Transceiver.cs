using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>The transmit and receive commands of a chip whose PLL is locked. One operation can be pending, and there is no queue.</summary>
internal sealed class Transceiver(RegisterFile registers, ChipOptions options, Tuning tuning, Receiver receiver, Violations violations, Air air, Antenna antenna)
{
    private static readonly long PowerUpTicks = TrueTime.FromMicroseconds(20);

    private SystemCounter? _counter;
    private Transmission? _sending;
    private long _sendingRawCount;
    private bool _listensAfterSending;
    private bool _isStalled;

    private enum Start
    {
        Now,
        AtDxTime,
        AfterLastSent,
        AfterLastReceived,
        AfterReference,
    }

    /// <summary>Raised with the true time of each delayed transmission that was commanded too late.</summary>
    public event Action<long>? WasLate;

    /// <summary>When a fault will next stop the chip. Other nodes may get there before this one does.</summary>
    public long OutageTicks { get; set; } = TrueTime.Never;

    public long SentTicks { get; private set; }

    public long SentFrames { get; private set; }

    public bool IsBusy => _sending is not null || _isStalled || receiver.IsOn;

    /// <summary>SYS_STATE while the PLL is locked.</summary>
    public long StateAt(long trueTicks) =>
        _isStalled ? 0x000D_0000
        : _sending is not null ? (trueTicks < _sending.StartTicks ? 0x000A_0000 : 0x000D_0002)
        : receiver.IsOn ? (trueTicks < receiver.ReadyTicks ? 0x0013_0000 : 0x0012_0500)
        : 0x0003_0000;

    public void Advance(long trueTicks, bool isObserved)
    {
        FinishSendingBy(trueTicks);
        receiver.Advance(trueTicks, isObserved);
    }

    public void FinishSendingBy(long trueTicks)
    {
        if (_sending is not null && trueTicks >= _sending.StartTicks)
        {
            registers.Events |= Status.TxFrb;
            if (trueTicks >= _sending.EndTicks)
            {
                FinishSending(_sending);
            }
        }
    }

    public void Abort(long trueTicks)
    {
        if (_sending is not null)
        {
            air.Cut(_sending, trueTicks);
            _sending = null;
        }

        _isStalled = false;
        receiver.Stop(trueTicks);
    }

    /// <summary>The frame is copied when it is commanded, so the model cannot honour a later change.</summary>
    public void OnTransmitBufferWritten(long trueTicks)
    {
        if (_sending is not null)
        {
            violations.Add("the TX buffer was written while a transmission was pending", trueTicks);
            air.Cut(_sending, Math.Max(trueTicks, _sending.MarkerTicks));
        }
    }

    /// <summary>Runs a fast command from 01 to 11.</summary>
    public void Execute(int command, long trueTicks, SystemCounter time)
    {
        _counter = time;
        switch (command)
        {
            case 0x01 or 0x03 or 0x05 or 0x07 or 0x09:
                Transmit((Start)(command / 2), thenListen: false, trueTicks);
                break;
            case 0x02 or 0x04 or 0x06 or 0x08 or 0x0A:
                Listen((Start)((command / 2) - 1), trueTicks);
                break;
            case >= 0x0C and <= 0x10:
                Transmit((Start)(command - 0x0C), thenListen: true, trueTicks);
                break;
            default:
                violations.Add("transmitting after a clear-channel check is not modelled", trueTicks);
                break;
        }
    }

    private void Transmit(Start start, bool thenListen, long trueTicks)
    {
        long nowCount = _counter!.CountAt(trueTicks);
        long leastLeadTicks = Frames.BeforeMarkerTicks + PowerUpTicks;
        long leadTicks = start == Start.Now ? ((nowCount + leastLeadTicks + 511) & ~511L) - nowCount : LeadTicks(start, nowCount);
        if (leadTicks < leastLeadTicks || leadTicks > SystemCounter.Wrap / 2)
        {
            WasLate?.Invoke(trueTicks);
            if (leadTicks >= Frames.BeforeMarkerTicks && leadTicks < leastLeadTicks)
            {
                // The erratum: no flag, no frame, and only TXRXOFF ends it.
                _isStalled = true;
                return;
            }

            registers.Events |= Status.HpdWarn;
            leadTicks += leadTicks < leastLeadTicks ? SystemCounter.Wrap : 0;
        }

        int length = (int)(registers.Read(Reg.TxFctrl, 2) & 0x3FF);
        string? fault = length is < Frames.FcsLength or > Frames.LongestLength ? "the length in TX_FCTRL is not 2 to 127" : tuning.TransmitFault();
        byte[] frame = registers.Bytes(Reg.TxBuffer, Math.Clamp(length, Frames.FcsLength, Frames.LongestLength)).ToArray();
        long markerTicks = _counter.TrueAfter(leadTicks, trueTicks) + options.TrueAntennaDelayTicks;
        _sending = new Transmission(antenna, registers.IsChannel9 ? 9 : 5, markerTicks, registers.HasAny(Reg.SysCfg, SysCfg.NoFcsOnTransmit) ? frame : Frames.Seal(frame))
        {
            RateError = _counter.Crystal.RateErrorAt(markerTicks),
            CutTicks = OutageTicks,
        };
        _sendingRawCount = nowCount + leadTicks;
        _listensAfterSending = thenListen;
        if (fault is null)
        {
            air.Post(_sending);
        }
        else
        {
            violations.Add("nothing was radiated: " + fault, trueTicks);
        }
    }

    private void FinishSending(Transmission frame)
    {
        _sending = null;
        SentTicks += frame.EndTicks - frame.StartTicks + PowerUpTicks;
        SentFrames++;
        registers.Events |= Status.TxDone;
        registers.Write(Reg.TxTime, 5, _sendingRawCount + registers.Read(Reg.TxAntd, 2));
        registers.Write(Reg.TxRawTime, 4, _sendingRawCount >> 8);
        if (_listensAfterSending)
        {
            long waitTicks = TrueTime.FromMicroseconds((registers.Read(Reg.AckRespT, 4) & 0xF_FFFF) * Receiver.TimeoutUnitUs);
            StartReceiver(frame.EndTicks + Math.Max(waitTicks, Receiver.StartUpTicks), frame.EndTicks);
        }
    }

    private void Listen(Start start, long trueTicks)
    {
        long leadTicks = start == Start.Now ? Receiver.StartUpTicks : LeadTicks(start, _counter!.CountAt(trueTicks));
        if (leadTicks < Receiver.StartUpTicks || leadTicks > SystemCounter.Wrap / 2)
        {
            registers.Events |= Status.HpdWarn;
            leadTicks += leadTicks < Receiver.StartUpTicks ? SystemCounter.Wrap : 0;
        }

        StartReceiver(start == Start.Now ? trueTicks + leadTicks : _counter!.TrueAfter(leadTicks, trueTicks), trueTicks);
    }

    private void StartReceiver(long readyTicks, long trueTicks)
    {
        string? fault = tuning.ReceiveFault();
        if (fault is not null)
        {
            violations.Add("the receiver decodes nothing: " + fault, trueTicks);
        }

        if (registers.HasAny(Reg.SysCfg, SysCfg.AutoRestart) && !registers.HasAny(Reg.SysCfg, SysCfg.SingleBuffer))
        {
            violations.Add("RXAUTR is set with double buffering", trueTicks);
        }

        registers.Write(Reg.DrxCarInt, 3, 0);
        receiver.Start(readyTicks, _counter!, mistuned: fault is not null);
    }

    /// <summary>How far ahead the counter next shows the programmed time: 0 to one wrap.</summary>
    private long LeadTicks(Start start, long nowCount)
    {
        long reference = start switch
        {
            Start.AfterLastSent => registers.Read(Reg.TxRawTime, 4),
            Start.AfterLastReceived => registers.Read(Reg.RxRawTime, 4),
            Start.AfterReference => registers.Read(Reg.DrefTime, 4),
            _ => 0,
        };
        long stamp = ((reference & ~1L) + (registers.Read(Reg.DxTime, 4) & ~1L)) << 8;
        return (stamp - nowCount) & (SystemCounter.Wrap - 1);
    }
}
