using System;
using Twlas.Estimation;

namespace Twlas.SelfTest
{
    /// <summary>A running hash in the manner of FNV-1a, so that results need not be stored to be compared.</summary>
    internal sealed class Digest
    {
        private const int Prime = 16_777_619;

        public int Value = 1;

        /// <summary>A product carries only upwards, so the short form needs the high half too.</summary>
        public int Word => (Value ^ (Value >> 16)) & 0xFFFF;

        public void Add(int number) => Value = (Value ^ number ^ (Value >> 15)) * Prime;

        public void Add(long number)
        {
            Add((int)number);
            Add((int)(number >> 32));
        }

        /// <summary>Bit for bit: both runtimes round every operation to an IEEE 754 single.</summary>
        public void Add(float number) => Add(BitConverter.ToInt32(BitConverter.GetBytes(number), 0));

        public void Add(byte[] bytes, int count)
        {
            for (int i = 0; i < count; i++)
            {
                Add(bytes[i]);
            }
        }

        public void Add(ushort[] words)
        {
            foreach (ushort word in words)
            {
                Add(word);
            }
        }

        public void Add(Estimate estimate)
        {
            Add(estimate.XMetres);
            Add(estimate.YMetres);
            Add(estimate.ZMetres);
            Add(estimate.VxMps);
            Add(estimate.VyMps);
            Add(estimate.VzMps);
            Add(estimate.OffsetMetres);
            Add(estimate.DriftMps);
            Add(estimate.CovarianceXx);
            Add(estimate.CovarianceXy);
            Add(estimate.CovarianceZz);
        }
    }
}
