namespace Twlas.Estimation
{
    /// <summary>
    /// The paper's estimators: Mode 1, Mode 2, stationary and one-way. Each fix rests on its own round alone;
    /// earlier fixes only tell the iteration where to start.
    /// </summary>
    internal sealed class SingleRoundEstimator : Estimator
    {
        private const int MostWarmIterations = 4;

        /// <summary>So many poor fits in a row may be a false minimum, which only a cold start leaves.</summary>
        private const int MostPoorFits = 8;

        /// <summary>Load a round, start it and call <see cref="RoundProblem.Iterate"/> to run or time single iterations.</summary>
        public readonly RoundProblem Problem;
        public readonly Descent Descent;

        private readonly ColdStart coldStart;
        private readonly ColdSolve cold;
        private readonly WarmStart warm = new();
        private readonly EstimatorKind kind;
        private readonly bool hasHeight;
        private readonly float heightMetres;
        private readonly float noiseMetres;
        private readonly float givenVarianceM2PerS2;
        private int coldAnchorCount;
        private int poorFits;

        public SingleRoundEstimator(EstimatorOptions options)
            : this(options, new RoundProblem(options), new ColdStart(options))
        {
        }

        private SingleRoundEstimator(EstimatorOptions options, RoundProblem problem, ColdStart start)
        {
            kind = options.Kind;
            hasHeight = options.HasHeight;
            heightMetres = options.HeightMetres;
            noiseMetres = options.NoiseMetres;
            Problem = problem;
            problem.Estimate = Estimate;
            coldStart = start;
            Descent = new Descent(options, Problem, coldStart.Trilateration.Plane);
            cold = new ColdSolve(Problem, coldStart, Descent);
            Estimate.HasVelocity = kind == EstimatorKind.Mode1 || kind == EstimatorKind.Mode2;
            givenVarianceM2PerS2 = options.VelocityNoiseMps * options.VelocityNoiseMps;
        }

#if !NANOFRAMEWORK_1_0
        /// <summary>An estimator that also takes what the protocol never makes: staggered requests, simultaneous responses, rho without tau.</summary>
        public static SingleRoundEstimator ForAnyExchange(EstimatorOptions options) => new(options, new StaggeredProblem(options), new PseudorangeStart(options));

        /// <summary>Solves a round as the paper does: from a guess of the position, with no closed form to fall back on.</summary>
        public FixStatus SolveFrom(Round round, float xMetres, float yMetres, float zMetres)
        {
            FixStatus status = Begin(round);
            if (status == FixStatus.Ok)
            {
                Problem.Start(xMetres, yMetres, zMetres, 0f, 0f);
                status = Descent.Run(ColdSolve.MostIterations);
            }

            if (status == FixStatus.Ok)
            {
                Publish(round);
            }

            return status;
        }
#endif

        public override FixStatus Update(Round round)
        {
            warm.Advance(round.ElapsedSeconds);
            FixStatus status = Begin(round);
            if (status != FixStatus.Ok)
            {
                return status;
            }

            // A few anchors out of many may be a line or a plane, which only the cold start checks for.
            if (!warm.IsReady || !round.ClockCarried || (round.Count <= 4 && round.Count != coldAnchorCount) || !SolveWarm())
            {
                status = cold.Solve(round);
                coldAnchorCount = status == FixStatus.Ok ? round.Count : 0;
                poorFits = 0;
                if (status != FixStatus.Ok)
                {
                    return status;
                }
            }

            Publish(round);
            warm.Remember(Estimate);
            warm.IsReady = cold.IsSure && poorFits < MostPoorFits;
            return FixStatus.Ok;
        }

        public override void Reset() => warm.IsReady = false;

        private FixStatus Begin(Round round)
        {
            Estimate.HasClock = false;
            Estimate.AnchorsUsed = 0;
            Descent.Iterations = 0;
            return Problem.Load(round);
        }

        private bool SolveWarm()
        {
            RoundProblem problem = Problem;
            problem.Start(warm.XMetres, warm.YMetres, warm.ZMetres, 0f, 0f);
            problem.HasteMetres = noiseMetres;
            if (kind == EstimatorKind.Mode2)
            {
                problem.VxMps = warm.VxMps;
                problem.VyMps = warm.VyMps;
                problem.VzMps = warm.VzMps;
            }

            if (Descent.Run(MostWarmIterations) != FixStatus.Ok || cold.IsOnWrongSide())
            {
                return false;
            }

            poorFits = problem.NoiseVarianceM2() > 2f * noiseMetres * noiseMetres ? poorFits + 1 : 0;
            return true;
        }

        private void Publish(Round round)
        {
            RoundProblem problem = Problem;
            Estimate estimate = Estimate;
            estimate.XMetres = problem.OriginXMetres + problem.XMetres;
            estimate.YMetres = problem.OriginYMetres + problem.YMetres;
            estimate.ZMetres = problem.OriginZMetres + problem.ZMetres;
            estimate.VxMps = problem.VxMps;
            estimate.VyMps = problem.VyMps;
            estimate.VzMps = problem.VzMps;
            estimate.OffsetMetres = problem.OffsetMetres;
            estimate.DriftMps = problem.DriftMps;
            estimate.HasClock = true;
            estimate.AnchorsUsed = round.Count;

            // Pins leave crumbs, which what was given should not show.
            if (kind != EstimatorKind.Mode2)
            {
                bool given = kind == EstimatorKind.Mode1;
                estimate.VxMps = given ? round.VxMps : 0f;
                estimate.VyMps = given ? round.VyMps : 0f;
                estimate.VzMps = given ? round.VzMps : 0f;
                estimate.VarianceVx = estimate.VarianceVy = estimate.VarianceVz = given ? givenVarianceM2PerS2 : 0f;
            }

            if (hasHeight)
            {
                estimate.ZMetres = heightMetres;
                estimate.VzMps = estimate.VarianceVz = estimate.CovarianceXz = estimate.CovarianceYz = estimate.CovarianceZz = 0f;
            }

            if (problem.HoldsDrift)
            {
                // Rho alone says nothing of drift, yet the caller must carry its clock to the next round.
                coldStart.FitClock(problem);
                estimate.DriftMps = coldStart.DriftMps;
            }
        }
    }
}
