using System;

namespace Twlas.SelfTest
{
    internal delegate void LinePrinter(string line);

    /// <summary>Prints and counts the checks.</summary>
    internal sealed class Report
    {
        private const int MostResults = 64;

        private readonly LinePrinter _print;
        private readonly int[]? _desktopResults;
        private readonly int[] _results = new int[MostResults];
        private int _resultCount;
        private int _passed;
        private int _failed;

        /// <param name="desktopResults">Null for the run on the desktop that produces them.</param>
        public Report(LinePrinter print, int[]? desktopResults)
        {
            _print = print;
            _desktopResults = desktopResults;
        }

        public void Print(string line) => _print(line);

        public void Check(string claim, bool holds)
        {
            if (holds)
            {
                _passed++;
            }
            else
            {
                _failed++;
            }

            _print((holds ? "pass  " : "FAIL  ") + claim);
        }

        /// <summary>Checks a claim, and that the digest of the results behind it is what the desktop got.</summary>
        public void Check(string claim, bool holds, Digest results)
        {
            bool same = _desktopResults == null || _desktopResults[_resultCount] == results.Value;
            _results[_resultCount++] = results.Value;
            Check(claim + (same ? ", as on the desktop" : ", but NOT as on the desktop"), holds && same);
        }

        /// <summary>An exception that left Main would end the program without a word.</summary>
        public void Guard(string name, Action checks)
        {
            try
            {
                checks();
            }
            catch (Exception exception)
            {
                Check(name + " threw " + exception.Message + " " + exception.StackTrace, false);
            }
        }

        public int[] Results()
        {
            int[] results = new int[_resultCount];
            Array.Copy(_results, results, _resultCount);
            return results;
        }

        public void Finish() => _print(_passed + " passed, " + _failed + " failed");
    }
}
