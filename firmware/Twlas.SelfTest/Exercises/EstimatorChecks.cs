using Twlas.Estimation;

namespace Twlas.SelfTest.Exercises
{
    /// <summary>Runs every estimator, in 3D and at a fixed height, and on geometry that has no answer.</summary>
    internal static class EstimatorChecks
    {
        private const int Rounds = 12;
        private const float ToleranceMetres = 0.3f;

        public static void Run(Report report)
        {
            Follow(report, "tracked", EstimatorKind.Tracked);
            Follow(report, "mode1", EstimatorKind.Mode1);
            Follow(report, "mode2", EstimatorKind.Mode2);
            Follow(report, "stationary", EstimatorKind.Stationary);
            Follow(report, "one-way", EstimatorKind.OneWay);
            Refuse(report, "level anchors", 8f, FixStatus.CoplanarAnchors);
            Refuse(report, "anchors in a line", 0f, FixStatus.CollinearAnchors);
            report.Check("the firmware's iteration and the textbook's take the same step, within 1 mm", new IterationPair().Agree());
        }

        private static void Follow(Report report, string name, EstimatorKind kind)
        {
            Digest results = new();
            bool follows = true;
            for (int pass = 0; pass < 2; pass++)
            {
                Flight flight = new(new EstimatorOptions { Kind = kind, HasHeight = pass == 1, HeightMetres = 1.25f });
                for (int i = 0; i < Rounds; i++)
                {
                    flight.Advance();
                    follows &= flight.Solve() == FixStatus.Ok && flight.SquaredErrorM2 < ToleranceMetres * ToleranceMetres;
                    results.Add(flight.Estimator.Estimate);
                }
            }

            report.Check(name + " follows a tag in 3D and at a fixed height", follows, results);
        }

        private static void Refuse(Report report, string geometry, float widthMetres, FixStatus reason) => report.Check(
            "mode2 and tracked name " + geometry + " as the reason for no fix",
            SolveFlat(EstimatorKind.Mode2, widthMetres) == reason && SolveFlat(EstimatorKind.Tracked, widthMetres) == reason);

        private static FixStatus SolveFlat(EstimatorKind kind, float widthMetres)
        {
            Flight flight = new(new EstimatorOptions { Kind = kind }) { WidthMetres = widthMetres, HeightMetres = 0f };
            flight.Advance();
            return flight.Solve();
        }
    }
}
