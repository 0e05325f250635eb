using System.Net.Sockets;
using System.Security.Cryptography;
using Npgsql;
using Pipeline.Abstractions;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Names;

namespace Pipeline.Storage.Databases;

/// <summary>The database that all nodes share. It makes its tables on first use.</summary>
/// <remarks>
/// Writers take turns, so that sequences become visible in order and a reader that follows them misses nothing.
/// Each write is a single statement, so a node that freezes does not hold the write lock in an open transaction.
/// For that reason visits and counts follow their events in a second statement, which any node can make up for.
/// No reader sees the gap: it waits until they have.
/// </remarks>
internal sealed class PostgresEventStore : SqlEventStore, IAsyncDisposable
{
    private const string TakeTurn = PostgresSession.TakeTurn;

    // With its rows in the indexes and the history tables.
    private const int RowOverheadBytes = 900;

    private const string UsedBytes = "SELECT bytes + count_bytes + heat_bytes FROM cfltrack_store, cfltrack_history";

    private const string Derived = "SELECT derived_seq FROM cfltrack_history";

    // Several times the pause between a node's reports.
    private const string SilenceLimit = "interval '60 seconds'";

    private readonly NpgsqlDataSource _source;
    private readonly string _name;

    /// <exception cref="InputException">The text is not a connection.</exception>
    public PostgresEventStore(string connection)
        : base("cfltrack_events")
    {
        NpgsqlConnectionStringBuilder address =
            PostgresAddress.Parse(connection) ?? throw new InputException($"postgres: {PostgresAddress.Advice}");
        _source = NpgsqlDataSource.Create(address);
        _name = address.Host!.Contains(',', StringComparison.Ordinal)
            ? $"PostgreSQL at {string.Join(", ", address.Host.Split(',').Distinct())}"
            : $"PostgreSQL at {address.Host}:{address.Port}";
    }

