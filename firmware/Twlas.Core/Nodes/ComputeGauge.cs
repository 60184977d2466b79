namespace Twlas.Nodes
{
    /// <summary>
    /// Measures how long a tag is busy after a round's last response, which with the slots sets its highest
    /// rate. It reports a time that most rounds stay under: the rare long one only costs the next a response.
    /// </summary>
    internal sealed class ComputeGauge
    {
        private const int WindowRounds = 16;

        /// <summary>The third longest of a window, in the quicker of the last two: one bad spell should not lower the rate.</summary>
        public int TypicalUs;

        private int _previousUs = int.MaxValue;
        private int _rounds;
        private int _longestUs;
        private int _secondUs;
        private int _thirdUs;

        /// <summary>Returns true when this round completed a window.</summary>
        public bool Add(int tookUs)
        {
            if (tookUs > _thirdUs)
            {
                _thirdUs = tookUs > _secondUs ? _secondUs : tookUs;
                _secondUs = tookUs > _longestUs ? _longestUs : tookUs > _secondUs ? tookUs : _secondUs;
                _longestUs = tookUs > _longestUs ? tookUs : _longestUs;
            }

            if (++_rounds < WindowRounds)
            {
                return false;
            }

            TypicalUs = _thirdUs < _previousUs ? _thirdUs : _previousUs;
            _previousUs = _thirdUs;
            _rounds = _longestUs = _secondUs = _thirdUs = 0;
            return true;
        }
    }
}
