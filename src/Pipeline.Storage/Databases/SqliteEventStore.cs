using System.Data.Common;
using Microsoft.Data.Sqlite;
using Pipeline.Abstractions;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Names;
using static SQLitePCL.raw;

namespace Pipeline.Storage.Databases;

/// <summary>What a worker must remember besides its events.</summary>
/// <param name="Deliveries">The last sequence that each sink has taken.</param>
internal sealed record WorkerState(string Id, long LastTrackId, IReadOnlyDictionary<string, long> Deliveries);

/// <summary>The database in the data directory. One thread writes; any may read, each on a connection of its own.</summary>
internal sealed class SqliteEventStore(string path) : SqlEventStore("events"), IDisposable
{
    public const string FileName = "events.db";

    private const string UsedBytesSql =
        "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size";

    private SqliteConnection? _writer;

    /// <summary>
    /// False before the first write, after a failure that needs a new connection, and when the file was deleted.
    /// </summary>
    public bool IsOpen => _writer is not null && File.Exists(path);

    /// <summary>Visits that began up to this sequence are from an earlier run of the worker, so they are over.</summary>
    public long RunningAfter { get; set; }

    /// <summary>The highest sequence ever given out.</summary>
    public long Head() => Write(connection => connection.Number("SELECT seq FROM sqlite_sequence"));

    public long UsedBytes() => Write(connection => connection.Number(UsedBytesSql));

    public DateTimeOffset? NewestTime(DateTimeOffset until) =>
        TimeOf(Write(connection => connection.Number(NewestTimeSql, ("time", until.ToUnixTimeMilliseconds()))));

    /// <summary>Keeps sequences rising when the file was replaced under a running worker.</summary>
    public void ContinueAfter(long sequence) =>
        Write(connection => connection.Execute("UPDATE sqlite_sequence SET seq = @seq WHERE seq < @seq", ("seq", sequence)));

    /// <summary>Checks a file that is only going to be read.</summary>
    /// <exception cref="InputException">It is missing, or not an event database that this version knows.</exception>
    public Task VerifyAsync(CancellationToken cancellation) => File.Exists(path)
        ? ConnectedAsync(db => IsBlank(db.Connection) ? throw NotAnEventDatabase() : Task.FromResult(true), cancellation)
        : throw new InputException($"{path}: there is no such file. Name a data directory, or the {FileName} in one.");

    /// <summary>The directory's id and all its tallies, with the sequence up to which they count events.</summary>
    public Task<(string Origin, long Derived, List<Tally> Tallies)> ReadTalliesAsync(CancellationToken cancellation) =>
        ConnectedAsync<(string, long, List<Tally>)>(
            async db =>
            {
                await using SqliteTransaction reading = ((SqliteConnection)db.Connection).BeginTransaction(deferred: true);
                string origin = (await db.ListAsync("SELECT id FROM worker", row => row.GetString(0))).FirstOrDefault()
                    ?? throw NotAnEventDatabase();
                return db.HasHistoryTables
                    ? (origin, (await HistoryState.ReadAsync(db)).Derived, await TallyTable.ReadAllAsync(db))
                    : (origin, 0, []);
            },
            cancellation);

    public WorkerState LoadState() => Write(connection =>
    {
        using DbCommand command = connection.Command("SELECT sink, seq FROM deliveries; SELECT id, last_track_id FROM worker");
        using DbDataReader reader = command.ExecuteReader();
        Dictionary<string, long> deliveries = [];
        while (reader.Read())
        {
            deliveries[reader.GetString(0)] = reader.GetInt64(1);
        }

        return reader.NextResult() && reader.Read()
            ? new WorkerState(reader.GetString(0), reader.GetInt64(1), deliveries)
            : throw NotAnEventDatabase();
    });

    /// <summary>Stores events, their visits and counts, and the state that goes with them in one transaction.</summary>
    public int Append(IReadOnlyList<StoredEvent> events, WorkerState? state) => Write(connection =>
    {
        using SqliteTransaction transaction = connection.BeginTransaction();
        bool isUpgrading = events.Count > 0 && StateOf(connection).Backlog > 0;
        int added = Insert(connection, events);
        if (added > 0 && !isUpgrading)
        {
            Derive(connection, long.MaxValue);
        }

        if (state is not null)
        {
            connection.Execute(
                "UPDATE worker SET id = @id, last_track_id = @track; DELETE FROM deliveries",
                ("id", state.Id),
                ("track", state.LastTrackId));
            foreach (var (sink, sequence) in state.Deliveries)
            {
                connection.Execute("INSERT INTO deliveries VALUES (@sink, @seq)", ("sink", sink), ("seq", sequence));
            }
        }

        transaction.Commit();
        return added;
    });

