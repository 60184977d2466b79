using MathNet.Numerics.LinearAlgebra;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Survey;

/// <summary>Turns links into anchor coordinates, or says why they do not determine them.</summary>
internal sealed class SiteSurvey
{
    private const double MaxHeightSigmaMetres = 0.25;
    private const double MaxHorizontalSigmaMetres = 1;

    // Another shape is a rival if it fits within three sigmas and some pair of anchors is this much nearer or further in it.
    private const double RivalCost = 9;
    private const double RivalMetres = 0.75;

    // Four sigmas.
    private const double LevelCost = 16;

    private readonly string _source;
    private readonly IReadOnlyList<int> _ids;
    private readonly Network _network;

    /// <param name="source">The log's name, for messages.</param>
    public SiteSurvey(string source, IReadOnlyList<int> ids, IReadOnlyList<Link> links, Network network, FrameChoice choice)
    {
        (_source, _ids, _network) = (source, ids, network);
        RefuseTooFewLinks(links);
        List<NetworkFit> minima = ShapeSearch.Minima(network, links);
        NetworkFit screened = LinkScreening.WithoutBadLinks(minima[0], ShapeSearch.Refit);
        if (screened != minima[0])
        {
            minima = ShapeSearch.Minima(network, screened.Links, screened.Positions);
        }

        (NetworkFit shape, UpWasAssumed) = ChooseUp(minima[0], choice.MirrorZ);
        Frame = new SiteFrame(shape, choice);
        Rejected = [.. links.Except(shape.Links)];
        RefuseWeakCoordinates();
        RefuseRivals(minima);
    }

    public SiteFrame Frame { get; }

    /// <summary>The links that disagreed with the rest and were left out.</summary>
    public IReadOnlyList<Link> Rejected { get; }

    /// <summary>Whether the site turned upside down would fit as well.</summary>
    public bool UpWasAssumed { get; }

    private IEnumerable<int> Nodes => Enumerable.Range(0, _ids.Count);

    private static bool IsRival(NetworkFit other, NetworkFit best) => other.Cost < best.Cost + (RivalCost * best.VarianceFactor());

    /// <summary>Given heights that lie in one plane leave the other anchors free to be on either side of it.</summary>
    private (NetworkFit Shape, bool Assumed) ChooseUp(NetworkFit best, bool mirrorZ)
    {
        if (_network.GivenHeights == 0 || _network.GivenHeights == _network.Count)
        {
            return (best, _network.GivenHeights == 0);
        }

        PointCloud given = GivenPlane(best);
        if (given.Extents[1] < 0.1 * given.Extents[0] || (given.Normal[2] < 0.5 && given.Extents[2] < 0.1 * given.Extents[0]))
        {
            throw Error("the anchors with a height lie along one line or wall, so the site could tilt about it. Give --height for one across the room.");
        }

        NetworkFit mirrored = new(_network, best.Links, given.Reflect(best.Positions));
        if (!IsRival(mirrored, best) || Lift(best) * Lift(mirrored) >= 0)
        {
            return (mirrored.Cost < best.Cost ? mirrored : best, false);
        }

        return (Lift(best) > 0 != mirrorZ ? best : mirrored, true);

        double Lift(NetworkFit fit) => GivenPlane(fit).Above(fit.Positions).Sum();
    }

    private PointCloud GivenPlane(NetworkFit fit) =>
        new(Matrix<double>.Build.DenseOfRowVectors(Nodes.Where(node => _network.HeightsMetres[node] is not null).Select(fit.Positions.Row)));

