namespace Twlas.Estimation.Tracking
{
    /// <summary>A symmetric matrix over <see cref="Levels"/>. These methods are small, not fast: <see cref="TrackKernel"/> is the reverse.</summary>
    internal sealed class Symmetric
    {
        public float Xx, Xy, Xz, Xc, Yy, Yz, Yc, Zz, Zc, Cc;

        public void Copy(Symmetric other, float scale)
        {
            Xx = scale * other.Xx;
            Xy = scale * other.Xy;
            Xz = scale * other.Xz;
            Xc = scale * other.Xc;
            Yy = scale * other.Yy;
            Yz = scale * other.Yz;
            Yc = scale * other.Yc;
            Zz = scale * other.Zz;
            Zc = scale * other.Zc;
            Cc = scale * other.Cc;
        }

        /// <summary>Adds scale v v'.</summary>
        public void AddOuter(Levels v, float scale)
        {
            float t = scale * v.X, y = v.Y, z = v.Z, c = v.C;
            Xx += t * v.X;
            Xy += t * y;
            Xz += t * z;
            Xc += t * c;
            t = scale * y;
            Yy += t * y;
            Yz += t * z;
            Yc += t * c;
            t = scale * z;
            Zz += t * z;
            Zc += t * c;
            Cc += scale * c * c;
        }

        public void AddDiagonal(Levels v, float scale)
        {
            Xx += scale * v.X;
            Yy += scale * v.Y;
            Zz += scale * v.Z;
            Cc += scale * v.C;
        }

        /// <summary>Writes the product with v, which may be v itself.</summary>
        public void Times(Levels v, Levels product)
        {
            float x = v.X, y = v.Y, z = v.Z, c = v.C;
            product.X = (Xx * x) + (Xy * y) + (Xz * z) + (Xc * c);
            product.Y = (Xy * x) + (Yy * y) + (Yz * z) + (Yc * c);
            product.Z = (Xz * x) + (Yz * y) + (Zz * z) + (Zc * c);
            product.C = (Xc * x) + (Yc * y) + (Zc * z) + (Cc * c);
        }

        /// <summary>v' this v.</summary>
        public float Form(Levels v)
        {
            float x = v.X, y = v.Y, z = v.Z, c = v.C;
            return (x * x * Xx) + (y * y * Yy) + (z * z * Zz) + (c * c * Cc)
                + (2f * ((x * ((y * Xy) + (z * Xz) + (c * Xc))) + (y * ((z * Yz) + (c * Yc))) + (z * c * Zc)));
        }
    }
}
