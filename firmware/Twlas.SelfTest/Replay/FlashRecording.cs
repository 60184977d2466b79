namespace Twlas.SelfTest.Replay
{
    /// <summary>The build writes the other half of this class, as array initialisers, which stay in flash until they run.</summary>
    internal sealed partial class FlashRecording : Recording
    {
        private int _transcriptCount;
        private int[] _desktopResults = new int[0];
        private ushort[]? _page;

        public FlashRecording() => LoadContents();

        public override int TranscriptCount => _transcriptCount;

        public int[] DesktopResults() => _desktopResults;

        public override ushort[]? Page(int transcript, int page)
        {
            _page = null;
            LoadPage(transcript, page);
            return _page;
        }

        // Without their bodies, as when an editor opens a fresh clone, these calls compile to nothing.
        partial void LoadContents();

        partial void LoadPage(int transcript, int page);
    }
}
