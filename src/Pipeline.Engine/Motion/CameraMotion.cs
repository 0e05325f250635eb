using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pipeline.Engine.Motion;

/// <summary>
/// Estimates how far the whole picture moved between two frames. Each of a few blocks is matched on its own, and the
/// median counts, so that objects which fill less than half of the picture are not taken for the camera.
/// </summary>
internal static class CameraMotion
{
    private const int BlocksPerSide = 4;

    // In cells.
    private const int Reach = 5;

    // The mean difference in grey levels below which a block has not moved, and no search is needed.
    private const float StillBelow = 1.5f;

    /// <returns>The shift in pixels. It is zero for a fixed camera.</returns>
    public static Vector2 Estimate(LumaGrid grid)
    {
        int width = (grid.Width - 2 * Reach) / BlocksPerSide, height = (grid.Height - 2 * Reach) / BlocksPerSide;
        if (width < 2 || height < 2)
        {
            return default;
        }

        const int Blocks = BlocksPerSide * BlocksPerSide;
        Block At(int i) => new(grid, Reach + i % BlocksPerSide * width, Reach + i / BlocksPerSide * height, width, height);
        Span<float> xs = stackalloc float[Blocks], ys = stackalloc float[Blocks];
        int changed = 0;
        for (int i = 0; i < Blocks; i++)
        {
            changed += At(i).Difference(0, 0) >= StillBelow ? 1 : 0;
        }

        if (changed <= Blocks / 2)
        {
            return default;
        }

        int matched = 0;
        for (int i = 0; i < Blocks; i++)
        {
            if (At(i).Match() is { } shift)
            {
                xs[matched] = shift.X;
                ys[matched++] = shift.Y;
            }
        }

        return matched < Blocks / 4 ? default : new Vector2(Median(xs[..matched]), Median(ys[..matched])) * grid.CellSize;
    }

    private static float Median(Span<float> values)
    {
        values.Sort();
        return (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }

    private readonly record struct Block(LumaGrid Grid, int Left, int Top, int Width, int Height)
    {
        /// <returns>Null if no shift fits much better than the others, as on a blank wall or after a change of light.</returns>
        public Vector2? Match()
        {
            const int Side = 2 * Reach + 1;
            const float DistinctBelowShare = 0.5f;
            Span<float> costs = stackalloc float[Side * Side];
            int best = costs.Length / 2;
            float sum = 0;
            for (int i = 0; i < costs.Length; i++)
            {
                sum += costs[i] = Difference(i % Side - Reach, i / Side - Reach);
            }

            for (int i = 0; i < costs.Length; i++)
            {
                best = costs[i] < costs[best] ? i : best;
            }

            int x = best % Side, y = best / Side;
            return x is 0 or Side - 1 || y is 0 or Side - 1 || !(costs[best] < DistinctBelowShare * sum / costs.Length)
                ? null
                : new Vector2(
                    x - Reach + Refine(costs[best - 1], costs[best], costs[best + 1]),
                    y - Reach + Refine(costs[best - Side], costs[best], costs[best + Side]));
        }

        /// <summary>The mean absolute difference from the frame before, had the picture moved by this many cells.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public float Difference(int dx, int dy)
        {
            const int MostRows = 8;
            int step = Math.Max(1, Height / MostRows), rows = 0;
            Vector<float> wide = default;
            float rest = 0;
            for (int y = Top; y < Top + Height; y += step, rows++)
            {
                ReadOnlySpan<float> before = Grid.Previous.AsSpan(y * Grid.Width + Left, Width);
                ReadOnlySpan<float> after = Grid.Values.AsSpan((y + dy) * Grid.Width + Left + dx, Width);
                int x = 0;
                for (; x + Vector<float>.Count <= Width; x += Vector<float>.Count)
                {
                    wide += Vector.Abs(new Vector<float>(before[x..]) - new Vector<float>(after[x..]));
                }

                for (; x < Width; x++)
                {
                    rest += MathF.Abs(before[x] - after[x]);
                }
            }

            return (Vector.Sum(wide) + rest) / (rows * Width);
        }

        // Absolute differences rise in a V round their minimum, not in a parabola.
        private static float Refine(float before, float at, float after) =>
            MathF.Max(before, after) > at ? (before - after) / (2 * (MathF.Max(before, after) - at)) : 0;
    }
}
