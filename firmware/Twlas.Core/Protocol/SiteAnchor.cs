namespace Twlas.Protocol
{
    /// <summary>An anchor's id and surveyed position in the site frame.</summary>
    internal sealed class SiteAnchor
    {
        /// <summary>0 while this entry has not been learned.</summary>
        public int Id;
        public int XMm;
        public int YMm;
        public int ZMm;

        // Kept beside the integers so that no round pays for the conversion.
        public float XMetres;
        public float YMetres;
        public float ZMetres;

        public void Set(int id, int xMm, int yMm, int zMm)
        {
            Id = id;
            XMm = xMm;
            YMm = yMm;
            ZMm = zMm;
            XMetres = xMm * 0.001f;
            YMetres = yMm * 0.001f;
            ZMetres = zMm * 0.001f;
        }
    }
}