    /// <summary>Derives the visits and counts of some events that release 1 stored. Returns how many are left.</summary>
    public long Upgrade() => Write(connection =>
    {
        HistoryState state = StateOf(connection);
        if (state.Backlog == 0)
        {
            return 0;
        }

        using SqliteTransaction transaction = connection.BeginTransaction();
        state = Derive(connection, state.Derived + 1);
        transaction.Commit();
        return state.Backlog;
    });

    public int Expire(DateTimeOffset before, long throughSequence) => Write(connection => Delete(
        connection,
        $"seq IN (SELECT seq FROM events INDEXED BY events_by_time WHERE time_ms < @time AND seq <= @seq LIMIT {DeleteStep})",
        ("time", before.ToUnixTimeMilliseconds()),
        ("seq", Math.Min(throughSequence, StateOf(connection).Derived))));

    /// <inheritdoc cref="TallyTable.CoarsenAsync"/>
    public bool CoarsenHeat(DateTimeOffset cutoff) =>
        Write(connection => TallyTable.CoarsenAsync(new SqliteSession(connection), cutoff).GetAwaiter().GetResult());

    public long Shrink(long maxBytes) => Write(connection =>
    {
        // A fiftieth at a time, or a small store would lose much of its history in one step.
        long span = connection.Number("SELECT (SELECT max(seq) FROM events) - (SELECT min(seq) FROM events)");
        while (connection.Number(UsedBytesSql) > maxBytes)
        {
            long last = connection.Number(
                "SELECT max(seq) FROM (SELECT seq FROM events ORDER BY seq LIMIT @count)",
                ("count", Math.Clamp(span / 50, 1, DeleteStep)));

            // Without events, the tallies are what is too large, whatever their share is reckoned to be.
            if (TallyTable.ShrinkAsync(new SqliteSession(connection), last == 0 ? 0 : maxBytes).GetAwaiter().GetResult())
            {
                ReleaseSpace(connection);
                continue;
            }

            using (SqliteTransaction transaction = connection.BeginTransaction())
            {
                Derive(connection, last);
                transaction.Commit();
            }

            Delete(connection, "seq <= @seq", ("seq", last));
            return last;
        }

        return 0;
    });

