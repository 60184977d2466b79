using System.Text;
using Twlas.Estimation;
using Twlas.Output;
using Twlas.Settings;
using Twlas.Timing;

namespace Twlas.Tests.Output;

/// <summary>A tag's writer on a port that keeps what it is given, with a believable fix and round for it to write.</summary>
internal sealed class WriterRig : IOutputPort, IBoard
{
    private readonly List<byte> _written = [];

    public WriterRig(string settingLines = "")
    {
        Settings = SettingsParser.Parse("role=tag\nid=100\n" + settingLines, out string error) ?? throw new ArgumentException(error);
        Settings.Site.Count = Round.Count = 8;
        Round.RequestLocalTicks = 5 * Ticks.PerSecond;
        Round.RoughNetworkTicks = Fix.NetworkTicks = 12_345_678L * 319_488 / 5 + 100;
        for (int i = 0; i < 8; i++)
        {
            Settings.Site.Anchors[i].Set(i + 1, i % 2 * 10_000, i / 2 % 2 * 8000, i / 4 * 3000);

            // Anchor i is 1000 + 100 i ticks away, and answers after 3 + 1.5 i ms.
            (long flight, long reply) = (1000 + (100 * i), (6 + (3 * i)) * Ticks.PerMillisecond / 2);
            StampedResponse response = Round.Responses[i];
            (response.SiteIndex, response.SyncVarianceCm2, response.PowerRatio16) = (i, 25, 40);
            response.RequestRxNetworkStamp = (Fix.NetworkTicks + flight) & Ticks.StampMask;
            response.ResponseTxNetworkStamp = (response.RequestRxNetworkStamp + reply) & Ticks.StampMask;
            response.ResponseRxLocalStamp = Round.RequestLocalTicks + reply + (2 * flight);
        }

        (Fix.Outcome, Fix.NetworkEpoch, Round.NetworkEpoch, Fix.BoardUs) = (FixStatus.Ok, 3, 3, NowUs);
        Writer = FixWriter.Create(Settings, this, this);
    }

    public NodeSettings Settings { get; }

    public FixWriter Writer { get; }

    public StampedRound Round { get; } = new();

    public Fix Fix { get; } = new(new Estimate
    {
        XMetres = 5.125f,
        YMetres = -4.25f,
        ZMetres = 1.5f,
        HasVelocity = true,
        VxMps = 3f,
        VyMps = -4f,
        VzMps = 0.5f,
        CovarianceXx = 0.001f,
        CovarianceYy = 0.004f,
        CovarianceZz = 0.009f,
        CovarianceXy = -0.000505f,
        CovarianceXz = 0.000205f,
        CovarianceYz = 0.000105f,
        VarianceVx = 0.1f,
        VarianceVy = 0.2f,
        VarianceVz = 0.3f,
        AnchorsUsed = 8,
    });

    public Estimate Estimate => Fix.Estimate;

    public long NowUs { get; set; } = 2_000_000;

    /// <summary>What the other end has sent and the tag has not yet read.</summary>
    public Queue<byte> Incoming { get; } = new();

    /// <summary>Told the length of each write.</summary>
    public Action<int>? Wrote { get; set; }

    public void Write(byte[] buffer, int count)
    {
        _written.AddRange(buffer.AsSpan(0, count));
        Wrote?.Invoke(count);
    }

    public int Read(byte[] buffer)
    {
        int count = 0;
        for (; count < buffer.Length && Incoming.TryDequeue(out byte next); count++)
        {
            buffer[count] = next;
        }

        return count;
    }

    public long GetMicroseconds() => NowUs;

    public void Sleep(long microseconds) => throw new NotSupportedException();

    public void Reboot() => throw new NotSupportedException();

    /// <summary>Writes the fix as of now, then lets time pass.</summary>
    public WriterRig WriteRound(int thenIdleMs = 30)
    {
        Fix.BoardUs = NowUs;
        Writer.Write(Fix, Round);
        return Idle(thenIdleMs);
    }

    /// <summary>Services the writer every millisecond.</summary>
    public WriterRig Idle(int milliseconds)
    {
        for (int i = 0; i < milliseconds; i++)
        {
            Writer.Service(NowUs += 1000);
        }

        return this;
    }

    public WriterRig Receive(params byte[] bytes)
    {
        Array.ForEach(bytes, Incoming.Enqueue);
        return this;
    }

    public byte[] TakeBytes()
    {
        byte[] bytes = [.. _written];
        _written.Clear();
        return bytes;
    }

    public string TakeText() => Encoding.Latin1.GetString(TakeBytes());
}
