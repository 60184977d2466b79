namespace Twlas.Protocol
{
    /// <summary>The beacon's layout, and how to read it. <see cref="BeaconWriter"/> builds it.</summary>
    internal static class BeaconFrame
    {
        public const int TimeWord = Frame.PayloadWord;
        public const int EpochWord = TimeWord + 4;

        /// <summary>Generation below, cells per second above.</summary>
        public const int GenerationWord = EpochWord + 1;
        public const int RequestOffsetWord = GenerationWord + 1;
        public const int TurnaroundWord = RequestOffsetWord + 1;
        public const int SlotWord = TurnaroundWord + 1;
        public const int SlownessWord = SlotWord + 1;

        /// <summary>Anchors per round below, the survey flag above.</summary>
        public const int ModeWord = SlownessWord + 1;

        /// <summary>Anchors in the site below, the primary's place among them above.</summary>
        public const int SiteWord = ModeWord + 1;
        public const int GrantIdWord = SiteWord + 1;
        public const int GrantNonceWord = GrantIdWord + 1;
        public const int GrantStatusWord = GrantNonceWord + 1;
        public const int GrantCellsWord = GrantStatusWord + 1;

        /// <summary>The page's number, followed by its anchors.</summary>
        public const int PageWord = GrantCellsWord + 4;
        public const int AnchorsPerPage = 3;
        public const int WordsPerAnchor = 7;
        public const int SumWord = PageWord + 1 + (AnchorsPerPage * WordsPerAnchor);
        public const int Bytes = 2 * SumWord;

        public static int PageCount(int anchors) => (anchors + AnchorsPerPage - 1) / AnchorsPerPage;

        /// <summary>Whether the sum is right and every field could have come from a primary.</summary>
        public static bool IsSound(ushort[] words)
        {
            int cells = words[GenerationWord] >> 8;
            int perRound = words[ModeWord] & 0xFF;
            int anchors = words[SiteWord] & 0xFF;
            int lastResponseUs = words[RequestOffsetWord] + words[TurnaroundWord] + ((perRound - 1) * words[SlotWord]);
            return cells >= 1 && cells <= Schedule.MaxCellsPerSecond
                && perRound >= 1 && perRound <= RequestFrame.MaxAnchors
                && anchors <= Site.Capacity && words[SiteWord] >> 8 < anchors
                && words[PageWord] < PageCount(anchors)
                && words[SlownessWord] <= Schedule.MaxSlownessPercent
                && lastResponseUs < 1_000_000 / cells
                && words[EpochWord] != 0 && words[TimeWord + 3] < 0x7000
                && Frame.IsSealed(words, SumWord);
        }

        public static void ReadSchedule(ushort[] words, Schedule schedule)
        {
            schedule.Generation = words[GenerationWord] & 0xFF;
            schedule.CellsPerSecond = words[GenerationWord] >> 8;
            schedule.RequestOffsetUs = words[RequestOffsetWord];
            schedule.TurnaroundUs = words[TurnaroundWord];
            schedule.SlotUs = words[SlotWord];
            schedule.SlownessPercent = words[SlownessWord];
            schedule.AnchorsPerRound = words[ModeWord] & 0xFF;
            schedule.Survey = (words[ModeWord] & 0x100) != 0;
            schedule.Derive();
        }

        /// <summary>Copies the page's anchors into a site whose count is already known.</summary>
        public static void ReadPage(ushort[] words, Site site)
        {
            int index = words[PageWord] * AnchorsPerPage;
            for (int at = PageWord + 1; at < SumWord && index < site.Count; at += WordsPerAnchor)
            {
                site.Anchors[index++].Set(words[at], Frame.ReadInt32(words, at + 1), Frame.ReadInt32(words, at + 3), Frame.ReadInt32(words, at + 5));
            }
        }

        /// <summary>Fills in the grant when the beacon carries one for its tag id and nonce.</summary>
        public static bool TryReadGrant(ushort[] words, Grant grant)
        {
            if (words[GrantIdWord] != grant.TagId || words[GrantNonceWord] != grant.Nonce || !IsSound(words))
            {
                return false;
            }

            grant.Status = (GrantStatus)words[GrantStatusWord];
            grant.Cells = Frame.ReadInt64(words, GrantCellsWord) & ((1L << (words[GenerationWord] >> 8)) - 1);
            return true;
        }
    }
}