    public override Task<int> AppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation) =>
        Task.FromResult(Append(events, null));

    public override Task<int> ExpireAsync(DateTimeOffset before, long throughSequence, CancellationToken cancellation) =>
        Task.FromResult(Expire(before, throughSequence));

    public override Task<long> ShrinkAsync(long maxBytes, CancellationToken cancellation) => Task.FromResult(Shrink(maxBytes));

    public void Dispose()
    {
        _writer?.Dispose();
        _writer = null;
    }

    protected override Task<Dictionary<string, long>> RunningOriginsAsync(SqlSession db) =>
        Task.FromResult(new Dictionary<string, long> { [""] = RunningAfter });

    protected override async Task<T> ConnectedAsync<T>(Func<SqlSession, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using SqliteConnection connection = Connection(SqliteOpenMode.ReadOnly);
            await connection.OpenAsync(cancellation);
            return await work(new SqliteSession(connection, cancellation));
        }
        catch (SqliteException e)
        {
            throw Unavailable("read", e);
        }
    }

    private static HistoryState StateOf(SqliteConnection connection) =>
        HistoryState.ReadAsync(new SqliteSession(connection)).GetAwaiter().GetResult();

    /// <summary>Goes on until an event is derived, or all are. The caller holds a transaction.</summary>
    private static HistoryState Derive(SqliteConnection connection, long throughSequence)
    {
        HistoryState state = StateOf(connection);
        while (state.Backlog > 0 && state.Derived < throughSequence)
        {
            HistoryBuilder.TryStepAsync(new SqliteSession(connection), state).GetAwaiter().GetResult();
            state = StateOf(connection);
        }

        return state;
    }

    // Not ON CONFLICT, which uses up a sequence: without gaps, a sink's backlog is a subtraction.
    private static int Insert(SqliteConnection connection, IReadOnlyList<StoredEvent> events)
    {
        using DbCommand insert = connection.Command("""
            INSERT INTO events (id, time_ms, camera, type, class, json, snapshot)
            SELECT @id, @time, @camera, @type, @class, @json, @snapshot WHERE NOT EXISTS (SELECT 1 FROM events WHERE id = @id)
            """);
        using DbCommand extras =
            connection.Command("INSERT INTO event_extras (seq, trace, crop) VALUES (last_insert_rowid(), @trace, @crop)");
        return events.Sum(row =>
        {
            int added = insert.With(
                ("id", row.Event.Id.ToString()),
                ("time", row.Event.Time.ToUnixTimeMilliseconds()),
                ("camera", StoredName.Key(row.Event.Camera)),
                ("type", StoredName.Key(row.Event.Type)),
                ("class", StoredName.Key(row.Event.Class)),
                ("json", row.Event.ToJson()),
                ("snapshot", row.Snapshot)).ExecuteNonQuery();
            if (added > 0 && (row.Trace ?? row.Crop) is not null)
            {
                extras.With(("trace", row.Trace), ("crop", row.Crop)).ExecuteNonQuery();
            }

            return added;
        });
    }

    private static int Delete(SqliteConnection connection, string condition, params IEnumerable<(string, object?)> values)
    {
        // The driver's own count would include the rows that the trigger deletes.
        connection.Execute($"DELETE FROM events WHERE {condition}", values);
        int deleted = (int)connection.Number("SELECT changes()");
        ReleaseSpace(connection);
        return deleted;
    }

    // New events reuse free pages, so the file is only cut when many are free.
    private static void ReleaseSpace(SqliteConnection connection)
    {
        long spare = connection.Number("SELECT freelist_count - page_count / 10 FROM pragma_freelist_count, pragma_page_count");
        if (spare > 0)
        {
            // The pragma frees one page for each row that is read from it.
            using DbCommand vacuum = connection.Command($"PRAGMA incremental_vacuum({spare})");
            using DbDataReader pages = vacuum.ExecuteReader();
            while (pages.Read())
            {
            }
        }
    }

    private T Write<T>(Func<SqliteConnection, T> work)
    {
        try
        {
            return work(_writer ??= OpenWriter());
        }
        catch (SqliteException e)
        {
            // A connection that was opened on a read-only disk stays read-only. On a full disk it must stay open,
            // because readers could not create the write-ahead log's index again.
            if (e.SqliteErrorCode is not (SQLITE_FULL or SQLITE_BUSY))
            {
                Dispose();
            }

            throw Unavailable("write", e);
        }
    }

    private SqliteConnection OpenWriter()
    {
        SqliteConnection connection = Connection(SqliteOpenMode.ReadWriteCreate);
        try
        {
            connection.Open();
            bool blank = IsBlank(connection);

            // auto_vacuum can only be chosen before the first page is written. FULL syncs every commit, so that
            // a power cut cannot take back an event that a sink has already seen.
            connection.Execute(
                blank ? "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL" : "PRAGMA journal_mode = WAL");
            connection.Execute("PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 4194304");

            // Each insert keeps the pages that it changes in a statement journal, which would spill to a temporary file.
            // The cache, in kB, holds the index pages of a full batch, so that each is written once.
            connection.Execute("PRAGMA temp_store = MEMORY; PRAGMA cache_size = -8192");
            SqliteSchema.Prepare(connection, blank);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <exception cref="InputException">The file holds something that must not be touched.</exception>
    private bool IsBlank(DbConnection connection)
    {
        try
        {
            if (connection.Number("SELECT count(*) FROM sqlite_schema") == 0)
            {
                return true;
            }
        }
        catch (SqliteException e) when (e.SqliteErrorCode is SQLITE_NOTADB or SQLITE_CORRUPT)
        {
            throw NotAnEventDatabase();
        }

        long version = connection.Number("PRAGMA user_version");
        return connection.Number("PRAGMA application_id") != SqliteSchema.ApplicationId ? throw NotAnEventDatabase()
            : version > SqliteSchema.Version ? throw NewerVersion(path, version, SqliteSchema.Version)
            : false;
    }

    private SqliteConnection Connection(SqliteOpenMode mode) =>
        new(new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 2 }.ToString());

    private InputException NotAnEventDatabase() =>
        new($"{path} is damaged, or is not a cfltrack event database. Move it away, and a new one will be started.");

    private StoreUnavailableException Unavailable(string action, SqliteException failure)
    {
        string cause = failure.SqliteErrorCode switch
        {
            SQLITE_FULL => "the disk is full. Free some space, or lower store.maxMegabytes.",
            SQLITE_READONLY or SQLITE_CANTOPEN or SQLITE_PERM => "the disk is read-only, or this user may not write there.",
            SQLITE_IOERR => "the disk is full, over its quota, or failing.",
            SQLITE_BUSY => "another program holds a lock on it.",
            SQLITE_CORRUPT => "it is damaged. Move it away, and a new one will be started.",
            _ => failure.Message,
        };
        return new StoreUnavailableException($"Cannot {action} {path}: {cause}", failure);
    }
}
