using Twlas.SelfTest.Replay;

namespace Twlas.Transcripts;

/// <summary>Packed transcripts on the desktop, paged as they will be in flash.</summary>
internal sealed class MemoryRecording(IEnumerable<ushort[]> transcripts) : Recording
{
    private const int PageWords = 512;

    public IReadOnlyList<ushort[][]> Pages { get; } = [.. transcripts.Select(words => Packer.Pack(words).Chunk(PageWords).ToArray())];

    public override int TranscriptCount => Pages.Count;

    public override ushort[]? Page(int transcript, int page) => Pages[transcript].ElementAtOrDefault(page);
}
