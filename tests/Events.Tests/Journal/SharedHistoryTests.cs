using Events.Tests.Stores;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Policies;
using Pipeline.Storage.Visits;

namespace Events.Tests.Journal;

/// <summary>Visits and counts on their way from workers to PostgreSQL, by delivery and by copying.</summary>
[Collection<SharedPostgres>]
public sealed class SharedHistoryTests(SharedPostgres.Fixture postgres) : JournalTest
{
    private static readonly CancellationToken None = CancellationToken.None;

    private readonly string _database = postgres.Server.CreateDatabase();

    private StoreSettings Shared => new() { Postgres = postgres.Server.Connection(_database) };

    [Fact]
    public async Task Two_workers_with_the_same_camera_name_and_track_id_keep_their_visits_apart()
    {
        EventJournal one = await OpenAsync(Shared, "one"), two = await OpenAsync(Shared, "two");
        StoredEvent[] first = Traffic.Walk(1, Traffic.Start), second = Traffic.Walk(1, Traffic.Start.AddSeconds(1));

        await SendAsync(one, first[0]);
        await SendAsync(two, CameraUp(Traffic.Start.AddSeconds(1)), second[0]);
        await SendAsync(one, first[1..]);

        Assert.Equal([(second[0].Event.Id, true, 0), (first[0].Event.Id, false, 1)], await VisitsAsync(two));
        Assert.Equal([0, 300], (await two.FindVisitAsync(first[0].Event.Id, new()))!.Path.Select(point => point.Box.X));
        Assert.Equal([2], await two.VisitPictureAsync(first[0].Event.Id));
    }

    [Theory]
    [InlineData(false, "restart")]
    [InlineData(false, "camera")]
    [InlineData(true, "restart")]
    [InlineData(true, "takeover")]
    [InlineData(true, "silence")]
    public async Task A_visit_whose_end_never_comes_is_over_once_its_camera_or_worker_is(bool isShared, string cause)
    {
        StoreSettings settings = isShared ? Shared : new();
        EventJournal journal = await OpenAsync(settings);
        StoredEvent[] walk =
            [.. Traffic.Walk(1, Traffic.Start)[..2].Select(row => row with { Event = row.Event with { Epoch = 5 } })];
        await SendAsync(journal, [CameraUp(Traffic.Start, 5), .. walk]);
        Assert.Equal([(walk[0].Event.Id, true, 1)], await VisitsAsync(journal));

        if (cause is "restart" or "silence")
        {
            await journal.DisposeAsync();
        }

        journal = cause == "camera" ? journal : await OpenAsync(settings, cause == "restart" ? "data" : "other");
        if (cause == "silence")
        {
            postgres.Server.Query(_database, "UPDATE cfltrack_origins SET seen = seen - interval '61 seconds'");
        }
        else if (cause != "restart")
        {
            await SendAsync(journal, CameraUp(Traffic.Start.AddSeconds(9), cause == "takeover" ? 6 : 5));
        }

        await Eventually.True(async () => await VisitsAsync(journal) is [(_, false, 1)]);
    }

    [Fact]
    public async Task Without_snapshots_a_visit_has_its_path_and_no_picture()
    {
        EventJournal journal = await OpenAsync(new() { Snapshots = false });
        StoredEvent[] walk = Traffic.Walk(1, Traffic.Start);

        await SendAsync(journal, walk);

        VisitDetail visit = (await journal.FindVisitAsync(walk[0].Event.Id, new()))!;
        Assert.Equal((2, 0), (visit.Path.Count, visit.Visit.Stored.PictureAt));
        Assert.Null(await journal.VisitPictureAsync(walk[0].Event.Id));
    }

    [Fact]
    public async Task Nodes_that_write_and_trim_at_once_count_each_event_once()
    {
        CameraEvent[][] nodes = [.. Enumerable.Range(0, 3).Select(node => Traffic.Events(30, seed: node))];

        await Task.WhenAll(nodes.Select((events, node) => Task.Run(async () =>
        {
            await using var store = new PostgresEventStore(Shared.Postgres!);
            foreach (StoredEvent[] batch in events.Select((e, i) => new StoredEvent(e, null, i + 1)).Chunk(10))
            {
                // The second delivery finds some of its events deleted already.
                await store.AppendAsync(batch, $"node{node}", isCopy: false, None);
                await store.ExpireAsync(batch[^1].Event.Time, long.MaxValue, None);
                await store.AppendAsync(batch, $"node{node}", isCopy: false, None);
            }
        })));

        await using var reader = new PostgresEventStore(Shared.Postgres!);
        Assert.Equal(nodes.SelectMany(events => events).Totals(), (await reader.CountAsync(Traffic.AllCounts, None)).Totals());
    }

    [Fact]
    public async Task Copying_adds_exactly_what_is_missing_whatever_was_delivered_or_has_expired_on_either_side()
    {
        await using var to = new PostgresEventStore(Shared.Postgres!);
        StoredEvent[][] walks = [.. Enumerable.Range(0, 6).Select(i => Traffic.Walk(i, Traffic.Start.AddSeconds(10 * i)))];
        using SqliteEventStore one = new(Folder["one.db"]), two = new(Folder["two.db"]);
        one.Append([.. walks[..4].SelectMany(walk => walk)], null);
        two.Append([.. walks[4..].SelectMany(walk => walk)], null);

        // The first directory began to deliver with its third walk. Each has lost its first.
        await to.AppendAsync(await one.ReadAfterAsync(6, 3, true, None), one.LoadState().Id, isCopy: false, None);
        one.Expire(walks[1][0].Event.Time, long.MaxValue);
        two.Expire(walks[5][0].Event.Time, long.MaxValue);

        for (int round = 0; round < 3; round++)
        {
            await HistoryCopy.RunAsync(one, to, None);
            await HistoryCopy.RunAsync(two, to, None);
            Assert.Equal([2], await to.VisitPictureAsync(walks[1][0].Event.Id, None));
            Assert.Equal(
                [5, 3, 2, 1], (await to.QueryVisitsAsync(new(new()), None)).Visits.Select(visit => visit.Stored.TrackId));
            await to.ExpireAsync(round == 0 ? Traffic.Start : DateTimeOffset.MaxValue, long.MaxValue, None);
            await to.AppendAsync(await one.ReadAfterAsync(9, 3, true, None), one.LoadState().Id, isCopy: false, None);

            Assert.Equal(walks.SelectMany(walk => walk).Select(row => row.Event).Totals(),
                (await to.CountAsync(Traffic.AllCounts, None)).Totals());
            Assert.Equal(6,
                (await to.HeatMapAsync(new HeatQuery("gate", null, Traffic.Start, Traffic.Start.AddHours(1)), None)).Cells.Max());
        }
    }

    private static StoredEvent CameraUp(DateTimeOffset time, long epoch = 0) =>
        new(new CameraEvent { Time = time, Camera = "gate", Type = EventTypes.CameraUp, Epoch = epoch }, null);

    private static async Task SendAsync(EventJournal journal, params StoredEvent[] rows)
    {
        journal.Publish(rows);
        await Eventually.True(() => journal.Status is { Waiting: 0 } && journal.Status is { Postgres: null or { Backlog: 0 } });
    }

    private static async Task<(Guid Id, bool IsOpen, int Lines)[]> VisitsAsync(EventJournal journal) =>
        [.. (await journal.QueryVisitsAsync(new(new()))).Visits.Select(
            visit => (visit.Stored.Id, visit.IsOpen, visit.Stored.Lines.Count))];
}
