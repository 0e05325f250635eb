using System.Globalization;

namespace Events.Tests.Stores;

public sealed class SqliteStoreTests : HistoryContract, IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly SqliteEventStore _store;

    public SqliteStoreTests() => _store = new SqliteEventStore(_folder["it's; a=b.db"]);

    private protected override SqlEventStore Store => _store;

    [Fact]
    public void The_file_gives_space_back_when_the_limit_is_lowered()
    {
        _store.Append(Numbered.Rows(1, 200, 40_000), null);

        while (_store.Shrink(1 << 20) > 0)
        {
        }

        _store.Dispose();
        Assert.InRange(Directory.GetFiles(_folder.Root).Sum(file => new FileInfo(file).Length), 1 << 19, 1.2 * (1 << 20));
    }

    // Bytes read stand in for time, which would depend on the machine. SQLite runs on the caller's thread.
    [Fact]
    public async Task Work_reads_hardly_more_of_the_file_at_ten_times_the_events()
    {
        Assert.SkipUnless(File.Exists("/proc/thread-self/io"), "Needs Linux's count of bytes read.");
        CancellationToken none = CancellationToken.None;
        string cursor = $"{Numbered.Event(100).Time.ToUnixTimeMilliseconds()}_100";
        EventFilter[] filters =
        [
            new(), new() { Camera = "gate" }, new() { Camera = "none" }, new() { Type = "none" }, new() { Class = "none" },
            new() { Camera = "gate", Type = "none" }, new() { To = DateTimeOffset.MaxValue }, new() { From = Numbered.Start },
            new() { Zone = "none" }, new() { Camera = "gate", Line = "none" }, new() { Class = "PERSON", TrackId = 5 },
            new() { Direction = "forward" }, new() { Alert = "none" }, new() { Types = ["none", EventTypes.TrackStarted] },
        ];
        Func<Task>[] jobs =
        [
            .. filters.Select(filter => (Func<Task>)(() => Store.QueryAsync(new EventQuery(filter), none))),
            .. filters.Select(filter => (Func<Task>)(() => Store.QueryAsync(new EventQuery(filter, Cursor: cursor), none))),
            .. filters.Select(filter => (Func<Task>)(() => Store.QueryVisitsAsync(new EventQuery(filter), none))),
            () => Store.FindAsync(Guid.Empty, none),
            () => Store.ReadAfterAsync(500, 64, true, none),
            () => Store.LastSequenceAsync(none),
            () => Store.AppendAsync(Numbered.Rows(50_000, 1), none),
            () => Store.ExpireAsync(Numbered.Start, long.MaxValue, none),
            () => Store.ShrinkAsync(long.MaxValue, none),
        ];

        _store.Append(Numbered.Rows(1, 2000), null);
        await CostsAsync(jobs);
        List<long> small = await CostsAsync(jobs);
        _store.Append(Numbered.Rows(2001, 18_000), null);
        List<long> large = await CostsAsync(jobs);

        Assert.All(small.Zip(large), cost => Assert.InRange(cost.Second, 4096, 2 * cost.First));
    }

    [Fact]
    public void A_batch_from_many_cameras_writes_under_1500_bytes_an_event_into_a_filled_database()
    {
        Assert.SkipUnless(File.Exists("/proc/thread-self/io"), "Needs Linux's count of bytes written.");
        const int Batch = 1000;
        List<long> written = [];

        for (int batch = 0; batch < 60; batch++)
        {
            StoredEvent[] rows = [.. Enumerable.Range(batch * Batch, Batch).Select(number => new StoredEvent(
                Numbered.Event(number) with { Camera = $"c{number % 32}", Type = EventTypes.All[number % 7] }, null))];
            long before = ThreadIo("wchar");
            _store.Append(rows, null);
            written.Add(ThreadIo("wchar") - before);
        }

        // The median, since some commits also empty the write-ahead log into the file.
        Assert.InRange(written[^5..].Order().ElementAt(2) / Batch, 100, 1500);
    }

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    private protected override Task<bool> CoarsenHeatAsync(DateTimeOffset cutoff) => Task.FromResult(_store.CoarsenHeat(cutoff));

    private protected override long UsedBytes() => _store.UsedBytes();

    private static long ThreadIo(string counter) => long.Parse(
        File.ReadLines("/proc/thread-self/io").Select(line => line.Split(':')).First(parts => parts[0] == counter)[1],
        CultureInfo.InvariantCulture);

    private async Task<List<long>> CostsAsync(Func<Task>[] jobs)
    {
        List<long> costs = [];
        foreach (Func<Task> job in jobs)
        {
            // Closing empties the writer's cache.
            _store.Dispose();
            long before = ThreadIo("rchar");
            await job();
            costs.Add(ThreadIo("rchar") - before);
        }

        return costs;
    }
}
