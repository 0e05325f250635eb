namespace Detectors.Basic.Motion;

/// <summary>Recognises changed regions that are no objects.</summary>
internal sealed class Scenery(CellGrid grid, float[][] picture, Background background)
{
    private const int LeastInnerCells = 12;
    private const float SameTextureCorrelation = 0.75f;
    private const float GhostContrastRatio = 1.2f;

    // An edge is sharp when this share of the cell's difference builds up across it.
    private const float SharpShare = 0.4f;

    private readonly float[] _now = picture[0];
    private readonly float[] _before = background.Channels[0];
    private readonly int[] _changed = background.Changed;

    /// <summary>Whether the background's texture shows through, as it does under a lamp or a cloud's shadow.</summary>
    public bool IsRelit(Region region)
    {
        float shared = 0, nowEnergy = 0, beforeEnergy = 0;
        int cells = 0, row = grid.Width;
        foreach (Run run in region.Runs)
        {
            if (run.Y == 0 || run.Y >= grid.Height - 2)
            {
                continue;
            }

            for (int i = run.Y * row + run.Left + 1; i < run.Y * row + run.Right - 2; i++)
            {
                // The rim is left out: its gradients are those of the region's own outline.
                if ((_changed[i - row] & _changed[i + row] & _changed[i + 2 * row]) != 0)
                {
                    float nowX = _now[i + 1] - _now[i], nowY = _now[i + row] - _now[i];
                    float beforeX = _before[i + 1] - _before[i], beforeY = _before[i + row] - _before[i];
                    shared += nowX * beforeX + nowY * beforeY;
                    nowEnergy += nowX * nowX + nowY * nowY;
                    beforeEnergy += beforeX * beforeX + beforeY * beforeY;
                    cells++;
                }
            }
        }

        return cells >= LeastInnerCells && shared > SameTextureCorrelation * MathF.Sqrt(nowEnergy * beforeEnergy);
    }

    /// <summary>
    /// Whether the picture lacks the region's outline. An object's outline is in the picture; that of a ghost, the place
    /// that an object has left, is in the background; a soft patch of light has none in either.
    /// </summary>
    /// <param name="isInObject">Whether it lies in an object's box, where a mistake would punch a hole in the object.</param>
    public bool HasNoOutline(Region region, bool isInObject)
    {
        float now = 0, before = 0;
        int crossings = 0;
        foreach (Run run in region.Runs)
        {
            Cross(run.Left, run.Y, -1, 0);
            Cross(run.Right - 1, run.Y, 1, 0);
            for (int x = run.Left; x < run.Right; x++)
            {
                Cross(x, run.Y, 0, -1);
                Cross(x, run.Y, 0, 1);
            }
        }

        // A patch in the middle of a moving object shows too little outline to be judged.
        bool isExposed = crossings * crossings >= (isInObject ? 5 : 2) * region.Area && crossings >= (isInObject ? 10 : 3);
        return isExposed && (before > GhostContrastRatio * now || now < crossings * background.Lighting.LeastThreshold / 3);

        void Cross(int x, int y, int stepX, int stepY)
        {
            int inside = y * grid.Width + x, step = stepY * grid.Width + stepX;
            if (Contains(x + stepX, y + stepY) && _changed[inside + step] == 0)
            {
                int outside = inside + step;

                // The rim's cells are only partly covered.
                inside -= Contains(x - stepX, y - stepY) && background.Resting[inside - step] != 0 ? step : 0;
                now += Contrast(picture, inside, outside);
                before += Contrast(background.Channels, inside, outside);
                crossings++;
            }
        }
    }

    /// <summary>
    /// Whether a changed cell has an edge that no soft light could have made of the background's. Light adds to levels or
    /// multiplies them, so it leaves a gradient somewhere between what it was and that times the gain.
    /// </summary>
    public bool IsSharp(int x, int y)
    {
        int i = y * grid.Width + x;
        float now = LightChange.Clip(_now[i]), before = LightChange.Clip(_before[i]);
        float least = MathF.Max(background.Lighting.Thresholds[0], SharpShare * MathF.Abs(now - before));
        return (x > 0 && x < grid.Width - 1 && HasNewEdge(i, 1, now / before, least))
            || (y > 0 && y < grid.Height - 1 && HasNewEdge(i, grid.Width, now / before, least));
    }

    private bool HasNewEdge(int i, int step, float gain, float least)
    {
        float now = LightChange.Clip(_now[i + step]) - LightChange.Clip(_now[i - step]);
        float before = LightChange.Clip(_before[i + step]) - LightChange.Clip(_before[i - step]);

        // Light can also flatten a gradient, by driving it to white.
        float added = _now[i] < LightChange.White - least ? before : 0, multiplied = gain * before;
        float beyond = MathF.Abs(now - float.ClampNative(now, MathF.Min(added, multiplied), MathF.Max(added, multiplied)));
        beyond = MathF.Min(beyond, MathF.Abs(now)); // An edge that is only in the background is a ghost's.
        for (int c = 1; c < picture.Length && beyond <= least; c++)
        {
            float[] color = picture[c], old = background.Channels[c];
            float edge = color[i + step] - color[i - step];
            beyond += MathF.Min(MathF.Abs(edge), MathF.Abs(edge - old[i + step] + old[i - step]));
        }

        return beyond > least;
    }

    private static float Contrast(float[][] channels, int a, int b)
    {
        float sum = 0;
        foreach (float[] channel in channels)
        {
            sum += MathF.Abs(channel[a] - channel[b]);
        }

        return sum;
    }

    private bool Contains(int x, int y) => (uint)x < grid.Width && (uint)y < grid.Height;
}
