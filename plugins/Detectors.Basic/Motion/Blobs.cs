using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>Draws a tight box around each region, and joins the parts that one object has fallen into.</summary>
internal sealed class Blobs(CellGrid grid, float[][] picture, Background background, Scenery scenery)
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

    public void Add(Region region)
    {
        float[] squaredDifferences = background.Difference, now = picture[0], before = background.Channels[0];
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
                int i = run.Y * grid.Width + x;
                float difference = MathF.Sqrt(squaredDifferences[i]);
                var cell = CellSums.Of(difference, now[i], LightChange.Clip(before[i]), background.Resting[i] != 0);
                _columns[x].Add(run.Y, cell, isFaint: difference < FaintShare * sum / region.Area, scenery.IsSharp(x, run.Y));
            }
        }

        Split(left, right);
    }

    /// <summary>The objects, valid until the next <see cref="Clear"/>.</summary>
    public List<Blob> Join()
    {
        _blobs.Sort(static (a, b) => b.Cells.Count.CompareTo(a.Cells.Count));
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

    private static Blob Union(Blob a, Blob b) => new(a.Box.Union(b.Box), a.Cells + b.Cells);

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
        Extent columns = default, rows = default, sharpColumns = default, sharpRows = default;
        CellSums cells = default;
        int sharp = 0;
        for (int x = left; x < right; x++)
        {
            ref Column column = ref _columns[x];
            cells += column.Cells;
            sharp += column.SharpCells;
            if (column.Height > ThinShare * peak)
            {
                columns.Include(x, x + 1);
                rows.Include(column.Rows.Start, column.Rows.End);
            }

            if (column.SharpCells > 0)
            {
                sharpColumns.Include(x - 1, x + 2);
                sharpRows.Include(column.SharpRows.Start - 1, column.SharpRows.End + 1);
            }
        }

        // Soft light has no sharp cells, and the box of a car stops short of the light of its own lamps.
        Box box = ToBox(columns, rows).Intersect(ToBox(sharpColumns, sharpRows));
        var part = new Blob(box, cells);

        // A dark streak may be a leg, but a bright one is rain, and must not join what it passes.
        if (sharp * sharp >= cells.Count && box.IsValid && !(part.IsGlow && part.IsStreak))
        {
            _blobs.Add(part);
        }
    }

    private static Box ToBox(Extent columns, Extent rows) => new(columns.Start, rows.Start, columns.Length, rows.Length);

    private struct Extent
    {
        public int Start, End;

        public readonly int Length => End - Start;

        public void Include(int start, int end) =>
            (Start, End) = Length == 0 ? (start, end) : (Math.Min(Start, start), Math.Max(End, end));
    }

    /// <summary>A region's cells in one column. Rows leaves the faint ones out.</summary>
    private struct Column
    {
        public Extent Rows, SharpRows;
        public CellSums Cells;
        public int SharpCells;

        public readonly int Height => Rows.Length;

        public void Add(int y, CellSums cell, bool isFaint, bool isSharp)
        {
            Cells += cell;
            if (!isFaint)
            {
                Rows.Include(y, y + 1);
            }

            if (isSharp)
            {
                SharpRows.Include(y, y + 1);
                SharpCells++;
            }
        }
    }
}
