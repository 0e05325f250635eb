using System.Data.Common;
using System.Net.Sockets;
using System.Security.Cryptography;
using Npgsql;
using Pipeline.Abstractions;

namespace Pipeline.Storage.Databases;

/// <summary>The database that all nodes share. It makes its tables on first use.</summary>
/// <remarks>
/// Writers take turns, so that sequences become visible in order and a reader that follows them misses nothing.
/// Each write is a single statement, so a node that freezes does not hold the write lock in an open transaction.
/// </remarks>
internal sealed class PostgresEventStore : SqlEventStore, IAsyncDisposable
{
    public const int SchemaVersion = 1;

    private const string TakeTurn = "pg_advisory_xact_lock(1128680532)";

    // A file's size does not fall when rows are deleted, so the size limit goes by a running total.
    private const string Tables = """
        CREATE TABLE IF NOT EXISTS cfltrack_events (
            seq bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, id uuid NOT NULL UNIQUE, time_ms bigint NOT NULL,
            camera text, type text, class text, json text NOT NULL, bytes integer NOT NULL, snapshot bytea);
        ALTER TABLE cfltrack_events ALTER snapshot SET STORAGE EXTERNAL;
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_time ON cfltrack_events (time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_camera ON cfltrack_events (camera, time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_type ON cfltrack_events (type, time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_class ON cfltrack_events (class, time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_camera_type ON cfltrack_events (camera, type, time_ms, seq);
        CREATE TABLE IF NOT EXISTS cfltrack_store (version integer PRIMARY KEY, bytes bigint NOT NULL);
        """;

    private const int RowOverheadBytes = 400;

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

    // The events' only other copy may be deleted once this returns, whatever the server's default for commits is.
    public override async Task<int> AppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation) =>
        (int)await NumberAsync(
            $"""
            WITH turn AS (SELECT {TakeTurn}, set_config('synchronous_commit', 'on', true)),
            added AS (
                INSERT INTO cfltrack_events (id, time_ms, camera, type, class, json, bytes, snapshot)
                SELECT id, time_ms, camera, type, class, json,
                    {RowOverheadBytes} + length(json) + coalesce(length(snapshot), 0), snapshot
                FROM turn, unnest(@id, @time, @camera, @type, @class, @json, @snapshot)
                    WITH ORDINALITY AS batch (id, time_ms, camera, type, class, json, snapshot, place)
                ORDER BY place ON CONFLICT (id) DO NOTHING RETURNING bytes)
            UPDATE cfltrack_store SET bytes = bytes + (SELECT coalesce(sum(bytes), 0) FROM added)
            RETURNING (SELECT count(*) FROM added)
            """,
            cancellation,
            ("id", events.Select(row => row.Event.Id).ToArray()),
            ("time", events.Select(row => row.Event.Time.ToUnixTimeMilliseconds()).ToArray()),
            ("camera", events.Select(row => Key(row.Event.Camera)).ToArray()),
            ("type", events.Select(row => Key(row.Event.Type)).ToArray()),
            ("class", events.Select(row => Key(row.Event.Class)).ToArray()),
            ("json", events.Select(row => row.Event.ToJson()).ToArray()),
            ("snapshot", events.Select(row => row.Snapshot).ToArray()));

    public override async Task<int> ExpireAsync(DateTimeOffset before, long throughSequence, CancellationToken cancellation) =>
        (int)await NumberAsync(
            Deleting(
                $"SELECT seq FROM cfltrack_events WHERE time_ms < @time AND seq <= @seq ORDER BY time_ms LIMIT {DeleteStep}",
                "count(*)"),
            cancellation,
            ("time", before.ToUnixTimeMilliseconds()),
            ("seq", throughSequence));

    // By time, because a copied history arrives after newer events.
    public override Task<long> ShrinkAsync(long maxBytes, CancellationToken cancellation) => NumberAsync(
        Deleting(
            $"""
            SELECT seq FROM (
                SELECT seq, sum(bytes) OVER (ORDER BY time_ms, seq) - bytes AS freed
                FROM (SELECT seq, time_ms, bytes FROM cfltrack_events ORDER BY time_ms, seq LIMIT {DeleteStep}) AS oldest
            ) AS running
            WHERE freed < (SELECT bytes FROM cfltrack_store) - @max
            """,
            "max(seq)"),
        cancellation,
        ("max", maxBytes));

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

    protected override object IdValue(Guid id) => id;

    protected override async Task<T> ConnectedAsync<T>(Func<DbConnection, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using NpgsqlConnection connection = await OpenAsync(cancellation);
            return await work(connection);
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

    private static string Deleting(string doomed, string result) => $"""
        WITH turn AS (SELECT {TakeTurn}),
        deleted AS (
            DELETE FROM cfltrack_events WHERE seq = ANY (ARRAY(SELECT seq FROM turn, ({doomed}) AS doomed))
            RETURNING seq, bytes)
        UPDATE cfltrack_store SET bytes = bytes - (SELECT coalesce(sum(bytes), 0) FROM deleted)
        RETURNING (SELECT {result} FROM deleted)
        """;

    private static async Task<long> VersionAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        const string Version = "SELECT max(version) FROM cfltrack_store";
        try
        {
            return await connection.NumberAsync(Version, cancellation);
        }
        catch (PostgresException e) when (e.SqlState == PostgresErrorCodes.UndefinedTable)
        {
            // A node that comes second must not touch the tables: a writer locks them, and then waits for this advisory lock.
            await using DbCommand create = connection.Command($"""
                SELECT {TakeTurn};
                DO $$ BEGIN
                    IF NOT EXISTS (SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'cfltrack_store')
                    THEN {Tables}
                        INSERT INTO cfltrack_store VALUES ({SchemaVersion}, 0) ON CONFLICT DO NOTHING;
                    END IF;
                END $$
                """);
            await create.ExecuteNonQueryAsync(cancellation);
            return await connection.NumberAsync(Version, cancellation);
        }
    }

    private Task<long> NumberAsync(string sql, CancellationToken cancellation, params (string, object?)[] values) =>
        ConnectedAsync(connection => connection.NumberAsync(sql, cancellation, values), cancellation);

    // The version is read every time, because another node may upgrade the database while this one runs.
    private async Task<NpgsqlConnection> OpenAsync(CancellationToken cancellation, bool mayRetry = true)
    {
        NpgsqlConnection connection = await _source.OpenConnectionAsync(cancellation);
        try
        {
            long version = await VersionAsync(connection, cancellation);
            return version > SchemaVersion ? throw NewerVersion(_name, version, SchemaVersion) : connection;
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
