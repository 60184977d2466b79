namespace Twlas.Protocol
{
    /// <summary>The site's anchors. The primary reads them from its settings; other nodes learn them from its beacons.</summary>
    internal sealed class Site
    {
        public const int Capacity = 32;

        public readonly SiteAnchor[] Anchors = new SiteAnchor[Capacity];
        public int Count;

        public Site()
        {
            for (int i = 0; i < Capacity; i++)
            {
                Anchors[i] = new SiteAnchor();
            }
        }

        /// <summary>The anchor's place in the list, or -1.</summary>
        public int IndexOf(int id)
        {
            for (int i = 0; i < Count; i++)
            {
                if (Anchors[i].Id == id)
                {
                    return i;
                }
            }

            return -1;
        }
    }
}
