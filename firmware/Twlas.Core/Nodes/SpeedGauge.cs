using Twlas.Dw3000;
using Twlas.Protocol;

namespace Twlas.Nodes
{
    /// <summary>
    /// Measures how slow this board is, in percent of the timing model's nominal one. Images and boards
    /// differ threefold, and their SPI calls and their arithmetic need not differ alike: the worse decides.
    /// </summary>
    internal static class SpeedGauge
    {
        // What the two trials take in the timing model. A test holds them to it.
        public const int NominalRadioUs = 2200;
        public const int NominalArithmeticUs = 2000;

        private const int Trials = 3;

        public static int Measure(Radio radio, IBoard board)
        {
            // The quickest trial counts, because the collector may run during any one.
            long least = Schedule.MaxSlownessPercent;
            for (int trial = 0; trial < Trials; trial++)
            {
                long startUs = board.GetMicroseconds();
                radio.Listen();
                radio.Poll();
                radio.Abort();
                radio.ReadPowerRatio16();
                long radioDoneUs = board.GetMicroseconds();
                Frame.Sum(radio.Frame, 0, 24);
                Frame.Sum(radio.Frame, 0, 24);
                long radioPercent = (radioDoneUs - startUs) * 100 / NominalRadioUs;
                long arithmeticPercent = (board.GetMicroseconds() - radioDoneUs) * 100 / NominalArithmeticUs;
                long percent = radioPercent > arithmeticPercent ? radioPercent : arithmeticPercent;
                least = percent < least ? percent : least;
            }

            return least < 10 ? 10 : (int)least;
        }
    }
}
