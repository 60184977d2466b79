using System;

namespace Twlas.Protocol
{
    /// <summary>Builds the primary's beacons. Pages and partial sums are prepared once, so that a beacon costs little.</summary>
    internal sealed class BeaconWriter
    {
        private const int PageWords = BeaconFrame.SumWord - BeaconFrame.PageWord;

        public readonly ushort[] Words;

        private readonly ushort[] _pages;
        private readonly int[] _pageSums;
        private int _page;
        private int _steadySum;

        public BeaconWriter(int pan, int primaryId, Site site)
        {
            Words = Frame.Create(FrameType.Beacon, BeaconFrame.Bytes, pan, primaryId);
            Words[BeaconFrame.SiteWord] = (ushort)(site.Count | (site.IndexOf(primaryId) << 8));
            _pageSums = new int[BeaconFrame.PageCount(site.Count)];
            _pages = new ushort[_pageSums.Length * PageWords];
            for (int i = 0; i < site.Count; i++)
            {
                int page = i / BeaconFrame.AnchorsPerPage;
                int pageAt = page * PageWords;
                int anchorAt = pageAt + 1 + (i % BeaconFrame.AnchorsPerPage * BeaconFrame.WordsPerAnchor);
                _pages[pageAt] = (ushort)page;
                _pages[anchorAt] = (ushort)site.Anchors[i].Id;
                Frame.WritePosition(_pages, anchorAt + 1, site.Anchors[i]);
                _pageSums[page] = Frame.Sum(_pages, pageAt, pageAt + PageWords);
            }
        }

        /// <summary>Sets what stays the same from beacon to beacon, until this is called again.</summary>
        public void Announce(int epoch, Schedule schedule, Grant grant)
        {
            ushort[] words = Words;
            words[BeaconFrame.EpochWord] = (ushort)epoch;
            words[BeaconFrame.GenerationWord] = (ushort)(schedule.Generation | (schedule.CellsPerSecond << 8));
            words[BeaconFrame.RequestOffsetWord] = (ushort)schedule.RequestOffsetUs;
            words[BeaconFrame.TurnaroundWord] = (ushort)schedule.TurnaroundUs;
            words[BeaconFrame.SlotWord] = (ushort)schedule.SlotUs;
            words[BeaconFrame.SlownessWord] = (ushort)schedule.SlownessPercent;
            words[BeaconFrame.ModeWord] = (ushort)(schedule.AnchorsPerRound | (schedule.Survey ? 0x100 : 0));
            words[BeaconFrame.GrantIdWord] = (ushort)grant.TagId;
            words[BeaconFrame.GrantNonceWord] = (ushort)grant.Nonce;
            words[BeaconFrame.GrantStatusWord] = (ushort)grant.Status;
            Frame.WriteInt64(words, BeaconFrame.GrantCellsWord, grant.Cells);
            _steadySum = Frame.Sum(words, Frame.SourceWord, BeaconFrame.TimeWord) + Frame.Sum(words, BeaconFrame.EpochWord, BeaconFrame.PageWord);
        }

        /// <summary>Completes <see cref="Words"/> as the beacon that leaves at this time, with the next page of the site.</summary>
        public void Stamp(long networkTicks)
        {
            const int Time = BeaconFrame.TimeWord;
            ushort[] words = Words;
            int page = _page;
            Frame.NextSequence(words);
            Frame.WriteInt64(words, Time, networkTicks);
            Array.Copy(_pages, page * PageWords, words, BeaconFrame.PageWord, PageWords);
            words[BeaconFrame.SumWord] = (ushort)(_steadySum + _pageSums[page] + words[Time] + words[Time + 1] + words[Time + 2] + words[Time + 3]);
            _page = (page + 1) % _pageSums.Length;
        }
    }
}
