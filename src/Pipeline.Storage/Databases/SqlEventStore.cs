using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Names;
using Pipeline.Storage.Visits;

namespace Pipeline.Storage.Databases;

/// <summary>The reading that SQLite and PostgreSQL share. A row is the event's JSON, with copies of what is searched.</summary>
internal abstract class SqlEventStore(string table) : IEventStore
{
    /// <summary>Rows deleted at a time, so that retention never holds up new events for long.</summary>
    protected const int DeleteStep = 256;

    /// <summary>How long a read waits for an upgrade to finish. It then fails, since a part would pass for the whole.</summary>
    public TimeSpan UpgradeWait { get; init; } = TimeSpan.FromSeconds(10);

    protected string NewestTimeSql => $"SELECT max(time_ms) FROM {table} WHERE time_ms <= @time";

    public abstract Task<int> AppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation);

    public abstract Task<int> ExpireAsync(DateTimeOffset before, long throughSequence, CancellationToken cancellation);

    public abstract Task<long> ShrinkAsync(long maxBytes, CancellationToken cancellation);

    public Task<EventPage> QueryAsync(EventQuery query, CancellationToken cancellation)
    {
        EventFilter filter = query.Filter;
        RowPosition? after = query.Check();
        bool needsKeys = filter.TrackId is not null || $"{filter.Alert}{filter.Zone}{filter.Line}{filter.Direction}".Length > 0;
        return needsKeys ? UpToDateAsync(ReadAsync, cancellation) : ConnectedAsync(ReadAsync, cancellation);

        // Type comes before camera, since SQLite's index by type holds the camera too.
        async Task<EventPage> ReadAsync(SqlSession db)
        {
            var (sequences, next) = await new Search(db, "events", filter.From, filter.To)
                .Where("event_keys", "track_id", filter.TrackId)
                .Where("event_keys", "alert", StoredName.Key(filter.Alert))
                .Where("event_keys", "zone", StoredName.Key(filter.Zone))
                .Where("event_keys", "line", StoredName.Key(filter.Line))
                .WhereAny("events", "type", filter.Types.Count == 0 ? null : filter.Types.Select(StoredName.Key).OfType<string>())
                .Where("events", "camera", StoredName.Key(filter.Camera))
                .WhereAny("events", "class", string.IsNullOrEmpty(filter.Class) ? null : await SpellingsAsync(db, filter.Class))
                .Where("event_keys", "direction", StoredName.Key(filter.Direction))
                .PageAsync(after, query.Limit);
            return new EventPage(
                await db.ListAsync(
                    $"SELECT json FROM {table} WHERE seq IN ({SqlSession.List(sequences)}) ORDER BY time_ms DESC, seq DESC",
                    row => CameraEvent.FromJson(row.GetString(0))),
                next);
        }
    }

    public async Task<StoredEvent?> FindAsync(Guid id, CancellationToken cancellation) => (await ConnectedAsync(
        db => SelectAsync(db, $"snapshot, NULL, NULL FROM {table} e WHERE id = @id", ("id", db.IdValue(id))), cancellation))
        .SingleOrDefault();

    public Task<long> LastSequenceAsync(CancellationToken cancellation) =>
        ConnectedAsync(db => db.NumberAsync($"SELECT max(seq) FROM {table}"), cancellation);

    public async Task<IReadOnlyList<StoredEvent>> ReadAfterAsync(
        long sequence, int limit, bool withSnapshots, CancellationToken cancellation) => await ConnectedAsync(
        db => SelectAsync(
            db,
            (withSnapshots && db.HasHistoryTables
                ? $"snapshot, trace, crop FROM {table} e LEFT JOIN {db.Prefix}event_extras x ON x.seq = e.seq AND x.seq > @seq"
                : $"{(withSnapshots ? "snapshot" : "NULL")}, NULL, NULL FROM {table} e")
            + " WHERE e.seq > @seq ORDER BY e.seq LIMIT @limit",
            ("seq", sequence),
            ("limit", limit)),
        cancellation);

    /// <exception cref="InputException">The limit or the cursor is wrong.</exception>
    public Task<VisitPage> QueryVisitsAsync(EventQuery query, CancellationToken cancellation)
    {
        RowPosition? after = query.Check();
        return ReadVisitsAsync(visits => visits.QueryAsync(query.Filter, after, query.Limit), cancellation);
    }

    public Task<VisitDetail?> FindVisitAsync(Guid id, EventFilter neighbors, CancellationToken cancellation) =>
        ReadVisitsAsync(visits => visits.FindAsync(id, neighbors), cancellation);

    public Task<byte[]?> VisitPictureAsync(Guid id, CancellationToken cancellation) =>
        ReadVisitsAsync(visits => visits.PictureAsync(id), cancellation);

    /// <exception cref="InputException">The answer would be too large.</exception>
    public Task<CountTable> CountAsync(CountQuery query, CancellationToken cancellation)
    {
        var counts = new CountTable(query);
        return UpToDateAsync(db => TallyTable.FillAsync(db, counts, query.Camera), cancellation);
    }

    public Task<HeatMap> HeatMapAsync(HeatQuery query, CancellationToken cancellation) =>
        UpToDateAsync(db => TallyTable.ReadHeatAsync(db, query), cancellation);

    /// <summary>Null for 0, which an empty result reads as.</summary>
    protected static DateTimeOffset? TimeOf(long milliseconds) =>
        milliseconds == 0 ? null : DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);

    protected static InputException NewerVersion(string database, long found, int known) => new(
        $"{database} was written by a newer cfltrack (schema {found}; this one knows {known}). " +
        "Nothing in it was changed. Upgrade cfltrack, or use another database.");

    /// <summary>For each origin whose worker runs, the sequence there after which this run's events begin.</summary>
    protected abstract Task<Dictionary<string, long>> RunningOriginsAsync(SqlSession db);

    /// <summary>Runs work on an open connection, and turns the driver's failures into the store's.</summary>
    protected abstract Task<T> ConnectedAsync<T>(Func<SqlSession, Task<T>> work, CancellationToken cancellation);

    private static Task<List<StoredEvent>> SelectAsync(
        SqlSession db, string rest, params (string, object?)[] values) => db.ListAsync(
        $"SELECT e.seq, json, {rest}",
        row => new StoredEvent(CameraEvent.FromJson(row.GetString(1)), row.GetValue(2) as byte[], row.GetInt64(0))
        {
            Trace = row.GetValue(3) as byte[],
            Crop = row.GetValue(4) as byte[],
        },
        values);

    // Neither database folds every alphabet, and there are few classes: this steps through the index from one to the next.
    private async Task<IEnumerable<string>> SpellingsAsync(SqlSession db, string wanted) => (await db.ListAsync(
        $"""
        WITH RECURSIVE classes (name) AS (
            SELECT min(class) FROM {table} WHERE class > ''
            UNION ALL SELECT (SELECT min(class) FROM {table} WHERE class > name) FROM classes WHERE name IS NOT NULL)
        SELECT name FROM classes WHERE name IS NOT NULL
        """,
        row => row.GetString(0))).Where(name => StoredName.MatchesInAnyCase(wanted, name));

    private Task<T> ReadVisitsAsync<T>(Func<VisitReader, Task<T>> read, CancellationToken cancellation) =>
        UpToDateAsync(async db => await read(new VisitReader(db, await RunningOriginsAsync(db))), cancellation);

    /// <summary>Reads once all events that are stored now have been derived. It holds no connection while it waits.</summary>
    private async Task<T> UpToDateAsync<T>(Func<SqlSession, Task<T>> read, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        long? goal = null;
        for (int pause = 5; ; pause = Math.Min(2 * pause, 200))
        {
            var (backlog, result) = await ConnectedAsync<(long, T?)>(
                async db =>
                {
                    HistoryState state = db.HasHistoryTables
                        ? await HistoryState.ReadAsync(db)
                        : throw new StoreUnavailableException(
                            "The event database is from an earlier release, and cannot be upgraded until it can be written.");
                    goal = Math.Min(goal ?? state.Last, state.Last);
                    return state.Derived >= goal ? (0, await read(db)) : (state.Backlog, default);
                },
                cancellation);
            if (backlog == 0)
            {
                return result!;
            }

            if (Stopwatch.GetElapsedTime(started) >= UpgradeWait)
            {
                throw new StoreUnavailableException(
                    $"The event database is being upgraded, with about {backlog} events to go. Try again in a moment.");
            }

            await Task.Delay(pause, cancellation);
        }
    }
}
