using System.Numerics;

namespace Detectors.Basic.Motion;

/// <summary>A cell of the background that shows at once when the camera moves.</summary>
internal readonly record struct Landmark(Vector2 Place, int Cell);

/// <summary>The cell with the steepest gradient in each tile of the background, so that all parts of it have a say.</summary>
internal sealed class Landmarks(CellGrid grid)
{
    public const int Most = TilesPerSide * TilesPerSide;

    private const int TilesPerSide = 14;
    private const int Margin = 2;

    private readonly Landmark[] _all = new Landmark[Most];
    private int _count;

    /// <summary>Empty when the grid is too small for tiles.</summary>
    public ReadOnlySpan<Landmark> All => _all.AsSpan(0, _count);

    public void Choose(float[] luma)
    {
        int width = grid.Width - 2 * Margin, height = grid.Height - 2 * Margin, row = grid.Width;
        _count = Math.Min(width, height) >= TilesPerSide ? Most : 0;
        for (int tile = 0; tile < _count; tile++)
        {
            (int tileY, int tileX) = Math.DivRem(tile, TilesPerSide);
            int left = Margin + tileX * width / TilesPerSide, right = Margin + (tileX + 1) * width / TilesPerSide;
            int top = Margin + tileY * height / TilesPerSide, bottom = Margin + (tileY + 1) * height / TilesPerSide;
            int best = 0;
            float steepest = -1;
            for (int y = top; y < bottom; y += 2)
            {
                for (int i = y * row + left; i < y * row + right; i += 2)
                {
                    float gradient = MathF.Abs(luma[i + 1] - luma[i - 1]) + MathF.Abs(luma[i + row] - luma[i - row]);
                    if (gradient > steepest)
                    {
                        steepest = gradient;
                        best = i;
                    }
                }
            }

            _all[tile] = new Landmark(new Vector2(best % row, best / row), best);
        }
    }
}
