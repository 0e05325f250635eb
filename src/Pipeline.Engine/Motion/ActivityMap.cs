using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Motion;

/// <summary>An area in which something moves that no track explains.</summary>
/// <param name="CheckedAt">When the detector last saw the part of it that has waited longest.</param>
internal readonly record struct ActiveArea(Box Box, double CheckedAt);

/// <summary>
/// Finds where the picture has lately changed, by comparing each cell with its running mean. It only tells the detector
/// where to run, so a false alarm costs time and nothing else. Cells that always flicker need a larger change.
/// </summary>
internal sealed class ActivityMap(LumaGrid grid)
{
    private const float LeastChange = 5;
    private const float NoiseFactor = 4;
    private const double MeanSeconds = 0.5;
    private const double NoiseSeconds = 10;

    // Changed cells up to this far apart belong to one area: the middle of a plain object does not change.
    private const int Gap = 2;

    private readonly float[] _mean = new float[grid.Values.Length];
    private readonly float[] _noise = new float[grid.Values.Length];
    private readonly double[] _checkedAt = [.. grid.Values.Select(_ => double.NegativeInfinity)];
    private readonly bool[] _changed = new bool[grid.Values.Length];
    private readonly int[] _stack = new int[grid.Values.Length];
    private readonly List<ActiveArea> _areas = [];
    private double? _updatedAt;
    private bool _areasAreCurrent;

    /// <summary>Leaves a tracked object out. Call it for each, after the grid has read a frame and before the update.</summary>
    public void Explain(Box box)
    {
        var (left, top, right, bottom) = grid.CellsOf(box);
        for (int y = top; y < bottom; y++)
        {
            grid.Values.AsSpan(y * grid.Width + left, right - left).CopyTo(_mean.AsSpan(y * grid.Width + left));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(double now)
    {
        ReadOnlySpan<float> values = grid.Values;
        Span<float> means = _mean.AsSpan(0, values.Length), noises = _noise.AsSpan(0, values.Length);
        Span<bool> changed = _changed.AsSpan(0, values.Length);
        if (_updatedAt is null)
        {
            values.CopyTo(means);
        }

        double seconds = now - (_updatedAt ?? now);
        float meanRate = (float)(1 - Math.Exp(-seconds / MeanSeconds));
        float noiseRate = (float)(1 - Math.Exp(-seconds / NoiseSeconds));
        for (int i = 0; i < values.Length; i++)
        {
            float change = values[i] - means[i], size = MathF.Abs(change), threshold = LeastChange + NoiseFactor * noises[i];
            changed[i] = size > threshold;
            means[i] += meanRate * change;

            // Capped, so that one passing object does not blind a cell to the next.
            noises[i] += noiseRate * (float.MinNative(size, threshold) - noises[i]);
        }

        _updatedAt = now;
        _areasAreCurrent = false;
    }

    /// <summary>Notes that the detector has seen this part of the picture.</summary>
    public void MarkChecked(Box box, double now)
    {
        var (left, top, right, bottom) = grid.CellsOf(box);
        for (int y = top; y < bottom; y++)
        {
            _checkedAt.AsSpan(y * grid.Width + left, right - left).Fill(now);
        }
    }

    /// <summary>The areas as of the last update, in a list that the next update reuses.</summary>
    public List<ActiveArea> Areas()
    {
        if (!_areasAreCurrent)
        {
            _areas.Clear();
            for (int start = 0; (start = Array.IndexOf(_changed, true, start)) >= 0;)
            {
                TakeArea(start);
            }

            _areasAreCurrent = true;
        }

        return _areas;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeArea(int start)
    {
        Vector2 least = new(float.MaxValue), most = default;
        double checkedAt = double.MaxValue;
        int cells = 0, pending = 1;
        _stack[0] = start;
        _changed[start] = false;
        for (; pending > 0; cells++)
        {
            int cell = _stack[--pending];
            var (y, x) = Math.DivRem(cell, grid.Width);
            least = Vector2.Min(least, new Vector2(x, y));
            most = Vector2.Max(most, new Vector2(x + 1, y + 1));
            checkedAt = Math.Min(checkedAt, _checkedAt[cell]);
            for (int row = Math.Max(0, y - Gap); row <= Math.Min(grid.Height - 1, y + Gap); row++)
            {
                int last = row * grid.Width + Math.Min(grid.Width - 1, x + Gap);
                for (int other = row * grid.Width + Math.Max(0, x - Gap); other <= last; other++)
                {
                    if (_changed[other])
                    {
                        _changed[other] = false;
                        _stack[pending++] = other;
                    }
                }
            }
        }

        // One cell alone is noise.
        if (cells > 1)
        {
            var box = new Box(least.X, least.Y, most.X - least.X, most.Y - least.Y);
            _areas.Add(new ActiveArea(box.Scale(grid.CellSize, grid.CellSize), checkedAt));
        }
    }
}
