using Twlas.Simulation.Medium;
using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Radio;

/// <summary>Turns a frame that was decoded to its end into register contents, single- or double-buffered.</summary>
internal sealed class ReceiveBuffers(RegisterFile registers, ChipOptions options, Violations violations)
{
    private const int AccumulatedSymbols = 120;
    private const long MinimalDiagnostics = 1 << 20;

    private int _nextBuffer;
    private int _heldCount;

    private bool IsDouble => !registers.HasAny(Reg.SysCfg, SysCfg.SingleBuffer);

    public void Reset()
    {
        _nextBuffer = _heldCount = 0;
        registers.Write(Reg.RdbStatus, 1, 0);
    }

    /// <summary>DB_TOGGLE.</summary>
    public void Release(long trueTicks)
    {
        if (_heldCount == 0)
        {
            violations.Add("DB_TOGGLE with no frame held", trueTicks);
            return;
        }

        _heldCount--;
    }

    /// <summary>Stores the frame and returns the status bits that it raises.</summary>
    public long Accept(Arrival arrival, SystemCounter counter)
    {
        byte[] frame = arrival.Decoding == Decoding.EmptyFrame ? [] : arrival.Bytes;
        bool isGood = frame.Length == 0 || Frames.IsIntact(frame);
        if (registers.HasAny(Reg.SysCfg, SysCfg.FrameFilter) && !PassesFilter(frame))
        {
            return Status.Arfe;
        }

        int buffer = IsDouble ? _nextBuffer : 0;
        Span<byte> bytes = registers.Bytes(buffer == 0 ? Reg.RxBuffer0 : Reg.RxBuffer1, frame.Length);
        if (IsDouble && _heldCount == 2)
        {
            if (options.OverrunDamagesFrames)
            {
                frame.CopyTo(bytes);
            }

            return Status.RxOvrr;
        }

        frame.CopyTo(bytes);
        registers.Write(Reg.RxFinfo, 4, ((long)AccumulatedSymbols << 20) | 0x6_2800 | (long)frame.Length);
        bool isAnalysed = registers.HasAny(Reg.SysCfg, SysCfg.IpatovAnalysis);
        if (isAnalysed)
        {
            WriteStamp(arrival, counter);
            WriteClockOffset(arrival, counter);
            WriteLevels(arrival);
        }

        if (IsDouble && isGood)
        {
            Hold(buffer);
        }

        return Status.RxFr | (isAnalysed ? Status.CiaDone : 0) | (isGood ? Status.RxFcg : Status.RxFce)
            | (options.RaisesHarmlessFlags ? Status.Harmless : 0);
    }

    private bool PassesFilter(byte[] frame)
    {
        const int ShortDestination = 2;
        if (frame.Length < 7 || !registers.HasAny(Reg.FfCfg, 1L << (frame[0] & 7)) || ((frame[1] >> 2) & 3) != ShortDestination)
        {
            return false;
        }

        int pan = frame[3] | (frame[4] << 8);
        int destination = frame[5] | (frame[6] << 8);
        return (pan == 0xFFFF || pan == registers.Read(Reg.PanId, 2)) && (destination == 0xFFFF || destination == registers.Read(Reg.ShortAddress, 2));
    }

    private void WriteStamp(Arrival arrival, SystemCounter counter)
    {
        long rawCount = counter.CountAt(arrival.MarkerTicks) + options.TrueAntennaDelayTicks
            + (long)Math.Round(arrival.StampErrorMetres * TrueTime.TicksPerMetre);
        registers.Write(Reg.RxTime, 5, rawCount - registers.Read(Reg.CiaConf, 2));
        registers.Write(Reg.RxRawTime, 4, (rawCount >> 8) & ~1L);
    }

    private void WriteClockOffset(Arrival arrival, SystemCounter counter)
    {
        double offset = arrival.Transmission.RateError - counter.Crystal.RateErrorAt(arrival.MarkerTicks) + arrival.CarrierOffsetError;
        offset = options.InvertsClockOffset ? -offset : offset;
        registers.Write(Reg.CiaDiag0, 4, Math.Clamp((long)Math.Round(offset * (1 << 26)), -4096, 4095) & 0x1FFF);
        registers.Write(Reg.DrxCarInt, 3, (long)Math.Round(offset / (registers.IsChannel9 ? 0.46566e-9 : 0.57312e-9)) & 0x1F_FFFF);
    }

    // The inverse of: level = 10 log10(C 2^21 / N^2) + 6 D - 121.7, and the same with the sum of F squared for the first path.
    private void WriteLevels(Arrival arrival)
    {
        const int FirstPathIndex = 738;
        long gainStep = Math.Clamp((long)Math.Floor((arrival.PowerDbm + 86) / 6), 0, 6);
        registers.Write(Reg.DgcDbg, 4, gainStep << 28);
        registers.Write(Reg.IpDiag12, 4, AccumulatedSymbols);
        if (registers.HasAny(Reg.CiaConf, MinimalDiagnostics))
        {
            registers.Bytes(Reg.IpDiag0, Reg.IpDiag12 - Reg.IpDiag0).Clear();
            return;
        }

        const double NepersPerDb = 0.23025850929940458;
        double energy = Math.Exp((arrival.PowerDbm + 121.7 - (6 * gainStep)) * NepersPerDb) * AccumulatedSymbols * AccumulatedSymbols;
        double amplitude = Math.Sqrt(energy * Math.Exp(-arrival.FirstPathDeficitDb * NepersPerDb));
        long peakIndex = FirstPathIndex + (arrival.FirstPathDeficitDb > 6 ? (long)(arrival.FirstPathDeficitDb / 2) : 1);
        registers.Write(Reg.IpDiag0, 4, (Math.Min(peakIndex, 1015) << 21) | ((long)Math.Sqrt(energy) & 0x1F_FFFF));
        registers.Write(Reg.IpDiag1, 4, Math.Clamp((long)Math.Round(energy / (1 << 21)), 1, 0x1_FFFF));

        // The squares of these shares add up to one; the registers carry two fraction bits.
        ReadOnlySpan<double> shares = [0.48, 0.64, 0.60];
        for (int i = 0; i < shares.Length; i++)
        {
            registers.Write(Reg.IpDiag2 + (4 * i), 4, Math.Min((long)Math.Round(4 * shares[i] * amplitude), 0x3F_FFFF));
        }

        registers.Write(Reg.IpDiag8, 4, FirstPathIndex << 6);
    }

    private void Hold(int buffer)
    {
        _nextBuffer ^= 1;
        _heldCount++;
        registers.Write(Reg.RdbStatus, 1, registers.Read(Reg.RdbStatus, 1) | (7L << (4 * buffer)));
        int set = buffer == 0 ? Reg.ResultSet0 : Reg.ResultSet1;
        long detail = registers.Read(Reg.RdbDiag, 1);
        if (detail != 0)
        {
            Copy(Reg.RxFinfo, set, 4);
            Copy(Reg.RxTime, set + 0x04, 5);
            Copy(Reg.CiaDiag0, set + 0x0C, 4);
            Copy(Reg.IpDiag12, set + 0x1C, 4);
        }

        if ((detail & 4) != 0)
        {
            Copy(Reg.IpDiag0, set + 0x3C, 20);
            Copy(Reg.IpDiag8, set + 0x5C, 4);
        }
    }

    private void Copy(int from, int to, int length) => registers.Bytes(from, length).CopyTo(registers.Bytes(to, length));
}
