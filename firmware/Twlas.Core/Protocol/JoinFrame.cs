namespace Twlas.Protocol
{
    /// <summary>A <see cref="Join"/> on the air.</summary>
    internal static class JoinFrame
    {
        private const int NonceWord = Frame.PayloadWord;
        private const int IsTagWord = NonceWord + 1;
        private const int SlownessWord = IsTagWord + 1;
        private const int RateWord = SlownessWord + 1;
        private const int ComputeWord = RateWord + 1;
        private const int SumWord = ComputeWord + 1;
        private const int ComputeUnitUs = 10;

        public const int Bytes = 2 * SumWord;

        public static void Write(ushort[] words, Join join)
        {
            int computeUnits = (join.ComputeUs + ComputeUnitUs - 1) / ComputeUnitUs;
            Frame.NextSequence(words);
            words[NonceWord] = (ushort)join.Nonce;
            words[IsTagWord] = (ushort)(join.IsTag ? 1 : 0);
            words[SlownessWord] = (ushort)join.SlownessPercent;
            words[RateWord] = (ushort)join.RateMillihertz;
            words[ComputeWord] = (ushort)(computeUnits < 0xFFFF ? computeUnits : 0xFFFF);
            Frame.Seal(words, SumWord);
        }

        public static bool TryRead(ushort[] words, Join join)
        {
            if (words[SlownessWord] > Schedule.MaxSlownessPercent || !Frame.IsSealed(words, SumWord))
            {
                return false;
            }

            join.Id = Frame.SourceId(words);
            join.Nonce = words[NonceWord];
            join.IsTag = (words[IsTagWord] & 1) != 0;
            join.SlownessPercent = words[SlownessWord];
            join.RateMillihertz = words[RateWord];
            join.ComputeUs = words[ComputeWord] * ComputeUnitUs;
            return true;
        }
    }
}
