using System.Runtime.InteropServices;

namespace Detectors.Basic.Motion;

/// <summary>Marked cells in one row, from <paramref name="Left"/> up to but not including <paramref name="Right"/>.</summary>
internal readonly record struct Run(int Y, int Left, int Right);

/// <summary>Marked cells that touch each other, from the top row down.</summary>
internal readonly record struct Region(ArraySegment<Run> Runs, int Area);

/// <summary>Splits a mask into regions. It works on runs, so that an empty row costs one vector search.</summary>
internal sealed class RegionFinder(CellGrid grid)
{
    private readonly List<Run> _runs = [];
    private readonly List<int> _parents = [];
    private readonly List<long> _order = [];
    private readonly List<Region> _regions = [];
    private Run[] _grouped = [];

    /// <summary>The result is valid until the next call.</summary>
    public List<Region> Find(int[] mask)
    {
        _runs.Clear();
        _parents.Clear();
        for (int y = 0, above = 0; y < grid.Height; y++)
        {
            int first = _runs.Count;
            AddRuns(mask.AsSpan(y * grid.Width, grid.Width), y);
            JoinRows(above, first);
            above = first;
        }

        Group();
        return _regions;
    }

    private void AddRuns(ReadOnlySpan<int> row, int y)
    {
        for (int x = 0; row[x..].IndexOfAnyExcept(0) is int gap and >= 0;)
        {
            int left = x + gap, length = row[left..].IndexOf(0);
            x = length < 0 ? row.Length : left + length;
            _parents.Add(_runs.Count);
            _runs.Add(new Run(y, left, x));
        }
    }

    private void JoinRows(int upper, int lower)
    {
        for (int upperEnd = lower; upper < upperEnd && lower < _runs.Count;)
        {
            Run a = _runs[upper], b = _runs[lower];
            if (a.Left <= b.Right && b.Left <= a.Right)
            {
                _parents[Root(lower)] = Root(upper);
            }

            (upper, lower) = a.Right < b.Right ? (upper + 1, lower) : (upper, lower + 1);
        }
    }

    private int Root(int run)
    {
        while (_parents[run] != run)
        {
            run = _parents[run] = _parents[_parents[run]];
        }

        return run;
    }

    private void Group()
    {
        _order.Clear();
        for (int i = 0; i < _runs.Count; i++)
        {
            _order.Add((long)Root(i) << 32 | (uint)i);
        }

        var order = CollectionsMarshal.AsSpan(_order);
        order.Sort();
        if (_grouped.Length < order.Length)
        {
            _grouped = new Run[2 * order.Length];
        }

        _regions.Clear();
        for (int i = 0, first = 0, area = 0; i < order.Length; i++)
        {
            _grouped[i] = _runs[(int)order[i]];
            area += _grouped[i].Right - _grouped[i].Left;
            if (i + 1 == order.Length || order[i + 1] >> 32 != order[i] >> 32)
            {
                _regions.Add(new Region(new ArraySegment<Run>(_grouped, first, i + 1 - first), area));
                first = i + 1;
                area = 0;
            }
        }
    }
}
