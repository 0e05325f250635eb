using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>Changed cells that are taken for one object, with their box in cells.</summary>
/// <param name="Difference">The cells' summed distance from the background, in thresholds.</param>
internal readonly record struct Blob(Box Box, int Area, float Difference);

/// <summary>Draws a tight box around each region, and joins the parts that one object has fallen into.</summary>
internal sealed class Blobs(CellGrid grid)
{
    // Bounds the quadratic search for parts in a snowstorm.
    private const int MostParts = 256;

    // Cells this much fainter than their region's mean are shadow or blur, and do not widen the box.
    private const float FaintShare = 0.4f;

    // A column this much lower than the tallest on both sides is where two objects touch; at an end, it is a stray.
    private const float ValleyShare = 0.4f;
    private const float ThinShare = 0.15f;

    private const float LeastAlignment = 0.6f;
    private const float GapAboveShare = 0.08f;

    // Height over width, from which a box could hold a person.
    private const float UprightRatio = 1.7f;

    private readonly List<Blob> _blobs = [];
    private readonly Column[] _columns = new Column[grid.Width];

    public void Clear() => _blobs.Clear();

    public void Add(Region region, float[] squaredDifferences)
    {
        float sum = 0;
        int left = grid.Width, right = 0;
        foreach (Run run in region.Runs)
        {
            (left, right) = (Math.Min(left, run.Left), Math.Max(right, run.Right));
            foreach (float squared in squaredDifferences.AsSpan(run.Y * grid.Width + run.Left, run.Right - run.Left))
            {
                sum += MathF.Sqrt(squared);
            }
        }

        _columns.AsSpan(left..right).Clear();
        foreach (Run run in region.Runs)
        {
            for (int x = run.Left; x < run.Right; x++)
            {
                float difference = MathF.Sqrt(squaredDifferences[run.Y * grid.Width + x]);
                _columns[x].Add(run.Y, difference, isFaint: difference < FaintShare * sum / region.Area);
            }
        }

        Split(left, right);
    }

    /// <summary>The objects, valid until the next <see cref="Clear"/>.</summary>
    public List<Blob> Join()
    {
        _blobs.Sort(static (a, b) => b.Area.CompareTo(a.Area));
        if (_blobs.Count > MostParts)
        {
            _blobs.RemoveRange(MostParts, _blobs.Count - MostParts);
        }

        for (int i = 0; i < _blobs.Count; i++)
        {
            for (int j = i + 1; j < _blobs.Count; j++)
            {
                if (AreOneObject(_blobs[i].Box, _blobs[j].Box))
                {
                    _blobs[i] = Union(_blobs[i], _blobs[j]);
                    _blobs.RemoveAt(j);
                    j = i; // The larger box may now reach parts that were passed over.
                }
            }
        }

        return _blobs;
    }

    /// <summary>Parts above each other may be further apart than parts side by side, which are often two people.</summary>
    private static bool AreOneObject(Box a, Box b)
    {
        float sharedWidth = MathF.Min(a.Right, b.Right) - MathF.Max(a.X, b.X);
        float sharedHeight = MathF.Min(a.Bottom, b.Bottom) - MathF.Max(a.Y, b.Y);
        float lower = MathF.Min(a.Height, b.Height), taller = MathF.Max(a.Height, b.Height);
        bool stacked = sharedWidth >= LeastAlignment * MathF.Min(a.Width, b.Width)
            && -sharedHeight <= MathF.Max(1, GapAboveShare * (lower + taller));
        bool beside = sharedHeight >= LeastAlignment * lower && -sharedWidth <= 1;
        bool twoPeople = IsUpright(a.Width, a.Height) && IsUpright(b.Width, b.Height) && lower >= LeastAlignment * taller
            && 3 * MathF.Min(a.Width, b.Width) >= MathF.Max(a.Width, b.Width)
            && !IsUpright(a.Width + b.Width - sharedWidth, taller);
        return stacked || (beside && !twoPeople);
    }

    private static bool IsUpright(float width, float height) => height >= UprightRatio * width;

    private static Blob Union(Blob a, Blob b)
    {
        float left = MathF.Min(a.Box.X, b.Box.X), top = MathF.Min(a.Box.Y, b.Box.Y);
        var box = new Box(left, top, MathF.Max(a.Box.Right, b.Box.Right) - left, MathF.Max(a.Box.Bottom, b.Box.Bottom) - top);
        return new Blob(box, a.Area + b.Area, a.Difference + b.Difference);
    }

    /// <summary>Cuts the columns at their valleys. Parts that belong together meet again in <see cref="Join"/>.</summary>
    private void Split(int left, int right)
    {
        int start = left, peak = 0, valley = left;
        for (int x = left; x < right; x++)
        {
            int height = _columns[x].Height;
            if (_columns[valley].Height < ValleyShare * Math.Min(peak, height))
            {
                AddPart(start, valley, peak);
                start = valley;
                peak = 0;
            }

            valley = height >= peak || height < _columns[valley].Height ? x : valley;
            peak = Math.Max(peak, height);
        }

        AddPart(start, right, peak);
    }

    private void AddPart(int left, int right, int peak)
    {
        int first = right, last = left, top = grid.Height, bottom = 0, area = 0;
        float difference = 0;
        for (int x = left; x < right; x++)
        {
            Column column = _columns[x];
            area = area + column.Area;
            difference = difference + column.Difference;
            if (column.Height > ThinShare * peak)
            {
                first = Math.Min(first, x);
                last = x;
                (top, bottom) = (Math.Min(top, column.Top), Math.Max(bottom, column.Top + column.Height));
            }
        }

        _blobs.Add(new Blob(new Box(first, top, last + 1 - first, bottom - top), area, difference));
    }

    /// <summary>A region's cells in one column, added from the top down. Top and Height leave the faint ones out.</summary>
    private record struct Column(int Top, int Height, int Area, float Difference)
    {
        public void Add(int y, float difference, bool isFaint)
        {
            (Area, Difference) = (Area + 1, Difference + difference);
            if (!isFaint)
            {
                Top = Height == 0 ? y : Top;
                Height = y + 1 - Top;
            }
        }
    }
}
