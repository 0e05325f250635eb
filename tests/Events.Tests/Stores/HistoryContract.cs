using Pipeline.Storage.Counts;
using Pipeline.Storage.Visits;

namespace Events.Tests.Stores;

/// <summary>What SQLite and PostgreSQL must both do with searches, visits, counts and heat maps.</summary>
public abstract class HistoryContract : EventStoreContract
{
    private static readonly CancellationToken None = CancellationToken.None;

    private readonly Random _random = new(3);

    [Fact]
    public async Task Any_filter_finds_exactly_its_events_visits_and_counts_however_often_they_were_delivered()
    {
        CameraEvent[] events = Traffic.Events(tracks: 120);
        foreach (CameraEvent[] batch in events.Chunk(70))
        {
            await Store.AppendAsync(batch[..(batch.Length / 2)].Rows(), None);
            await Store.AppendAsync(batch.Rows(), None);
        }

        for (int trial = 0; trial < 40; trial++)
        {
            EventFilter filter = RandomFilter();
            await CheckEventsAsync(events, filter);
            await CheckVisitsAsync(events, filter);
            await CheckCountsAsync(events, filter);
        }
    }

    [Fact]
    public async Task A_visit_has_the_boxes_of_its_events_until_its_end_brings_the_whole_path_and_the_best_picture()
    {
        StoredEvent[] walk = Traffic.Walk(7, Traffic.Start);
        Guid id = walk[0].Event.Id;

        await Store.AppendAsync(walk[..2], None);
        Assert.Equal([0, 100], (await Store.FindVisitAsync(id, new(), None))!.Path.Select(point => point.Box.X));
        Assert.Equal([1], await Store.VisitPictureAsync(id, None));

        await Store.AppendAsync(walk[2..], None);
        VisitDetail ended = (await Store.FindVisitAsync(id, new(), None))!;
        Assert.Equal([0, 300], ended.Path.Select(point => point.Box.X));
        Assert.Equal(((640, 360), 0.9, 2.5), (ended.Size, ended.Visit.Stored.Score, ended.Visit.Stored.DurationSeconds));
        Assert.Equal([2], await Store.VisitPictureAsync(id, None));
        Assert.Null(await Store.FindVisitAsync(walk[1].Event.Id, new(), None));
    }

    [Fact]
    public async Task Counts_and_heat_outlive_their_events_and_visits_do_not()
    {
        StoredEvent[] walks = [.. Traffic.Walk(1, Traffic.Start), .. Traffic.Walk(2, Traffic.Start.AddHours(5))];
        await Store.AppendAsync(walks, None);

        Assert.Equal(6, await Store.ExpireAsync(DateTimeOffset.MaxValue, long.MaxValue, None));

        Assert.Empty((await Store.QueryVisitsAsync(new(new()), None)).Visits);
        Assert.Null((await Store.QueryVisitsAsync(new(new() { Line = "in" }, 1), None)).Next);
        Assert.Null((await Store.QueryAsync(new(new() { Line = "in" }, 1), None)).Next);
        Assert.Equal(walks.Select(row => row.Event).Totals(), (await Store.CountAsync(Traffic.AllCounts, None)).Totals());
        Assert.Equal(Row18(2), await HeatAsync("PERSON", hours: 6));
        Assert.Equal(Row18(1), await HeatAsync(null, hours: 5));
        Assert.Equal(Row18(0), await HeatAsync("car", hours: 6));

        static IEnumerable<int> Row18(int visits) =>
            Enumerable.Range(0, 64 * 36).Select(i => i / 64 == 18 && i % 64 <= 30 ? visits : 0);

        async Task<int[]> HeatAsync(string? name, int hours) =>
            (await Store.HeatMapAsync(new("gate", name, Traffic.Start, Traffic.Start.AddHours(hours)), None)).Cells;
    }

