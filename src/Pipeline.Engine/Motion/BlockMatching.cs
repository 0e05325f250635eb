using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pipeline.Engine.Motion;

/// <summary>How a picture lies against an earlier one.</summary>
/// <param name="Shift">In pixels.</param>
/// <param name="Zoom">The share by which it has grown.</param>
internal readonly record struct Alignment(Vector2 Shift, float Zoom);

/// <summary>
/// Aligns two pictures. Each of a few blocks is matched on its own, and the median counts, so that objects which fill
/// less than half of the picture are not taken for the camera's motion.
/// </summary>
internal static class BlockMatching
{
    private const int BlocksPerSide = 4;
    private const int Blocks = BlocksPerSide * BlocksPerSide;

    // In cells.
    private const int Reach = 5;
    private const float UnmovedBelow = 0.2f;

    // The mean difference in grey levels below which a block has not moved, and no search is needed.
    private const float StillBelow = 1.5f;

    /// <summary>Whether about half of the picture or more differs from <paramref name="earlier"/>.</summary>
    public static bool Differs(LumaGrid grid, float[] earlier)
    {
        int changed = 0;
        for (int i = 0; i < Blocks && Math.Min(grid.Width, grid.Height) >= 2 * (Reach + BlocksPerSide); i++)
        {
            changed += Block.At(grid, earlier, i).Difference(0, 0) >= StillBelow ? 1 : 0;
        }

        return changed >= Blocks / 2;
    }

    /// <summary>For pictures that differ.</summary>
    /// <returns>Null if too few blocks match: the picture has moved too far, or shows something else.</returns>
    public static Alignment? Align(LumaGrid grid, float[] earlier)
    {
        Span<Vector2> places = stackalloc Vector2[Blocks], shifts = stackalloc Vector2[Blocks];
        Span<float> xs = stackalloc float[Blocks], ys = stackalloc float[Blocks], zooms = stackalloc float[Blocks];
        int matched = 0, unmoved = 0;
        for (int i = 0; i < Blocks; i++)
        {
            var block = Block.At(grid, earlier, i);
            if (block.Match() is { } found)
            {
                places[matched] = block.FromCenter;
                (xs[matched], ys[matched]) = (found.X, found.Y);
                shifts[matched++] = found;
                unmoved += found.Length() < UnmovedBelow ? 1 : 0;
            }
        }

        if (matched < Blocks / 4)
        {
            return HasSameEdges(grid.Values, earlier) || DiffersByNoise(grid.Values, earlier) ? default(Alignment) : null;
        }

        var shift = new Vector2(Median(xs[..matched]), Median(ys[..matched]));
        if (unmoved >= Blocks / 4 && shift.Length() > 2 * UnmovedBelow)
        {
            // A pan moves every block. This is something large, such as a lorry, that passes a camera at rest.
            return default(Alignment);
        }

        for (int i = 0; i < matched; i++)
        {
            zooms[i] = Vector2.Dot(shifts[i] - shift, places[i]) / places[i].LengthSquared();
        }

        return new Alignment(shift * grid.CellSize, Median(zooms[..matched]));
    }

    /// <summary>A change of light defeats matching by brightness, but leaves the edges where they were.</summary>
    private static bool HasSameEdges(float[] present, float[] earlier)
    {
        const double LeastCorrelation = 0.4;
        double products = 0, presentSquares = 0, earlierSquares = 0;
        for (int i = 1; i < present.Length; i++)
        {
            float a = present[i] - present[i - 1], b = earlier[i] - earlier[i - 1];
            products += a * b;
            presentSquares += a * a;
            earlierSquares += b * b;
        }

        return Math.Abs(products) >= LeastCorrelation * Math.Sqrt(presentSquares * earlierSquares);
    }

    /// <summary>
    /// Noise defeats matching in fog or at night. It brightens and darkens nearby cells independently, where a turn of the
    /// camera changes whole areas. Only signs count, so that one bright object does not decide.
    /// </summary>
    private static bool DiffersByNoise(float[] present, float[] earlier)
    {
        // Compression makes cells that touch alike.
        const int Apart = 2;
        const double MostCorrelation = 0.2;
        double products = 0, sum = 0, squares = 0;
        for (int i = Apart; i < present.Length; i++)
        {
            int sign = MathF.Sign(present[i] - earlier[i]);
            products += sign * MathF.Sign(present[i - Apart] - earlier[i - Apart]);
            sum += sign;
            squares += sign * sign;
        }

        double byChance = sum * sum / (present.Length - Apart);
        return products - byChance < MostCorrelation * (squares - byChance);
    }

    private static float Median(Span<float> values)
    {
        values.Sort();

        // Where the blocks are evenly divided, the camera is taken to have moved less.
        return MathF.MinMagnitude(values[(values.Length - 1) / 2], values[values.Length / 2]);
    }

    private readonly record struct Block(LumaGrid Grid, float[] Earlier, int Left, int Top, int Width, int Height)
    {
        public Vector2 FromCenter => new(Left + (Width - Grid.Width) / 2f, Top + (Height - Grid.Height) / 2f);

        public static Block At(LumaGrid grid, float[] earlier, int index)
        {
            int width = (grid.Width - 2 * Reach) / BlocksPerSide, height = (grid.Height - 2 * Reach) / BlocksPerSide;
            var (row, column) = Math.DivRem(index, BlocksPerSide);
            return new(grid, earlier, Reach + column * width, Reach + row * height, width, height);
        }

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

        /// <summary>The mean absolute difference from the earlier picture, had the picture moved by this many cells.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public float Difference(int dx, int dy)
        {
            const int MostRows = 8;
            int step = Math.Max(1, Height / MostRows), rows = 0;
            Vector<float> wide = default;
            float rest = 0;
            for (int y = Top; y < Top + Height; y += step, rows++)
            {
                ReadOnlySpan<float> before = Earlier.AsSpan(y * Grid.Width + Left, Width);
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
