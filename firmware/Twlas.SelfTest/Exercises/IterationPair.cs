using System;
using Twlas.Estimation;

namespace Twlas.SelfTest.Exercises
{
    /// <summary>The firmware's iteration and the textbook's, set on one round from one starting point.</summary>
    internal sealed class IterationPair
    {
        private const float StartErrorMetres = 0.3f;
        private const float ToleranceMetres = 0.001f;

        public readonly TextbookIteration Textbook;

        private readonly Flight _flight = new(new EstimatorOptions { Kind = EstimatorKind.Mode2 });
        private readonly RoundProblem _problem;

        public IterationPair()
        {
            _flight.Advance();
            Textbook = new TextbookIteration(_flight.Round);
            _problem = ((SingleRoundEstimator)_flight.Estimator).Problem;
            _problem.Load(_flight.Round);
        }

        public void StartFirmware() =>
            _problem.Start(_flight.XMetres + StartErrorMetres, _flight.YMetres - StartErrorMetres, _flight.ZMetres + StartErrorMetres, 0f, 0f);

        public void IterateFirmware() => _problem.Iterate();

        public void StartTextbook()
        {
            float[] state = Textbook.State;
            Array.Clear(state, 0, state.Length);
            state[0] = _flight.XMetres + StartErrorMetres;
            state[1] = _flight.YMetres - StartErrorMetres;
            state[2] = _flight.ZMetres + StartErrorMetres;
        }

        public bool Agree()
        {
            StartFirmware();
            IterateFirmware();
            StartTextbook();
            Textbook.Iterate();
            float[] state = Textbook.State;
            return IsSmall(_problem.OriginXMetres + _problem.XMetres - state[0]) && IsSmall(_problem.OriginYMetres + _problem.YMetres - state[1])
                && IsSmall(_problem.OriginZMetres + _problem.ZMetres - state[2]) && IsSmall(_problem.OffsetMetres - state[3]);
        }

        private static bool IsSmall(float metres) => metres * metres < ToleranceMetres * ToleranceMetres;
    }
}
