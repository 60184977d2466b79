namespace Twlas.Analysis;

/// <summary>A position or a velocity in the site frame. A two-dimensional scene leaves <paramref name="Z"/> at zero.</summary>
public readonly record struct Vector3D(double X, double Y, double Z = 0)
{
    /// <summary>The Euclidean norm.</summary>
    public double Length => Math.Sqrt((X * X) + (Y * Y) + (Z * Z));

    /// <summary>The sum.</summary>
    public static Vector3D operator +(Vector3D left, Vector3D right) => new(left.X + right.X, left.Y + right.Y, left.Z + right.Z);

    /// <summary>The difference.</summary>
    public static Vector3D operator -(Vector3D left, Vector3D right) => new(left.X - right.X, left.Y - right.Y, left.Z - right.Z);

    /// <summary>The vector scaled.</summary>
    public static Vector3D operator *(Vector3D vector, double factor) => new(vector.X * factor, vector.Y * factor, vector.Z * factor);
}
