namespace Twlas.Generator.Tracking;

/// <summary>Writes the tracker's matrix arithmetic, with and without the part common to all ranges.</summary>
internal sealed class TrackKernelSource : IKernelSource
{
    public const string Namespace = "Twlas.Estimation.Tracking";
    public const string Folder = "firmware/Twlas.Core/Estimation/Tracking/Kernels";

    public IEnumerable<GeneratedFile> Generate() =>
        [new TrackKernelWriter("JointKernel", "xyzc").Write(), new TrackKernelWriter("PositionKernel", "xyz").Write(), MotionKernelWriter.Write()];

    /// <summary>The stored half of a symmetric matrix of TrackState.</summary>
    public static string Symmetric(string matrix, char i, char j) => "xyzc".IndexOf(i) <= "xyzc".IndexOf(j) ? $"{matrix}{i}{j}" : $"{matrix}{j}{i}";

    public static IEnumerable<(char I, char J)> Pairs(string letters) => letters.SelectMany((i, index) => letters[index..].Select(j => (i, j)));

    public static string Level(char axis) => $"s.{char.ToUpperInvariant(axis)}";
}
