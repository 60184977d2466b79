using Twlas.Simulation.Physics;

namespace Twlas.Simulation.Medium;

/// <summary>A radio's place in the air.</summary>
/// <param name="Index">Unique in a run, where ids may be duplicated on purpose.</param>
/// <param name="Id">The id the scenario knows the node by.</param>
/// <param name="Path">Where it is.</param>
internal sealed record Antenna(int Index, int Id, Trajectory Path)
{
    public Vector3D PositionAt(long trueTicks) => Path.PositionAt(TrueTime.ToSeconds(trueTicks));
}