    [Fact]
    public async Task Old_heat_is_kept_by_the_day_and_then_by_the_month_and_says_so()
    {
        await Store.AppendAsync([.. Traffic.Walk(1, Traffic.Start), .. Traffic.Walk(2, Traffic.Start.AddHours(5))], None);

        Assert.Equal([(1, 1), (2, 24), (2, 32 * 24)], [await AfterAsync(days: 6), await AfterAsync(30), await AfterAsync(400)]);

        async Task<(int Visits, long Hours)> AfterAsync(int days)
        {
            while (await CoarsenHeatAsync(Traffic.Start.AddDays(days)))
            {
            }

            HeatMap map = await Store.HeatMapAsync(new("gate", null, Traffic.Start, Traffic.Start.AddHours(1)), None);
            return (map.Cells.Max(), (map.Covered.ToMs - map.Covered.FromMs) / 3_600_000);
        }
    }

    [Fact]
    public async Task Years_of_counts_give_way_oldest_first_so_that_the_size_limit_holds_and_leaves_room_for_events()
    {
        const int Days = 150, Limit = 1 << 20;
        await Store.AppendAsync(
            [
                .. from day in Enumerable.Range(1 - Days, Days)
                   from camera in Enumerable.Range(0, 8)
                   from row in Traffic.Walk(day * 8 + camera, Traffic.Start.AddDays(day), $"{camera}{new string('c', 150)}")
                   select row,
            ],
            None);

        while (await Store.ShrinkAsync(Limit, None) > 0)
        {
        }

        int[] daily = (await Store.CountAsync(
            new(Traffic.Start.AddDays(1 - Days), Traffic.Start.AddDays(1), CountInterval.Day, TimeZoneInfo.Utc),
            None)).Series[0].Counts;
        Assert.InRange(UsedBytes(), Limit / 2, Limit);
        Assert.InRange(daily.Sum(), 30, Days - 30);
        Assert.Equal(daily.Order(), daily);
        Assert.NotEmpty((await Store.QueryVisitsAsync(new(new()), None)).Visits);
    }

    [Fact]
    public async Task Awkward_names_of_zones_and_lines_hold_nothing_up()
    {
        string[] names = ["o'clock; --", "a\0b", "x\u001Fy", ":", _random.GetString("漢字仮名交文書", 5000), "half \ud83d"];
        await Store.AppendAsync(
            [.. names.Index().SelectMany(name => Traffic.Walk(name.Index, Traffic.Start, name.Item).Select(row => row with
            {
                Event = row.Event with { Line = name.Item, Zone = name.Item, Class = name.Item },
            }))],
            None);

        foreach (var (track, name) in names.Index())
        {
            var filter = new EventFilter { Camera = name, Class = name, Line = name, Zone = name };
            Assert.Equal(3, (await Store.QueryAsync(new(filter), None)).Events.Count);
            Assert.Equal(track, Assert.Single((await Store.QueryVisitsAsync(new(filter), None)).Visits).Stored.TrackId);
            Assert.Equal(2, (await Store.CountAsync(Traffic.AllCounts with { Camera = name }, None)).Series.Sum(s => s.Total));
        }
    }

    private protected abstract Task<bool> CoarsenHeatAsync(DateTimeOffset cutoff);

    private protected abstract long UsedBytes();

    private static bool Fits(EventFilter filter, CameraEvent e) =>
        (filter.Camera ?? e.Camera) == e.Camera && (filter.TrackId ?? e.TrackId) == e.TrackId
        && (filter.Class is null || filter.Class == (e.Class == "Élan" ? "éLAN" : "PERSON"))
        && (filter.Zone ?? e.Zone) == e.Zone && (filter.Alert ?? e.Alert) == e.Alert
        && (filter.Line ?? e.Line) == e.Line && (filter.Direction ?? e.Direction) == e.Direction
        && (filter.Types.Count == 0 || filter.Types.Contains(e.Type)) && !(e.Time < filter.From) && !(e.Time >= filter.To);

