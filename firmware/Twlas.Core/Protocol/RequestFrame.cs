namespace Twlas.Protocol
{
    /// <summary>A request: which anchors shall answer, in which order.</summary>
    internal static class RequestFrame
    {
        public const int MaxAnchors = 8;

        public const int NonceWord = Frame.PayloadWord;
        public const int EpochWord = NonceWord + 1;

        /// <summary>Generation below, the number of anchors above.</summary>
        public const int GenerationWord = EpochWord + 1;

        /// <summary>One byte per slot: the anchor's place in the site.</summary>
        public const int ListWord = GenerationWord + 1;
        public const int Bytes = (2 * (ListWord - 1)) + MaxAnchors;

        public static void Write(ushort[] words, int nonce, int epoch, int generation, int[] siteIndexes, int count)
        {
            words[NonceWord] = (ushort)nonce;
            words[EpochWord] = (ushort)epoch;
            words[GenerationWord] = (ushort)(generation | (count << 8));
            for (int slot = 0; slot < MaxAnchors; slot += 2)
            {
                words[ListWord + (slot >> 1)] = (ushort)((slot < count ? siteIndexes[slot] : 0) | (slot + 1 < count ? siteIndexes[slot + 1] << 8 : 0));
            }
        }

        /// <summary>Whether the request was made for this network and schedule, and fits in a cell.</summary>
        public static bool IsCurrent(ushort[] words, int epoch, Schedule schedule)
        {
            int word = words[GenerationWord];
            return words[EpochWord] == epoch && (word & 0xFF) == schedule.Generation && word >> 8 != 0 && word >> 8 <= schedule.AnchorsPerRound;
        }

        public static int Count(ushort[] words) => words[GenerationWord] >> 8;

        public static int SiteIndexAt(ushort[] words, int slot) => (words[ListWord + (slot >> 1)] >> ((slot & 1) << 3)) & 0xFF;

        /// <summary>The slot that a current request gives this anchor, or -1.</summary>
        public static int SlotOf(ushort[] words, int siteIndex)
        {
            int count = words[GenerationWord] >> 8;
            for (int slot = 0; slot < count; slot++)
            {
                if (((words[ListWord + (slot >> 1)] >> ((slot & 1) << 3)) & 0xFF) == siteIndex)
                {
                    return slot;
                }
            }

            return -1;
        }
    }
}
