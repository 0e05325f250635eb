using System.Numerics;
using System.Runtime.CompilerServices;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Training;

/// <summary>Turns, scales and shifts a picture so that two of its points land where they are wanted.</summary>
internal static class Alignment
{
    private const int MaxSamplesPerSide = 16;

    /// <summary>
    /// The map from a grid to the picture that takes <paramref name="at"/> and <paramref name="other"/> to the labels.
    /// </summary>
    public static Matrix3x2 Of(LabeledPoint label, Vector2 at, Vector2 other)
    {
        Vector2 labeled = label.Other!.Value - label.At, wanted = other - at;
        Complex turn = new Complex(labeled.X, labeled.Y) / new Complex(wanted.X, wanted.Y);
        (float cos, float sin) = ((float)turn.Real, (float)turn.Imaginary);
        return Matrix3x2.CreateTranslation(-at) * new Matrix3x2(cos, sin, -sin, cos, label.At.X, label.At.Y);
    }

    /// <summary>Resamples bilinearly, several times to a cell when shrinking. Beyond the picture its edge repeats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Warp(in Plane picture, Matrix3x2 gridToPicture, int width, int height)
    {
        int samples = (int)Math.Clamp(MathF.Round(float.Hypot(gridToPicture.M11, gridToPicture.M12)), 1, MaxSamplesPerSide);
        Matrix3x2 map = Matrix3x2.CreateTranslation(0.5f, 0.5f) * Matrix3x2.CreateScale(1f / samples) * gridToPicture
            * Matrix3x2.CreateTranslation(-0.5f, -0.5f);
        ReadOnlySpan<byte> pixels = picture.Pixels;
        var last = new Vector2(picture.Width - 1, picture.Height - 1);
        byte[] cells = new byte[width * height];
        float[] sums = new float[width];
        for (int y = 0; y < height; y++)
        {
            Array.Clear(sums);
            for (int down = y * samples; down < (y + 1) * samples; down++)
            {
                for (int across = 0; across < width * samples; across++)
                {
                    Vector2 from = Vector2.ClampNative(Vector2.Transform(new Vector2(across, down), map), Vector2.Zero, last);
                    int left = (int)from.X, top = (int)from.Y, at = top * picture.Stride + left;
                    int right = left < last.X ? 1 : 0, below = top < last.Y ? picture.Stride : 0;
                    sums[across / samples] += float.Lerp(
                        float.Lerp(pixels[at], pixels[at + right], from.X - left),
                        float.Lerp(pixels[at + below], pixels[at + below + right], from.X - left),
                        from.Y - top);
                }
            }

            for (int x = 0; x < width; x++)
            {
                cells[y * width + x] = (byte)(sums[x] / (samples * samples) + 0.5f);
            }
        }

        return cells;
    }
}
