namespace Twlas.Bench.Survey;

/// <summary>A weighted least-squares fit to links, as far as screening needs to know it.</summary>
internal interface ILinkFit
{
    IReadOnlyList<Link> Links { get; }

    /// <summary>The sum of squared residuals, each in units of its link's sigma.</summary>
    double Cost { get; }

    /// <summary>Links minus unknowns.</summary>
    int Redundancy { get; }

    /// <summary>Per link, measured minus fitted over the deviation expected of that residual; zero where no other link checks it.</summary>
    double[] StandardisedResiduals();
}

/// <summary>
/// Finds links that are wrong as a whole, as one through a wall is. The worst link is left out again and again, and the
/// last omission that was significant decides, so two bad links cannot hide each other (Rosner's generalised ESD test).
/// </summary>
internal static class LinkScreening
{
    private const double GateSigmas = 3.5;

    // How many bad links may mask one another. It bounds the work when every link is poor.
    private const int MaxHidden = 8;

    // An obstacle only lengthens a path. With few spare links several fit equally badly, and this picks among them.
    private const double ShortLinkDiscount = 0.8;

    public static T WithoutBadLinks<T>(T all, Func<T, IReadOnlyList<Link>, T> refit)
        where T : ILinkFit
    {
        T accepted = all;
        T current = all;
        for (int dropped = 0; dropped < all.Redundancy / 2 && accepted.Links.Count - current.Links.Count < MaxHidden; dropped++)
        {
            double[] residuals = current.StandardisedResiduals();
            int worst = Enumerable.Range(0, residuals.Length).MaxBy(i => residuals[i] > 0 ? residuals[i] : -ShortLinkDiscount * residuals[i]);

            // Links that are checked only by each other have equal residuals, and leaving out the wrong one would hide the fault.
            bool hasTwin = residuals.Count(residual => Math.Abs(residual - residuals[worst]) < 1e-4 * Math.Abs(residual)) > 1;
            if (Math.Abs(residuals[worst]) < GateSigmas || hasTwin)
            {
                break;
            }

            T without = refit(current, [.. current.Links.Where((_, i) => i != worst)]);
            if (current.Cost - without.Cost > GateSigmas * GateSigmas * without.VarianceFactor())
            {
                accepted = without;
            }

            current = without;
        }

        return accepted;
    }

    /// <summary>How much worse the links agree than their sigmas say. Luck may not make the result look better than those sigmas.</summary>
    public static double VarianceFactor(this ILinkFit fit) => fit.Redundancy > 0 ? Math.Max(1, fit.Cost / fit.Redundancy) : 1;
}
