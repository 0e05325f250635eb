namespace Events.Tests.Stores;

/// <summary>What SQLite and PostgreSQL must both do.</summary>
public abstract class EventStoreContract
{
    private static readonly CancellationToken None = CancellationToken.None;

    private protected abstract SqlEventStore Store { get; }

    [Fact]
    public async Task An_event_comes_back_with_its_snapshot()
    {
        StoredEvent[] rows = [.. Numbered.Rows(1, 1, 50_000), .. Numbered.Rows(2, 1)];
        await Store.AppendAsync(rows, None);

        foreach (StoredEvent row in rows)
        {
            StoredEvent? found = await Store.FindAsync(row.Event.Id, None);
            Assert.Equal(row.Event, found?.Event);
            Assert.Equal(row.Snapshot, found?.Snapshot);
        }

        Assert.Null(await Store.FindAsync(Guid.NewGuid(), None));
    }

    [Fact]
    public async Task An_event_that_comes_twice_is_stored_once()
    {
        StoredEvent[] rows = Numbered.Rows(1, 5);

        Assert.Equal(3, await Store.AppendAsync(rows[..3], None));
        Assert.Equal(2, await Store.AppendAsync([.. rows, rows[4]], None));
        Assert.Equal(Numbered.Range(1, 5), await InArrivalOrderAsync());
    }

    [Fact]
    public async Task Reading_follows_arrival_even_when_the_clock_goes_back()
    {
        await Store.AppendAsync([.. Numbered.Rows(100, 2), .. Numbered.Rows(1, 2)], None);

        var first = await Store.ReadAfterAsync(0, 3, false, None);
        var rest = await Store.ReadAfterAsync(first[^1].Sequence, 3, false, None);

        Assert.Equal([100, 101, 1, 2], first.Concat(rest).Select(row => row.Event).Numbers());
        Assert.Equal(rest[^1].Sequence, await Store.LastSequenceAsync(None));
    }

    [Fact]
    public async Task Pages_of_any_filter_hold_exactly_the_matching_events_newest_first()
    {
        var random = new Random(7);
        string Pick(params string[] values) => values[random.Next(values.Length)];
        DateTimeOffset? Bound() => random.Next(2) == 0 ? null : Numbered.Start.AddTicks(random.Next(60) * 5000);
        CameraEvent[] events =
        [
            .. Numbered.Range(1, 150).Select(n => Numbered.Event(n, Pick("a", "b")) with
            {
                Time = Numbered.Start.AddMilliseconds(random.Next(30)), Type = Pick("x", "y"), Class = Pick("car", "dog"),
            }),
        ];
        await Store.AppendAsync([.. events.Select(e => new StoredEvent(e, null))], None);

        for (int trial = 0; trial < 40; trial++)
        {
            var filter = new EventFilter
            {
                Camera = Pick("", "a"),
                Type = Pick("", "y"),
                Class = Pick("", "car"),
                From = Bound(),
                To = Bound(),
            };
            List<CameraEvent> found = [];
            for (EventPage? page = null; page is not { Next: null }; found.AddRange(page.Events))
            {
                page = await Store.QueryAsync(new EventQuery(filter, random.Next(1, 30), page?.Next), None);
            }

            Assert.Equal(events.Where(filter.Matches).OrderBy(e => e.Time).Reverse().Numbers(), found.Numbers());
        }
    }

    [Fact]
    public async Task A_cursor_keeps_its_place_while_events_arrive_and_expire()
    {
        await Store.AppendAsync(Numbered.Rows(1, 10), None);
        EventPage first = await Store.QueryAsync(new EventQuery(new(), 4), None);
        await Store.AppendAsync(Numbered.Rows(11, 10), None);
        await Store.ExpireAsync(Numbered.Event(3).Time, long.MaxValue, None);

        EventPage second = await Store.QueryAsync(new EventQuery(new(), 4, first.Next), None);

        Assert.Equal([6, 5, 4, 3], second.Events.Numbers());
        Assert.Null(second.Next);
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(1001, null)]
    [InlineData(10, "page 2")]
    [InlineData(10, "1_99999999999999999999")]
    public async Task A_bad_limit_or_cursor_is_the_callers_error(int limit, string? cursor) =>
        await Assert.ThrowsAsync<InputException>(() => Store.QueryAsync(new EventQuery(new(), limit, cursor), None));

    [Fact]
    public async Task Awkward_names_are_stored_and_found_as_text()
    {
        string[] names =
            ["o'clock; --", "100%_", "a\0b", "entrée 🚪", Convert.ToHexString(Numbered.Bytes(1, 5000)), "half \ud83d"];
        await Store.AppendAsync(
            [.. names.Select((name, i) => new StoredEvent(Numbered.Event(i, name) with { Class = name }, null))], None);

        foreach (var (i, name) in names.Index())
        {
            EventPage page = await Store.QueryAsync(new EventQuery(new() { Camera = name, Class = name }), None);
            Assert.Equal([i], page.Events.Numbers());
        }
    }

    [Fact]
    public async Task Expiry_spares_events_that_are_young_or_undelivered()
    {
        await Store.AppendAsync(Numbered.Rows(1, 10), None);
        long fourth = (await Store.ReadAfterAsync(0, 4, false, None))[^1].Sequence;

        Assert.Equal(4, await Store.ExpireAsync(Numbered.Event(8).Time, fourth, None));
        Assert.Equal(3, await Store.ExpireAsync(Numbered.Event(8).Time, long.MaxValue, None));
        Assert.Equal(new long[] { 8, 9, 10 }, await InArrivalOrderAsync());
    }

    [Fact]
    public async Task Shrinking_deletes_the_oldest_events_and_no_more_than_it_must()
    {
        await Store.AppendAsync(Numbered.Rows(1, 100, 40_000), None);

        while (await Store.ShrinkAsync(2_000_000, None) > 0)
        {
        }

        long[] left = await InArrivalOrderAsync();
        Assert.InRange(left.Length, 45, 50);
        Assert.Equal(Numbered.Range(101 - left.Length, left.Length), left);
    }

    [Fact]
    public async Task Sequences_keep_rising_after_the_store_was_emptied()
    {
        await Store.AppendAsync(Numbered.Rows(1, 3), None);
        long before = await Store.LastSequenceAsync(None);
        await Store.ExpireAsync(DateTimeOffset.MaxValue, long.MaxValue, None);
        await Store.AppendAsync(Numbered.Rows(4, 1), None);

        Assert.Equal(4, Assert.Single(await Store.ReadAfterAsync(before, 10, false, None)).Event.TrackId);
    }

    private async Task<long[]> InArrivalOrderAsync() =>
        (await Store.ReadAfterAsync(0, 1000, false, None)).Select(row => row.Event).Numbers();
}
