namespace Twlas.Analysis;

/// <summary>One anchor's part in a round: it stamps the request (rho), and the tag stamps its response (tau).</summary>
/// <param name="AnchorMetres">Where the anchor is.</param>
/// <param name="TauDelaySeconds">When the tag receives the response, after the round's instant.</param>
/// <param name="NoiseMetres">The standard deviation of each stamp.</param>
public sealed record Exchange(Vector3D AnchorMetres, double TauDelaySeconds, double NoiseMetres)
{
    /// <summary>When the request leaves, after the round's instant: zero unless each anchor has a request of its own.</summary>
    public double RhoDelaySeconds { get; init; }

    /// <summary>The standard deviation of the anchor's stamp, where it differs from the tag's.</summary>
    public double? RhoNoiseMetres { get; init; }

    /// <summary>The standard deviation of the anchor's clock error, which enters rho and tau with opposite signs.</summary>
    public double SyncNoiseMetres { get; init; }
}

/// <summary>A round's anchors and timing, and the tag's true state at its instant.</summary>
/// <param name="Exchanges">One for each anchor.</param>
/// <param name="PositionMetres">Where the tag is.</param>
public sealed record Scene(IReadOnlyList<Exchange> Exchanges, Vector3D PositionMetres)
{
    /// <summary>The tag's velocity, constant through the round.</summary>
    public Vector3D VelocityMps { get; init; }

    /// <summary>Whether z and its rate are given rather than estimated, as in a two-dimensional scene.</summary>
    public bool HeightKnown { get; init; }
}
