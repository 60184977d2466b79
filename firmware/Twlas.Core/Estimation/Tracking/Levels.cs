namespace Twlas.Estimation.Tracking
{
    /// <summary>A vector over the four things that a round measures: x, y, z and c, the part common to all its ranges.</summary>
    internal class Levels
    {
        public float X, Y, Z, C;

        public void Set(float x, float y, float z, float c)
        {
            X = x;
            Y = y;
            Z = z;
            C = c;
        }

        public void Copy(Levels other, float scale) => Set(scale * other.X, scale * other.Y, scale * other.Z, scale * other.C);

        public void Add(Levels other, float scale)
        {
            X += scale * other.X;
            Y += scale * other.Y;
            Z += scale * other.Z;
            C += scale * other.C;
        }

        public float Dot(Levels other) => (X * other.X) + (Y * other.Y) + (Z * other.Z) + (C * other.C);
    }
}
