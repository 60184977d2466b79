namespace Twlas.Protocol
{
    /// <summary>In a survey: the ranges that an anchor measured in one round, for the primary to print.</summary>
    internal static class ReportFrame
    {
        public const int CountWord = Frame.PayloadWord;

        /// <summary>The sender's antenna delay setting, which a calibration needs to know what it is correcting.</summary>
        public const int AntennaDelayWord = CountWord + 1;

        /// <summary>Each entry is the other anchor's id, then the range in millimetres.</summary>
        private const int EntriesWord = AntennaDelayWord + 1;
        private const int WordsPerEntry = 3;

        public const int SumWord = EntriesWord + (WordsPerEntry * RequestFrame.MaxAnchors);
        public const int Bytes = 2 * SumWord;

        public static void WriteEntry(ushort[] words, int entry, int anchorId, int rangeMm)
        {
            int at = EntriesWord + (WordsPerEntry * entry);
            words[at] = (ushort)anchorId;
            Frame.WriteInt32(words, at + 1, rangeMm);
        }

        public static bool IsSound(ushort[] words) => words[CountWord] <= RequestFrame.MaxAnchors && Frame.IsSealed(words, SumWord);

        public static int AnchorIdAt(ushort[] words, int entry) => words[EntriesWord + (WordsPerEntry * entry)];

        public static int RangeMmAt(ushort[] words, int entry) => Frame.ReadInt32(words, EntriesWord + (WordsPerEntry * entry) + 1);
    }
}