    private EventFilter RandomFilter()
    {
        string? Maybe(params string[] values) => _random.Next(4) == 0 ? values[_random.Next(values.Length)] : null;
        DateTimeOffset? Bound(int hour) =>
            _random.Next(3) == 0 ? Traffic.Start.AddMinutes(60 * hour + 15 * _random.Next(40)) : null;
        return new EventFilter
        {
            Camera = Maybe("gate"),
            Class = Maybe("PERSON", "éLAN"),
            Zone = Maybe("door", "lawn", "nope"),
            Line = Maybe("in"),
            Direction = Maybe("backward"),
            Alert = _random.Next(2) == 0 ? Maybe("night") : null,
            TrackId = _random.Next(10) == 0 ? _random.Next(120) : null,
            Types = Maybe("line_crossed,zone_entered", "alert,track_started,alert")?.Split(',') ?? [],
            From = Bound(0),
            To = Bound(12),
        };
    }

    private async Task CheckEventsAsync(CameraEvent[] events, EventFilter filter)
    {
        List<CameraEvent> found = [];
        for (EventPage? page = null; page is not { Next: null }; found.AddRange(page.Events))
        {
            page = await Store.QueryAsync(new EventQuery(filter, _random.Next(20, 80), page?.Next), None);
        }

        Assert.Equal(events.Where(e => Fits(filter, e)).Reverse(), found);
        Assert.Equal(events.Where(filter.Matches).Reverse(), found);
    }

    private async Task CheckVisitsAsync(CameraEvent[] events, EventFilter filter)
    {
        EventFilter[] anywhere =
        [
            new() { Zone = filter.Zone }, new() { Alert = filter.Alert },
            new() { Line = filter.Line, Direction = filter.Direction },
        ];
        EventFilter atStart = filter with { Zone = null, Alert = null, Line = null, Direction = null, Types = [] };
        CameraEvent[][] expected =
        [
            .. events.GroupBy(e => e.TrackId).Select(track => track.ToArray()).Reverse()
                .Where(track => Fits(atStart, track[0]) && anywhere.All(part => track.Any(e => Fits(part, e)))),
        ];
        List<Visit> found = [];
        for (VisitPage? page = null; page is not { Next: null }; found.AddRange(page.Visits))
        {
            page = await Store.QueryVisitsAsync(new EventQuery(filter, _random.Next(5, 50), page?.Next), None);
        }

        Assert.Equal(
            expected.Select(track =>
                (track[0].Id, track[^1].Time.ToUnixTimeMilliseconds(), string.Concat(track.Select(e => e.Zone).Distinct()))),
            found.Select(visit => (visit.Stored.Id, visit.Stored.LastMs, string.Concat(visit.Stored.Zones))));
        if (found.Count > 0)
        {
            int i = _random.Next(found.Count);
            VisitDetail detail = (await Store.FindVisitAsync(found[i].Stored.Id, filter, None))!;
            Assert.Equal((found.ElementAtOrDefault(i - 1)?.Stored.Id, found.ElementAtOrDefault(i + 1)?.Stored.Id),
                (detail.Newer, detail.Older));
        }
    }

    private async Task CheckCountsAsync(CameraEvent[] events, EventFilter filter)
    {
        CountTable table = await Store.CountAsync(
            new(filter.From ?? Traffic.Start, filter.To ?? Traffic.Start.AddDays(2), CountInterval.Hour,
                TimeZoneInfo.FindSystemTimeZoneById("Asia/Kathmandu"))
            {
                Camera = filter.Camera,
                Class = filter.Class,
                Zone = filter.Zone,
                Line = filter.Line,
                Direction = filter.Direction,
                Alert = filter.Alert,
                Types = filter.Types.Count == 0 ? CountSeries.Types : filter.Types,
            },
            None);

        CameraEvent[] counted = [.. events.Where(e => e.Type != "track_ended" && Fits(filter with { TrackId = null }, e))];
        Assert.Equal(counted.Totals(), table.Totals());
        Assert.Equal(
            table.Buckets.Select(bucket => counted.Count(e => e.Time >= bucket.Start && e.Time < bucket.End)),
            table.Buckets.Select((_, i) => table.Series.Sum(series => series.Counts[i])));
    }
}
