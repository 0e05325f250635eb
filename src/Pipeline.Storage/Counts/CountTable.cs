using Pipeline.Abstractions;

namespace Pipeline.Storage.Counts;

/// <summary>An hour or a day, or the part of one that was asked for. Both times have the offset that holds at them.</summary>
internal sealed record CountBucket(DateTimeOffset Start, DateTimeOffset End);

/// <summary>Adds tallies up by the hours or days of a time zone.</summary>
internal sealed class CountTable
{
    public const int MaxBuckets = 10_000;
    public const int MaxNumbers = 2_000_000;

    private readonly CountQuery _query;
    private readonly int[] _bucketOfQuarter;
    private readonly Dictionary<(string Camera, string Series), CountSeries?> _series = [];
    private int _numbers;

    /// <exception cref="InputException">The range has too many buckets.</exception>
    public CountTable(CountQuery query)
    {
        _query = query;
        FromMs = Tally.Floor(query.From.ToUnixTimeMilliseconds(), Tally.QuarterHourMs);
        ToMs = query.To > query.From ? Tally.Ceiling(query.To.ToUnixTimeMilliseconds(), Tally.QuarterHourMs) : FromMs;
        bool isHourly = query.Interval == CountInterval.Hour;
        if (ToMs - FromMs > MaxBuckets * (isHourly ? 4 * Tally.QuarterHourMs : Tally.DayMs))
        {
            throw new InputException($"from and to are more than {MaxBuckets} {(isHourly ? "hours" : "days")} apart. "
                + (isHourly ? "Choose a shorter time, or interval=day." : "Choose a shorter time."));
        }

        _bucketOfQuarter = new int[(ToMs - FromMs) / Tally.QuarterHourMs];
        List<DateTimeOffset> starts = [];
        for (int quarter = 0; quarter < _bucketOfQuarter.Length; quarter++)
        {
            // An hour also ends when the clocks change, which in some places is not on the hour.
            DateTimeOffset local = Local(FromMs + quarter * Tally.QuarterHourMs);
            if (starts is not [.., var start]
                || (isHourly ? local.Hour != start.Hour || local.Offset != start.Offset : local.Date > start.Date))
            {
                starts.Add(local);
            }

            _bucketOfQuarter[quarter] = starts.Count - 1;
        }

        Buckets = [.. starts.Zip(starts.Skip(1).Append(Local(ToMs)), (start, end) => new CountBucket(start, end))];
    }

    public long FromMs { get; }

    public long ToMs { get; }

    public IReadOnlyList<CountBucket> Buckets { get; }

    /// <summary>Those with a count in the range, in the order of their names.</summary>
    public IReadOnlyList<CountSeries> Series =>
    [
        .. _series.Where(series => series.Value is { Counts.Length: > 0 })
            .OrderBy(series => series.Key.Camera, StringComparer.Ordinal)
            .ThenBy(series => series.Key.Series, StringComparer.Ordinal)
            .Select(series => series.Value!),
    ];

    /// <exception cref="InputException">The table has become too large.</exception>
    public void Add(Tally day)
    {
        var name = (day.Key.Camera, day.Key.Series);
        if (!_series.TryGetValue(name, out CountSeries? series))
        {
            series = CountSeries.FromKey(name.Camera, name.Series);
            series = _query.Matches(series) ? series : null;
            _series[name] = series;
        }

        if (series is null)
        {
            return;
        }

        long first = (day.Key.StartMs - FromMs) / Tally.QuarterHourMs;
        foreach (var (cell, value) in day.Cells())
        {
            if (first + cell >= 0 && first + cell < _bucketOfQuarter.Length)
            {
                if (series.Counts.Length == 0)
                {
                    series = series with { Counts = NewCounts() };
                    _series[name] = series;
                }

                series.Counts[_bucketOfQuarter[first + cell]] += value;
            }
        }
    }

    private int[] NewCounts()
    {
        _numbers += Buckets.Count;
        return _numbers <= MaxNumbers
            ? new int[Buckets.Count]
            : throw new InputException($"The answer would hold more than {MaxNumbers} counts. "
                + "Choose a camera, line, zone or class, a shorter time, or interval=day.");
    }

    private DateTimeOffset Local(long milliseconds) =>
        TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(milliseconds), _query.TimeZone);
}