    private void RefuseTooFewLinks(IReadOnlyList<Link> links)
    {
        if (_ids.Count < 3)
        {
            throw Error($"only anchors {Names(Nodes)} took part, and a site needs three. Check that the others are powered and in the primary's survey list.");
        }

        if (_ids.Count == 3 && _network.GivenHeights < 3)
        {
            throw Error("three anchors always lie in one plane, so ranges cannot give their heights. Give them with --height.");
        }

        Vector<double> paths = ShapeSearch.PathLengths(_ids.Count, links).Row(0);
        if (Nodes.Where(node => double.IsInfinity(paths[node])).ToArray() is [_, ..] apart)
        {
            throw Error($"no ranges join anchors {Names(apart)} to anchor {_ids[0]}. Record for longer, and check that the log is of one site.");
        }

        foreach (int node in Nodes)
        {
            // One link more than it has unknowns, or its mirror image in its neighbours fits too.
            int needed = Math.Min(_ids.Count - 1, _network.HeightsMetres[node] is null ? 4 : 3);
            if (links.Count(link => link.Touches(node)) is int count && count < needed)
            {
                throw Error($"anchor {_ids[node]} has ranges to {count} others and needs {needed}. Log for longer, move it into their sight, or leave it out with --without {_ids[node]}.");
            }
        }
    }

    private void RefuseWeakCoordinates()
    {
        Matrix<double> sigmas = Frame.Sigmas;
        if (Frame.Fit.Positions[Frame.XAxis, 0] < 1 && Frame.Fit.Positions.Column(0).AbsoluteMaximum() + Frame.Fit.Positions.Column(1).AbsoluteMaximum() > 4)
        {
            throw Error($"on the floor plan anchor {_ids[Frame.XAxis]} is within a metre of anchor {_ids[Frame.Origin]}, too near to give the x axis. Name another with --x-axis.");
        }

        // Noise alone bends a level site into a shape whose heights look determined, so ask whether a level one fits too.
        bool couldBeLevel = _network.GivenHeights == 0
            && new NetworkFit(new Network([.. Nodes.Select(_ => (double?)0)], _network.SystematicMetres), Frame.Fit.Links, Frame.Fit.Positions).Cost
                < Frame.Fit.Cost + (LevelCost * Frame.Fit.VarianceFactor());
        if (Nodes.Where(node => sigmas[node, 2] > MaxHeightSigmaMetres || (couldBeLevel && node != Frame.Origin)).ToArray() is [_, ..] level)
        {
            throw Error($"the ranges do not give the height of anchor {Names(level)} to {MaxHeightSigmaMetres} m: {WhyWeak("the anchors are too nearly level")}. Measure heights with a tape and give --height Z for all, or --height ID=Z for each.");
        }

        if (Nodes.Where(node => double.Hypot(sigmas[node, 0], sigmas[node, 1]) > MaxHorizontalSigmaMetres).ToArray() is [_, ..] loose)
        {
            throw Error($"the ranges do not place anchor {Names(loose)} to {MaxHorizontalSigmaMetres} m: {WhyWeak("the anchors are nearly in a line, or too few hear one another")}. Check the layout and the heights.");
        }
    }

    private string WhyWeak(string geometry) => Frame.Fit.VarianceFactor() > 4 ? $"they disagree with one another, as they do before 'twlas calibrate', or {geometry}" : geometry;

    private void RefuseRivals(List<NetworkFit> minima)
    {
        foreach (NetworkFit other in minima.Where(other => IsRival(other, Frame.Fit)))
        {
            foreach ((int first, int second) in Nodes.SelectMany(first => Nodes.Skip(first + 1).Select(second => (first, second))))
            {
                (double ours, double theirs) = (Frame.Fit.DistanceMetres(first, second), other.DistanceMetres(first, second));
                if (Math.Abs(ours - theirs) > RivalMetres)
                {
                    throw Error($"two layouts fit the ranges: anchors {_ids[first]} and {_ids[second]} are {ours:F1} or {theirs:F1} m apart. Bring those two into sight of each other, or give more heights.");
                }
            }
        }
    }

    private string Names(IEnumerable<int> nodes) => string.Join(", ", nodes.Select(node => _ids[node]));

    private BadInputException Error(string message) => new($"{_source}: {message}");
}
