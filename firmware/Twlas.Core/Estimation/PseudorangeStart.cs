#if !NANOFRAMEWORK_1_0
namespace Twlas.Estimation
{
    /// <summary>
    /// A position in closed form from rho alone, whose ranges all lack the same clock offset. The trilaterated position
    /// is linear in that offset, so requiring it to have the right distance from the anchors' centre gives a quadratic.
    /// Anchors in a plane leave that distance free, and there the offset is the one that best fits along the plane.
    /// It serves rounds with no tau, or with responses too close in time to show the drift. The protocol has
    /// neither, so the device does without it.
    /// </summary>
    internal sealed class PseudorangeStart : ColdStart
    {
        private const float NoFitM2 = 1e30f;

        private readonly float[] rivalMetres = new float[3];
        private readonly float[] shifts;
        private readonly float[] excesses;
        private readonly float[] point = new float[3];
        private readonly float[] slope = new float[3];

        public PseudorangeStart(EstimatorOptions options)
            : base(options)
        {
            shifts = new float[options.MostAnchors];
            excesses = new float[options.MostAnchors];
        }

        public override void Solve(Round round, RoundProblem problem)
        {
            RivalMetres = null;
            float waitSeconds = problem.First.TauDelaySeconds - problem.First.RhoDelaySeconds;
            if (!problem.HoldsDrift && FitClock(problem) > 0.02f * waitSeconds * waitSeconds + 1e-8f)
            {
                base.Solve(round, problem);
            }
            else
            {
                DriftMps = 0f;
                SolveFromRho(round);
            }
        }

        private static float Dot(float[] first, float[] second) => first[0] * second[0] + first[1] * second[1] + first[2] * second[2];

        private void SolveFromRho(Round round)
        {
            AnchorPlane plane = Trilateration.Plane;
            float meanRhoMetres = Centre(round);
            float pointLean = Resolve(excesses, point);
            float slopeLean = Resolve(shifts, slope);

            // The unknown is the mean range m. Each range is m + shift, and the position is point - m * slope.
            float best = FitAlongPlane();
            float rival = 0f;
            if (!plane.IsFlat)
            {
                float pointHeight = pointLean / plane.ThicknessM2, slopeHeight = slopeLean / plane.ThicknessM2;
                float a = Dot(slope, slope) + slopeHeight * slopeHeight - 1f;
                float half = Dot(point, slope) + pointHeight * slopeHeight;
                float c = Dot(point, point) + pointHeight * pointHeight;
                for (int i = 0; i < round.Count; i++)
                {
                    c += 2f * excesses[i] / round.Count;
                }

                // Both roots without cancellation. Noise can make them complex; then this is their real part.
                float root = Numeric.Sqrt(half * half - a * c, 1f + (half < 0f ? -half : half));
                float q = half < 0f ? half - root : half + root;
                float first = a * a > 1e-12f ? q / a : 0f;
                float second = root > 0f ? c / q : 0f;
                float firstM2 = Misfit(round, first), secondM2 = Misfit(round, second);
                rival = firstM2 < secondM2 ? second : first;
                if (Misfit(round, best) >= (firstM2 < secondM2 ? firstM2 : secondM2))
                {
                    best = firstM2 < secondM2 ? first : second;
                }
            }

            // Few anchors, or a tag outside them, can leave a second offset that also fits.
            RivalMetres = Misfit(round, rival) < NoFitM2 ? rivalMetres : null;
            rivalMetres[0] = Trilateration.XMetres;
            rivalMetres[1] = Trilateration.YMetres;
            rivalMetres[2] = Trilateration.ZMetres;
            Trilaterate(round, best);
            OffsetMetres = best - meanRhoMetres;
        }

        private float Centre(Round round)
        {
            AnchorPlane plane = Trilateration.Plane;
            float meanRhoMetres = 0f;
            for (int i = 0; i < round.Count; i++)
            {
                meanRhoMetres += round.Observations[i].RhoMetres / round.Count;
            }

            for (int i = 0; i < round.Count; i++)
            {
                float x = plane.XMetres[i], y = plane.YMetres[i], z = round.Observations[i].AnchorZMetres - plane.CentreZMetres;
                float shift = shifts[i] = round.Observations[i].RhoMetres - meanRhoMetres;
                excesses[i] = 0.5f * (x * x + y * y + z * z - shift * shift);
            }

            return meanRhoMetres;
        }

        private float Resolve(float[] values, float[] solution)
        {
            AnchorPlane plane = Trilateration.Plane;
            float x = 0f, y = 0f, z = 0f;
            for (int i = 0; i < plane.Count; i++)
            {
                x += plane.XMetres[i] * values[i];
                y += plane.YMetres[i] * values[i];
                z += plane.ZMetres[i] * values[i];
            }

            solution[0] = x;
            solution[1] = y;
            solution[2] = z;
            return plane.Resolve(solution);
        }

        /// <summary>The mean range that best explains what position along the plane leaves unexplained.</summary>
        private float FitAlongPlane()
        {
            AnchorPlane plane = Trilateration.Plane;
            float product = 0f, squares = 0f;
            for (int i = 0; i < plane.Count; i++)
            {
                float x = plane.XMetres[i], y = plane.YMetres[i], z = plane.ZMetres[i];
                float shiftLeft = shifts[i] - x * slope[0] - y * slope[1] - z * slope[2];
                product += shiftLeft * (excesses[i] - x * point[0] - y * point[1] - z * point[2]);
                squares += shiftLeft * shiftLeft;
            }

            // Where nothing is left to fit, the anchors' own radius is as good a guess as any.
            float radiusMetres = Numeric.Sqrt(plane.SpreadM2 / plane.Count, 8f);
            float meanRangeMetres = squares > 1e-8f * plane.SpreadM2 ? product / squares : 0f;
            return meanRangeMetres > 0.5f * radiusMetres && meanRangeMetres < 20f * radiusMetres ? meanRangeMetres : radiusMetres;
        }

        private void Trilaterate(Round round, float meanRangeMetres)
        {
            for (int i = 0; i < round.Count; i++)
            {
                Trilateration.RangesMetres[i] = meanRangeMetres + shifts[i];
            }

            Trilateration.Locate(round);
        }

        /// <summary>How badly the position for this mean range fits rho, whatever the offset.</summary>
        private float Misfit(Round round, float meanRangeMetres)
        {
            if (meanRangeMetres <= 0.001f || meanRangeMetres > 1e5f)
            {
                return NoFitM2;
            }

            Trilaterate(round, meanRangeMetres);
            float sum = 0f, squares = 0f;
            for (int i = 0; i < round.Count; i++)
            {
                Observation anchor = round.Observations[i];
                float x = Trilateration.XMetres - anchor.AnchorXMetres, y = Trilateration.YMetres - anchor.AnchorYMetres, z = Trilateration.ZMetres - anchor.AnchorZMetres;
                float residual = Numeric.Sqrt(x * x + y * y + z * z, meanRangeMetres) - Trilateration.RangesMetres[i];
                sum += residual;
                squares += residual * residual;
            }

            return squares - sum * sum / round.Count;
        }
    }
}
#endif