    public override Task<int> AppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation) =>
        AppendAsync(events, origin: "", isCopy: false, cancellation);

    /// <param name="origin">The id of the data directory that gave the events their sequences.</param>
    /// <param name="isCopy">Whether <see cref="RaiseTalliesAsync"/> follows, so that doubtful events need no count.</param>
    public Task<int> AppendAsync(IReadOnlyList<StoredEvent> events, string origin, bool isCopy, CancellationToken cancellation) =>
        ConnectedAsync(
            async db =>
            {
                int added = await InsertAsync(db, [.. events.DistinctBy(row => row.Event.Id)], origin, isCopy);
                HistoryState state = await HistoryState.ReadAsync(db);

                // New events must not wait for an upgrade.
                if (state.Backlog <= events.Count + HistoryBuilder.Step)
                {
                    await DeriveAsync(db, state, giveWay: TimeSpan.Zero);
                }

                return added;
            },
            cancellation);

    /// <summary>About how many events have no visits and counts yet.</summary>
    public async Task<long> BacklogAsync(CancellationToken cancellation) =>
        (await ConnectedAsync(HistoryState.ReadAsync, cancellation)).Backlog;

    /// <summary>
    /// Derives all events that are stored now. Nodes that do so at the same time leave the work to the fastest.
    /// </summary>
    public Task CatchUpAsync(CancellationToken cancellation) => ConnectedAsync(
        async db =>
        {
            HistoryState state = await HistoryState.ReadAsync(db);
            await DeriveAsync(db, state, giveWay: TimeSpan.FromSeconds(1));

            // Without statistics the server chooses poor indexes, and it gathers them only about once a minute.
            return state.Backlog > HistoryBuilder.Step
                ? await db.NumberAsync("ANALYZE cfltrack_event_keys, cfltrack_visits, cfltrack_visit_tags, cfltrack_tallies")
                : 0;
        },
        cancellation);

    /// <summary>Adds whatever a data directory has counted beyond what is counted for it here.</summary>
    public Task RaiseTalliesAsync(IReadOnlyList<Tally> theirs, string origin, CancellationToken cancellation) => ConnectedAsync(
        async db =>
        {
            HistoryChange change;
            do
            {
                change = new HistoryChange(await HistoryState.ReadAsync(db));
                Dictionary<TallyKey, Tally> ours = await TallyTable.ReadAroundAsync(db, [.. theirs.Select(tally => tally.Key)]);
                foreach (Tally tally in theirs)
                {
                    TallyKey key = tally.Key with { Origin = origin };
                    int[] missing = Tally.NewCells(key.Kind);
                    tally.AddTo(missing);
                    ours.GetValueOrDefault(key)?.AddTo(missing, -1);

                    // Release 1 named no origin. What it sent for the same camera and time is taken to be the same events.
                    ours.GetValueOrDefault(key with { Origin = "" })?.AddTo(missing, -1);
                    if (missing.Any(count => count > 0))
                    {
                        change.AddTally(key, [.. missing.Select(count => Math.Max(0, count))], ours.GetValueOrDefault(key));
                    }
                }
            }
            while (!await db.TryApplyAsync(change));
            return true;
        },
        cancellation);

    /// <summary>Says that a directory's worker runs, and so that the visits which it began after a sequence may last.</summary>
    public Task ReportRunningAsync(string origin, long afterSequence, CancellationToken cancellation) => NumberAsync(
        """
        INSERT INTO cfltrack_origins (id, running_after, seen) VALUES (@origin, @after, now())
        ON CONFLICT (id) DO UPDATE SET running_after = excluded.running_after, seen = excluded.seen
        """,
        cancellation,
        ("origin", origin),
        ("after", afterSequence));

    public override async Task<int> ExpireAsync(DateTimeOffset before, long throughSequence, CancellationToken cancellation) =>
        (int)await NumberAsync(
            Deleting(
                $"""
                SELECT seq FROM cfltrack_events WHERE time_ms < @time AND seq <= least(@seq, ({Derived}))
                ORDER BY time_ms LIMIT {DeleteStep}
                """,
                "count(*)"),
            cancellation,
            ("time", before.ToUnixTimeMilliseconds()),
            ("seq", throughSequence));

    /// <inheritdoc cref="TallyTable.CoarsenAsync"/>
    public Task<bool> CoarsenHeatAsync(DateTimeOffset cutoff, CancellationToken cancellation) =>
        ConnectedAsync(db => TallyTable.CoarsenAsync(db, cutoff), cancellation);

    // By time, because a copied history arrives after newer events.
    public override Task<long> ShrinkAsync(long maxBytes, CancellationToken cancellation) => ConnectedAsync(
        async db =>
        {
            while (await db.NumberAsync(UsedBytes) > maxBytes && await TallyTable.ShrinkAsync(db, maxBytes))
            {
            }

            return await db.NumberAsync(
                Deleting(
                    $"""
                    SELECT seq FROM (
                        SELECT seq, sum(bytes) OVER (ORDER BY time_ms, seq) - bytes AS freed
                        FROM (SELECT seq, time_ms, bytes FROM cfltrack_events ORDER BY time_ms, seq LIMIT {DeleteStep}) AS oldest
                    ) AS running
                    WHERE freed < ({UsedBytes}) - @max AND seq <= ({Derived})
                    """,
                    "max(seq)"),
                ("max", maxBytes));
        },
        cancellation);

    public async Task<DateTimeOffset?> NewestTimeAsync(DateTimeOffset until, CancellationToken cancellation) =>
        TimeOf(await NumberAsync(NewestTimeSql, cancellation, ("time", until.ToUnixTimeMilliseconds())));

    public async Task<DateTimeOffset> ServerTimeAsync(CancellationToken cancellation) => DateTimeOffset.FromUnixTimeMilliseconds(
        await NumberAsync("SELECT (extract(epoch FROM now()) * 1000)::bigint", cancellation));

    /// <summary>The sequence of the first event to arrive with a time in this range, or null.</summary>
    public async Task<long?> FirstArrivalAsync(DateTimeOffset from, DateTimeOffset to, CancellationToken cancellation) =>
        await NumberAsync(
            "SELECT min(seq) FROM cfltrack_events WHERE time_ms BETWEEN @from AND @to",
            cancellation,
            ("from", from.ToUnixTimeMilliseconds()),
            ("to", to.ToUnixTimeMilliseconds())) is > 0 and var sequence ? sequence : null;

    public ValueTask DisposeAsync() => _source.DisposeAsync();

    protected override async Task<Dictionary<string, long>> RunningOriginsAsync(SqlSession db) => (await db.ListAsync(
        $"SELECT id, running_after FROM cfltrack_origins WHERE seen > now() - {SilenceLimit}",
        row => (row.GetString(0), row.GetInt64(1)))).ToDictionary();

    protected override async Task<T> ConnectedAsync<T>(Func<SqlSession, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using NpgsqlConnection connection = await OpenAsync(cancellation);
            return await work(new PostgresSession(connection, cancellation));
        }
        catch (Exception e)
            when (e is NpgsqlException or SocketException or TimeoutException or IOException or CryptographicException)
        {
            throw new StoreUnavailableException($"Cannot use {_name}: {CauseOf(e)}", e);
        }
    }

    // With several hosts, each has a cause of its own.
    private static string CauseOf(Exception failure) => failure switch
    {
        PostgresException refusal => refusal.MessageText,
        AggregateException several => string.Join("; ", several.InnerExceptions.Select(CauseOf).Distinct()),
        { InnerException: { } inner } => CauseOf(inner),
        _ => failure.Message,
    };

    // The events' only other copy may be deleted once this returns, whatever the server's default for commits is.
    private static async Task<int> InsertAsync(SqlSession db, StoredEvent[] events, string origin, bool isCopy) =>
        (int)await db.NumberAsync(
            $"""
            WITH turn AS (SELECT {TakeTurn}, set_config('synchronous_commit', 'on', true)),
            batch AS (
                SELECT * FROM unnest(@id, @time, @camera, @type, @class, @json, @snapshot, @seq, @trace, @crop) WITH ORDINALITY
                    AS batch (id, time_ms, camera, type, class, json, snapshot, origin_seq, trace, crop, place)),
            added AS (
                INSERT INTO cfltrack_events (id, time_ms, camera, type, class, json, bytes, snapshot)
                SELECT id, time_ms, camera, type, class, json, {RowOverheadBytes} + length(json) + coalesce(length(snapshot), 0)
                    + coalesce(length(trace), 0) + coalesce(length(crop), 0), snapshot
                FROM turn, batch ORDER BY place ON CONFLICT (id) DO NOTHING RETURNING seq, id, bytes),
            extras AS (
                INSERT INTO cfltrack_event_extras
                SELECT seq, @origin, origin_seq,
                    @copy OR origin_seq <= (SELECT sent_seq FROM cfltrack_origins WHERE id = @origin), trace, crop
                FROM added JOIN batch USING (id)),
            sent AS (
                INSERT INTO cfltrack_origins AS known (id, sent_seq) SELECT @origin, max(origin_seq) FROM turn, batch
                ON CONFLICT (id) DO UPDATE SET sent_seq = greatest(known.sent_seq, excluded.sent_seq))
            UPDATE cfltrack_store SET bytes = bytes + (SELECT coalesce(sum(bytes), 0) FROM added) FROM turn
            RETURNING (SELECT count(*) FROM added)
            """,
            ("origin", origin),
            ("copy", isCopy),
            ("id", events.Select(row => row.Event.Id).ToArray()),
            ("time", events.Select(row => row.Event.Time.ToUnixTimeMilliseconds()).ToArray()),
            ("camera", events.Select(row => StoredName.Key(row.Event.Camera)).ToArray()),
            ("type", events.Select(row => StoredName.Key(row.Event.Type)).ToArray()),
            ("class", events.Select(row => StoredName.Key(row.Event.Class)).ToArray()),
            ("json", events.Select(row => row.Event.ToJson()).ToArray()),
            ("snapshot", events.Select(row => row.Snapshot).ToArray()),
            ("seq", events.Select(row => row.Sequence == 0 ? (long?)null : row.Sequence).ToArray()),
            ("trace", events.Select(row => row.Trace).ToArray()),
            ("crop", events.Select(row => row.Crop).ToArray()));

    /// <param name="giveWay">The pause after another node has derived the same events first.</param>
    private static async Task DeriveAsync(SqlSession db, HistoryState state, TimeSpan giveWay)
    {
        for (long goal = state.Last; state.Derived < Math.Min(goal, state.Last);)
        {
            long before = state.Derived;
            bool isOurs = await HistoryBuilder.TryStepAsync(db, state);
            state = await HistoryState.ReadAsync(db);
            if (!isOurs && state.Derived > before && state.Derived < goal && giveWay > TimeSpan.Zero)
            {
                await Task.Delay(giveWay, db.Cancellation);
                state = await HistoryState.ReadAsync(db);
            }
        }
    }

    private static string Deleting(string doomed, string result) => $"""
        WITH turn AS (SELECT {TakeTurn}),
        deleted AS (
            DELETE FROM cfltrack_events WHERE seq = ANY (ARRAY(SELECT seq FROM turn, ({doomed}) AS doomed))
            RETURNING seq, time_ms, bytes),
        extras AS (DELETE FROM cfltrack_event_extras WHERE seq = ANY (ARRAY(SELECT seq FROM deleted))),
        keys AS (DELETE FROM cfltrack_event_keys WHERE seq = ANY (ARRAY(SELECT seq FROM deleted))),
        visits AS (DELETE FROM cfltrack_visits WHERE seq = ANY (ARRAY(SELECT seq FROM deleted))),
        tags AS (DELETE FROM cfltrack_visit_tags WHERE seq = ANY (ARRAY(SELECT seq FROM deleted))),
        history AS (
            UPDATE cfltrack_history
            SET revision = revision + 1, deleted_ms = greatest(deleted_ms, (SELECT max(time_ms) FROM deleted))
            WHERE EXISTS (SELECT FROM deleted))
        UPDATE cfltrack_store SET bytes = bytes - (SELECT coalesce(sum(bytes), 0) FROM deleted)
        RETURNING (SELECT {result} FROM deleted)
        """;

    private Task<long> NumberAsync(string sql, CancellationToken cancellation, params (string, object?)[] values) =>
        ConnectedAsync(db => db.NumberAsync(sql, values), cancellation);

    // The version is read every time, because another node may upgrade the database while this one runs.
    private async Task<NpgsqlConnection> OpenAsync(CancellationToken cancellation, bool mayRetry = true)
    {
        NpgsqlConnection connection = await _source.OpenConnectionAsync(cancellation);
        try
        {
            long version = await PostgresSchema.PrepareAsync(connection, cancellation);
            return version > PostgresSchema.Version ? throw NewerVersion(_name, version, PostgresSchema.Version) : connection;
        }
        catch (Exception e)
        {
            await connection.DisposeAsync();
            if (!mayRetry || e is not NpgsqlException { IsTransient: true, InnerException: not TimeoutException })
            {
                throw;
            }
        }

        // The pool still held connections from before a restart of the server.
        _source.Clear();
        return await OpenAsync(cancellation, mayRetry: false);
    }
}
