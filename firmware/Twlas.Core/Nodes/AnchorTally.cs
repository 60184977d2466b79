using Twlas.Protocol;

namespace Twlas.Nodes
{
    /// <summary>How each anchor has served this node since boot, by its place in the site.</summary>
    internal sealed class AnchorTally
    {
        public readonly int[] Asked = new int[Site.Capacity];
        public readonly int[] Missed = new int[Site.Capacity];
        public readonly int[] Rejected = new int[Site.Capacity];
        public readonly int[] SyncVarianceCm2 = new int[Site.Capacity];
    }
}
