namespace Pipeline.Storage.Counts;

/// <param name="Class">Null or empty for all.</param>
internal sealed record HeatQuery(string Camera, string? Class, DateTimeOffset From, DateTimeOffset To);

/// <summary>How many visits passed through each cell of the <see cref="HeatGrid"/>.</summary>
/// <remarks>
/// Each path is added to a quarter of an hour, a day and a month, and the shorter periods are deleted as they age. A period
/// that sticks out of the range is taken in its parts if they are all still there, and whole if not.
/// </remarks>
internal sealed class HeatMap(HeatQuery query)
{
    private readonly long _from = Tally.Floor(query.From.ToUnixTimeMilliseconds(), Tally.QuarterHourMs);
    private readonly long _to = Tally.Ceiling(query.To.ToUnixTimeMilliseconds(), Tally.QuarterHourMs);
    private long _coveredFrom = long.MaxValue;
    private long _coveredTo = long.MinValue;

    /// <summary>Row by row from the top left.</summary>
    public int[] Cells { get; } = Tally.NewCells(TallyKind.DayHeat);

    /// <summary>The time that the cells cover, which may be longer than that asked for.</summary>
    public (long FromMs, long ToMs) Covered => (Math.Min(_from, _coveredFrom), Math.Max(_to, _coveredTo));

    /// <summary>The tallies that <see cref="Add"/> needs, by ranges of their starts.</summary>
    public IEnumerable<(TallyKind Kind, long FromMs, long ToMs)> Needed()
    {
        yield return (TallyKind.MonthHeat, Tally.Floor(_from, Tally.PeriodMs(TallyKind.MonthHeat)), _to);
        foreach (TallyKind whole in new[] { TallyKind.MonthHeat, TallyKind.DayHeat })
        {
            long period = Tally.PeriodMs(whole);
            foreach (long start in new[] { Tally.Floor(_from, period), Tally.Floor(_to, period) }.Distinct())
            {
                yield return (whole - 1, start, start + period);
            }
        }
    }

    public void Add(IReadOnlyList<Tally> tallies) =>
        AddPeriods(tallies.Where(tally => tally.Key.Kind == TallyKind.MonthHeat), tallies);

    private static long Sum(IEnumerable<Tally> tallies) =>
        tallies.SelectMany(tally => tally.Cells()).Sum(cell => (long)cell.Value);

    private void AddPeriods(IEnumerable<Tally> periods, IReadOnlyList<Tally> all)
    {
        foreach (var period in periods.GroupBy(tally => (tally.Key.Kind, tally.Key.StartMs)))
        {
            var (kind, start) = period.Key;
            long end = start + Tally.PeriodMs(kind);
            if (end <= _from || start >= _to)
            {
                continue;
            }

            List<Tally> parts = start >= _from && end <= _to
                ? []
                : [.. all.Where(part => part.Key.Kind == kind - 1 && part.Key.StartMs >= start && part.Key.StartMs < end)];
            if (parts.Count > 0 && Sum(parts) >= Sum(period))
            {
                AddPeriods(parts, all);
                continue;
            }

            _coveredFrom = Math.Min(_coveredFrom, start);
            _coveredTo = Math.Max(_coveredTo, end);
            foreach (Tally tally in period)
            {
                tally.AddTo(Cells);
            }
        }
    }
}
