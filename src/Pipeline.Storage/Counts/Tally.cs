namespace Pipeline.Storage.Counts;

/// <summary>The numbers are stored.</summary>
internal enum TallyKind
{
    /// <summary>One series for a UTC day, with a cell for each quarter of an hour.</summary>
    Counts = 0,
    QuarterHourHeat = 1,
    DayHeat = 2,

    /// <summary>For 32 days.</summary>
    MonthHeat = 3,
}

/// <param name="Series">A <see cref="CountSeries.Key"/>, or a heat map's class.</param>
/// <param name="Origin">The data directory that counted it, so that copying that directory again adds nothing.</param>
internal readonly record struct TallyKey(TallyKind Kind, long StartMs, string Camera, string Series, string Origin);

/// <summary>
/// A row of numbers that outlives the events that it counts. A month of counts is then thousands of rows, not a million.
/// </summary>
/// <param name="Data">For each cell that is not 0: the distance from the one before and the value, seven bits to a byte.</param>
internal sealed record Tally(TallyKey Key, byte[] Data)
{
    /// <summary>Every time zone's hours and days begin on a multiple of this.</summary>
    public const long QuarterHourMs = 15 * 60_000;

    public const long DayMs = 96 * QuarterHourMs;

    private const int RowOverheadBytes = 80;

    /// <summary>About what it takes in a database, whose index repeats the key.</summary>
    public long Bytes => RowOverheadBytes + Data.Length + 2 * (Key.Camera.Length + Key.Series.Length + Key.Origin.Length);

    public static long PeriodMs(TallyKind kind) => kind switch
    {
        TallyKind.QuarterHourHeat => QuarterHourMs,
        TallyKind.MonthHeat => 32 * DayMs,
        _ => DayMs,
    };

    public static int[] NewCells(TallyKind kind) =>
        new int[kind == TallyKind.Counts ? DayMs / QuarterHourMs : HeatGrid.Columns * HeatGrid.Rows];

    public static long Floor(long milliseconds, long period) => milliseconds - ((milliseconds % period) + period) % period;

    public static long Ceiling(long milliseconds, long period) => Floor(milliseconds + period - 1, period);

    public static Tally Of(TallyKey key, int[] cells)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        for (int cell = 0, before = 0; cell < cells.Length; cell++)
        {
            if (cells[cell] > 0)
            {
                writer.Write7BitEncodedInt(cell - before);
                writer.Write7BitEncodedInt(cells[cell]);
                before = cell;
            }
        }

        return new Tally(key, bytes.ToArray());
    }

    public IEnumerable<(int Cell, int Value)> Cells()
    {
        for (int at = 0, cell = 0; at < Data.Length;)
        {
            cell += ReadNumber(ref at);
            yield return (cell, ReadNumber(ref at));
        }
    }

    public void AddTo(int[] cells, int factor = 1)
    {
        foreach (var (cell, value) in Cells())
        {
            cells[cell] += factor * value;
        }
    }

    private int ReadNumber(ref int at)
    {
        int number = 0;
        for (int shift = 0; ; shift += 7)
        {
            number |= (Data[at] & 0x7F) << shift;
            if (Data[at++] < 0x80)
            {
                return number;
            }
        }
    }
}
