using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>Small distortions of a square patch about its centre, which stand in for views that were not seen yet.</summary>
internal static class AffineWarp
{
    /// <summary>
    /// A turn of up to <paramref name="strength"/> radians, with a stretch and a shear of up to half that share.
    /// </summary>
    public static Matrix3x2 Draw(Random random, float strength)
    {
        float Next() => strength * (2 * random.NextSingle() - 1);
        return Matrix3x2.CreateRotation(Next()) * Matrix3x2.CreateScale(1 + Next() / 2, 1 + Next() / 2)
            * Matrix3x2.CreateSkew(Next() / 2, 0);
    }

    /// <summary>Resamples bilinearly; beyond the source its edge repeats.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Apply(Matrix3x2 warp, ReadOnlySpan<float> source, Span<float> target, int side)
    {
        Vector2 center = new((side - 1) / 2f), last = new(side - 1.001f);
        for (int y = 0; y < side; y++)
        {
            for (int x = 0; x < side; x++)
            {
                Vector2 moved = Vector2.Transform(new Vector2(x, y) - center, warp) + center;
                Vector2 from = Vector2.ClampNative(moved, Vector2.Zero, last);
                int left = float.ConvertToIntegerNative<int>(from.X), top = float.ConvertToIntegerNative<int>(from.Y);
                int at = top * side + left;
                float upper = float.Lerp(source[at], source[at + 1], from.X - left);
                float lower = float.Lerp(source[at + side], source[at + side + 1], from.X - left);
                target[y * side + x] = float.Lerp(upper, lower, from.Y - top);
            }
        }
    }
}
