using Pipeline.Abstractions;

namespace Pipeline.Text;

/// <summary>Where one target is: a row for each frame, as <c>x,y,w,h</c> or as the four corners of a polygon.</summary>
internal sealed class GroundTruth
{
    private const int PolygonColumns = 8;

    private readonly Box?[] _boxes;
    private readonly int _origin;

    private GroundTruth(string path, Box?[] boxes, int origin)
    {
        Path = path;
        _boxes = boxes;
        _origin = origin;
    }

    public string Path { get; }

    /// <summary>The number of rows, labelled or not.</summary>
    public int Count => _boxes.Length;

    /// <summary>The first row with a box, or -1.</summary>
    public int FirstLabeled => Array.FindIndex(_boxes, box => box is not null);

    /// <summary>The last row with a box, or -1.</summary>
    public int LastLabeled => Array.FindLastIndex(_boxes, box => box is not null);

    /// <summary>The 0-based box in the source's pixels, or null for a frame that is unlabelled or past the last row.</summary>
    public Box? this[long frameIndex] => frameIndex >= 0 && frameIndex < _boxes.Length ? _boxes[frameIndex] : null;

    /// <summary>
    /// Files named as OTB's or MILTrack's (<c>groundtruth_rect*</c>, <c>*_gt</c>) are 1-based, and all others 0-based.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, has a bad line, or has no box at all.</exception>
    public static GroundTruth Read(string path) => From(NumberTable.Read(path));

    /// <inheritdoc cref="Read"/>
    public static GroundTruth From(NumberTable table)
    {
        string name = System.IO.Path.GetFileNameWithoutExtension(table.Name);
        int origin = name.StartsWith("groundtruth_rect", StringComparison.OrdinalIgnoreCase)
            || name.EndsWith("_gt", StringComparison.OrdinalIgnoreCase) ? 1 : 0;
        int frameColumn = FrameColumnOf(table);
        var columns = new BoxColumns(table, first: frameColumn == 0 ? 1 : 0);
        var boxes = new Box?[table.Count];
        for (int row = 0; row < table.Count; row++)
        {
            if (frameColumn >= 0 && !FollowsFirstRow(table, row, frameColumn))
            {
                throw table.Error(
                    row, "the frame numbers skip or repeat. Give one row for each frame, with 0,0,0,0 where there is no label.");
            }

            Box? box = columns.IsNamed || frameColumn == 0 ? columns.Read(row) : ReadUnnamed(table, row, columns);
            boxes[row] = box is { IsValid: true } given ? given with { X = given.X - origin, Y = given.Y - origin } : null;
        }

        return boxes.Any(box => box is not null)
            ? new GroundTruth(table.Name, boxes, origin)
            : throw new InputException($"{table.Name}: there is no box in it. Give a row of x,y,w,h for each frame.");
    }

    /// <summary>The same labels without the rows after the first <paramref name="count"/>.</summary>
    public GroundTruth Take(int count) => new(Path, _boxes[..Math.Min(count, Count)], _origin);

    /// <summary>Converts a 0-based box to this file's coordinates.</summary>
    public Box ToFile(Box box) => box with { X = box.X + _origin, Y = box.Y + _origin };

    // With no header, five columns are a box and a confidence, as "track" writes them, or a frame number and a box.
    private static int FrameColumnOf(NumberTable table) =>
        table.ColumnOf("frame", "frameid", "framenumber") is >= 0 and int named ? named
        : table.Count > 1 && table[0] is [_, _, _, _, > 1] && FollowsFirstRow(table, 1, 0) ? 0 : -1;

    private static bool FollowsFirstRow(NumberTable table, int row, int column) =>
        column < Math.Min(table[row].Length, table[0].Length) && table[row][column] == table[0][column] + row;

    private static Box? ReadUnnamed(NumberTable table, int row, BoxColumns columns) => table[row] switch
    {
        { Length: 4 } or [_, _, _, _, >= 0 and <= 1] => columns.Read(row),
        [0] => null,
        var cells when !cells.ContainsAnyExcept(double.NaN) => null,
        { Length: PolygonColumns } => BoundsOf(table, row),
        var cells => throw table.Error(
            row, $"{cells.Length} numbers, where a label has four (x,y,w,h) or eight (the corners of a polygon)."),
    };

    private static Box BoundsOf(NumberTable table, int row)
    {
        ReadOnlySpan<double> corners = table[row];
        double left = corners[0], right = left, top = corners[1], bottom = top;
        for (int i = 2; i < corners.Length; i += 2)
        {
            (left, right) = (Math.Min(left, corners[i]), Math.Max(right, corners[i]));
            (top, bottom) = (Math.Min(top, corners[i + 1]), Math.Max(bottom, corners[i + 1]));
        }

        // NaN fails these comparisons too.
        return Math.Min(left, top) >= -BoxColumns.MaxCoordinate && Math.Max(right, bottom) <= BoxColumns.MaxCoordinate
            ? new Box((float)left, (float)top, (float)(right - left), (float)(bottom - top))
            : throw table.Error(row, "a corner is missing or far outside any picture. Give all eight numbers, or NaN for all.");
    }
}
