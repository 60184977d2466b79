namespace Twlas.SelfTest.Replay
{
    /// <summary>The simulator's transcripts, cut into pages so that a board holds only one page of them in RAM.</summary>
    internal abstract class Recording
    {
        public abstract int TranscriptCount { get; }

        /// <summary>A page of a transcript, or null after its last.</summary>
        public abstract ushort[]? Page(int transcript, int page);
    }
}
