namespace Twlas.Estimation
{
    /// <summary>Solves a round with no guess. Where the closed form leaves two positions, it refines both and compares them.</summary>
    internal sealed class ColdSolve
    {
        public const int MostIterations = 15;

        /// <summary>Whether the last answer beat its rival so clearly that later rounds may start from it.</summary>
        public bool IsSure;

        private readonly RoundProblem problem;
        private readonly ColdStart start;
        private readonly Trilateration trilateration;
        private readonly Descent descent;

        public ColdSolve(RoundProblem problem, ColdStart start, Descent descent)
        {
            this.problem = problem;
            this.start = start;
            this.descent = descent;
            trilateration = start.Trilateration;
        }

        /// <summary>Solves the round that the problem holds.</summary>
        public FixStatus Solve(Round round)
        {
            FixStatus status = trilateration.CheckAnchors(round);
            if (status != FixStatus.Ok)
            {
                return status;
            }

            start.Solve(round, problem);
            int i = 0;
            for (Term? term = problem.First; term != null; term = term.Next)
            {
                float rangeMetres = trilateration.RangesMetres[i++];
                term.RangeMetres = rangeMetres > 0.1f ? rangeMetres : 0.1f;
            }

            IsSure = true;
            float x = trilateration.XMetres, y = trilateration.YMetres, z = trilateration.ZMetres;
            if (!trilateration.HasMirror)
            {
                float[]? rival = start.RivalMetres;
                return rival != null ? Compare(rival[0], rival[1], rival[2], FixStatus.TooFewAnchors) : Refine(x, y, z);
            }

            float[] normal = trilateration.Plane.Normal;
            float twiceMetres = 2f * trilateration.Plane.HeightOf(x, y, z);
            if (trilateration.Side == 0)
            {
                return Compare(x - twiceMetres * normal[0], y - twiceMetres * normal[1], z - twiceMetres * normal[2], trilateration.Ambiguous);
            }

            status = Refine(x, y, z);
            if (status == FixStatus.Ok && IsOnWrongSide())
            {
                // If this too ends on the wrong side, that is the only solution there is.
                twiceMetres = 2f * Height();
                status = Refine(
                    problem.OriginXMetres + problem.XMetres - twiceMetres * normal[0],
                    problem.OriginYMetres + problem.YMetres - twiceMetres * normal[1],
                    problem.OriginZMetres + problem.ZMetres - twiceMetres * normal[2]);
                status = status == FixStatus.Ok && trilateration.Plane.IsFlat && IsOnWrongSide() ? FixStatus.NoConvergence : status;
            }

            // Too near the plane, the ranges hardly depend on the height: the cure is to give it.
            return status == FixStatus.NoConvergence ? FixStatus.CoplanarAnchors : status;
        }

        /// <summary>Whether the problem's position contradicts a stated side that the last cold start relied on.</summary>
        public bool IsOnWrongSide() => trilateration.HasMirror && trilateration.Side * Height() < 0f;

        private float Height() => trilateration.Plane.HeightOf(
            problem.OriginXMetres + problem.XMetres, problem.OriginYMetres + problem.YMetres, problem.OriginZMetres + problem.ZMetres);

        private FixStatus Refine(float xMetres, float yMetres, float zMetres)
        {
            problem.Start(xMetres, yMetres, zMetres, start.OffsetMetres, start.DriftMps);
            return descent.Run(MostIterations);
        }

        /// <summary>The rival goes first, so that the usual winner is the one left in the problem.</summary>
        private FixStatus Compare(float rivalXMetres, float rivalYMetres, float rivalZMetres, FixStatus undecided)
        {
            FixStatus rivalStatus = Refine(rivalXMetres, rivalYMetres, rivalZMetres);
            float rivalMisfitM2 = descent.MisfitM2;
            float x = problem.XMetres, y = problem.YMetres, z = problem.ZMetres;
            FixStatus status = Refine(trilateration.XMetres, trilateration.YMetres, trilateration.ZMetres);
            float gapM2 = rivalMisfitM2 - descent.MisfitM2;
            bool bothFit = status == FixStatus.Ok && rivalStatus == FixStatus.Ok;
            if (bothFit)
            {
                float varianceM2 = VarianceAcrossPlane();
                x -= problem.XMetres;
                y -= problem.YMetres;
                z -= problem.ZMetres;
                if (x * x + y * y + z * z < varianceM2 + problem.NoiseVarianceM2())
                {
                    // One minimum. In a plane thinner than its uncertainty it is two that noise has merged.
                    AnchorPlane plane = trilateration.Plane;
                    return !trilateration.HasMirror || varianceM2 * plane.Count < 2f * plane.ThicknessM2 ? FixStatus.Ok : undecided;
                }
            }

            if (gapM2 < 0f && rivalStatus == FixStatus.Ok)
            {
                gapM2 = -gapM2;
                status = Refine(rivalXMetres, rivalYMetres, rivalZMetres);
            }

            if (status != FixStatus.Ok)
            {
                return status == FixStatus.NoConvergence && trilateration.HasMirror ? undecided : status;
            }

            float decisiveM2 = Trilateration.DecisiveGap * problem.NoiseVarianceM2();
            IsSure = gapM2 > 3f * decisiveM2;
            return gapM2 > decisiveM2 ? FixStatus.Ok : undecided;
        }

        private float VarianceAcrossPlane()
        {
            Estimate e = problem.Estimate;
            float[] normal = trilateration.Plane.Normal;
            float x = normal[0], y = normal[1], z = normal[2];
            return x * x * e.CovarianceXx + y * y * e.CovarianceYy + z * z * e.CovarianceZz
                + 2f * (x * y * e.CovarianceXy + x * z * e.CovarianceXz + y * z * e.CovarianceYz);
        }
    }
}
