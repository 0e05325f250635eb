using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using static Detectors.Basic.Motion.VectorMath;

namespace Detectors.Basic.Motion;

/// <summary>Moves planes and boxes between the background's cells and the picture's.</summary>
internal static class Warp
{
    /// <summary>Bilinear. Returns false outside the plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TrySample(in CellGrid grid, float[] plane, Vector2 place, out float level)
    {
        level = 0;
        if (!(place.X >= 0 && place.Y >= 0 && place.X < grid.Width - 1 && place.Y < grid.Height - 1))
        {
            return false;
        }

        int x = (int)place.X, y = (int)place.Y, i = y * grid.Width + x, below = i + grid.Width;
        float upper = float.Lerp(plane[i], plane[i + 1], place.X - x);
        level = float.Lerp(upper, float.Lerp(plane[below], plane[below + 1], place.X - x), place.Y - y);
        return true;
    }

    /// <summary>
    /// Fills each cell of <paramref name="target"/> from where the transform puts it in <paramref name="source"/>, or else
    /// from <paramref name="outside"/>. The transform is nearly a shift, so one shift serves a whole vector of cells.
    /// </summary>
    public static void Resample(in CellGrid grid, float[] source, in Matrix3x2 transform, float[] outside, float[] target)
    {
        int lanes = Vector<float>.Count, row = grid.Width;
        var toMiddle = new Vector2((lanes - 1) / 2f, 0);
        for (int y = 0; y < grid.Height; y++)
        {
            for (int x = 0; x < row; x += lanes)
            {
                Vector2 place = Vector2.Transform(new Vector2(x, y) + toMiddle, transform) - toMiddle;
                if (x + lanes <= row && place.X >= 0 && place.Y >= 0 && place.X < row - lanes && place.Y < grid.Height - 1)
                {
                    int i = (int)place.Y * row + (int)place.X;
                    Vector<float> across = new(place.X - (int)place.X), down = new(place.Y - (int)place.Y);
                    var upper = Vector.Lerp(Load(source, i), Load(source, i + 1), across);
                    var lower = Vector.Lerp(Load(source, i + row), Load(source, i + row + 1), across);
                    Vector.Lerp(upper, lower, down).CopyTo(target, y * row + x);
                    continue;
                }

                for (int column = x; column < Math.Min(x + lanes, row); column++)
                {
                    bool isInside = TrySample(grid, source, Vector2.Transform(new(column, y), transform), out float level);
                    target[y * row + column] = isInside ? level : outside[y * row + column];
                }
            }
        }
    }

    public static Box Apply(Box box, in Matrix3x2 transform)
    {
        var center = Vector2.Transform(new(box.CenterX, box.CenterY), transform);
        return Box.FromCenter(center.X, center.Y, box.Width * transform.M11, box.Height * transform.M22);
    }
}
