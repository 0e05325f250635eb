using System.Diagnostics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Visits;
using Pipeline.Storage.Background;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Delivery;
using Pipeline.Storage.Policies;
using Pipeline.Storage.Visits;
using Pipeline.Storage.Writing;

namespace Pipeline.Storage;

/// <summary>
/// All that the worker does with events, from any thread. Each goes to SQLite in the data directory first, and from
/// there to the sinks and to PostgreSQL. With PostgreSQL, reads go there and see every node's events.
/// </summary>
/// <remarks>Reads throw <see cref="StoreUnavailableException"/> while their database is away.</remarks>
internal sealed partial class EventJournal : IAsyncDisposable
{
    private const int FollowBatchSize = 256;

    private readonly DeliveryOffsets _offsets = new();
    private readonly JournalTimings _timings;
    private readonly ILogger _logger;
    private readonly Retention _retention;
    private readonly EventBuffer _buffer;
    private readonly JournalWriter _writer;
    private readonly PostgresEventStore? _postgres;
    private readonly SinkDispatchers _dispatchers;
    private readonly Lazy<Task> _closing;

    private EventJournal(
        string directory, StoreSettings settings, PostgresEventStore? postgres, ILogger logger, TimeProvider clock,
        JournalTimings timings)
    {
        _postgres = postgres;
        _logger = logger;
        _timings = timings;
        _closing = new(CloseAsync);
        _retention = new Retention(settings, clock);
        _buffer = new EventBuffer(logger);
        _writer = new JournalWriter(directory, _buffer, _offsets, _retention, timings, logger);
        try
        {
            _writer.Start(clock);
        }
        catch
        {
            _buffer.Close();
            throw;
        }

        var context = new DeliveryContext(_writer.Store, _offsets, timings, logger);
        PostgresDestination? shared = postgres is null
            ? null
            : new(postgres, () => (_offsets.WorkerId!, _writer.Store.RunningAfter), _retention, timings, logger);
        _dispatchers = new SinkDispatchers(context, Cameras, shared);
    }

    /// <summary>The cameras that this worker runs, for the sinks.</summary>
    public CameraRoster Cameras { get; } = new();

    public Retention Retention => _retention;

    public JournalStatus Status => new()
    {
        Problem = _writer.Problem,
        Waiting = _buffer.Waiting,
        Stored = _writer.Stored,
        Dropped = _buffer.Dropped,
        SnapshotsDropped = _buffer.SnapshotsDropped,
        Bytes = _writer.Bytes,
        UpgradeBacklog = _writer.UpgradeBacklog,
        Sinks = _dispatchers.Sinks,
        Postgres = _dispatchers.Postgres,
    };

    private SqlEventStore History => (SqlEventStore?)_postgres ?? _writer.Store;

    /// <summary>A bad disk or an absent PostgreSQL is no reason to fail: it shows in <see cref="Status"/>.</summary>
    /// <exception cref="InputException">Another worker has the directory, or a database is from a newer version.</exception>
    public static async Task<EventJournal> OpenAsync(
        string directory, StoreSettings settings, ILogger logger, TimeProvider clock, JournalTimings? timings = null)
    {
        timings ??= new JournalTimings();
        PostgresEventStore? postgres = settings.Postgres is null ? null : new(settings.Postgres);
        try
        {
            // Only a refusal stops the start. The dispatcher reports anything else, and keeps trying.
            Task reached = postgres?.LastSequenceAsync(CancellationToken.None) ?? Task.CompletedTask;
            await reached.WaitAsync(timings.StartupTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return reached.Exception?.InnerException is InputException refusal
                ? throw refusal
                : new EventJournal(Path.GetFullPath(directory), settings, postgres, logger, clock, timings);
        }
        catch when (postgres is not null)
        {
            await postgres.DisposeAsync();
            throw;
        }
    }

    /// <summary>Takes an event and the duty to dispose its picture. It never waits for a disk, a sink or an encoder.</summary>
    public void Publish(CameraEvent cameraEvent, ISnapshotSource? snapshot = null, VisitTrace? trace = null)
    {
        if (!_retention.Settings.Snapshots)
        {
            snapshot?.Dispose();
            snapshot = null;
        }

        Cameras.Note(cameraEvent);
        _buffer.Add(cameraEvent, snapshot, trace);
    }

    /// <summary>An id that no stored event of this data directory has, even across a kill.</summary>
    public long NextTrackId() => _writer.NextTrackId();

    /// <summary>
    /// Takes new limits. A change of <see cref="StoreSettings.Postgres"/> needs a restart, and is ignored here.
    /// </summary>
    public void ApplyLimits(StoreSettings settings) => _retention.Settings = settings;

    /// <summary>Call it before the first event and at each reload. It touches only sinks that changed.</summary>
    /// <param name="cameras">All that this worker runs, or null to leave <see cref="Cameras"/> as it is.</param>
    public void ApplySinks(
        IReadOnlyDictionary<string, Configured<SinkFactory>> sinks, IReadOnlyList<CameraOutline>? cameras,
        bool inCluster = false, SinkServices? services = null)
    {
        if (cameras is not null)
        {
            Cameras.Replace(cameras);
        }

        _dispatchers.Apply(sinks, inCluster, services);
    }

    /// <exception cref="InputException">The limit or the cursor is wrong.</exception>
    public Task<EventPage> QueryAsync(EventQuery query, CancellationToken cancellation = default) =>
        History.QueryAsync(query, cancellation);

    public async Task<CameraEvent?> FindAsync(Guid id, CancellationToken cancellation = default) =>
        (await FindStoredAsync(id, cancellation))?.Event;

    public async Task<byte[]?> SnapshotAsync(Guid id, CancellationToken cancellation = default) =>
        (await FindStoredAsync(id, cancellation))?.Snapshot;

    /// <summary>Visits by their start, newest first. The filter's types are ignored.</summary>
    /// <exception cref="InputException">The limit or the cursor is wrong.</exception>
    public Task<VisitPage> QueryVisitsAsync(EventQuery query, CancellationToken cancellation = default) =>
        History.QueryVisitsAsync(query, cancellation);

    /// <param name="neighbors">Chooses the visits that count as the next newer and older one.</param>
    public Task<VisitDetail?> FindVisitAsync(Guid id, EventFilter neighbors, CancellationToken cancellation = default) =>
        FindInEitherAsync(store => store.FindVisitAsync(id, neighbors, cancellation));

    public Task<byte[]?> VisitPictureAsync(Guid id, CancellationToken cancellation = default) =>
        FindInEitherAsync(store => store.VisitPictureAsync(id, cancellation));

    /// <summary>Counts of the stored events, and of those that have expired.</summary>
    /// <exception cref="InputException">The answer would be too large.</exception>
    public Task<CountTable> CountAsync(CountQuery query, CancellationToken cancellation = default) =>
        History.CountAsync(query, cancellation);

    public Task<HeatMap> HeatMapAsync(HeatQuery query, CancellationToken cancellation = default) =>
        History.HeatMapAsync(query, cancellation);

    /// <summary>
    /// The events stored after the one with the id <paramref name="after"/>, or from now on when there is no such event,
    /// until the journal closes. They are read from the database as they are asked for, so a slow reader costs nothing.
    /// </summary>
    public async Task<IAsyncEnumerable<CameraEvent>> SubscribeAsync(
        EventFilter filter, Guid? after = null, CancellationToken cancellation = default)
    {
        StoredEvent? last = after is { } id ? await History.FindAsync(id, cancellation) : null;
        return FollowAsync(filter, last?.Sequence ?? await History.LastSequenceAsync(cancellation), cancellation);
    }

    /// <summary>Stores what was published, lets working sinks catch up for a moment, and frees the directory.</summary>
    public ValueTask DisposeAsync() => new(_closing.Value);

    [LoggerMessage(LogLevel.Error, "{Count} events could not be stored before the worker stopped. {Problem}")]
    private static partial void LogUnsaved(ILogger logger, int count, string? problem);

    // A sink can announce an event before PostgreSQL has it, and whoever hears of it may ask for its picture at once.
    private async Task<StoredEvent?> FindStoredAsync(Guid id, CancellationToken cancellation)
    {
        try
        {
            StoredEvent? local = await _writer.Store.FindAsync(id, cancellation);
            if (local is not null || _postgres is null)
            {
                return local;
            }
        }
        catch (StoreUnavailableException) when (_postgres is not null)
        {
        }

        return await _postgres.FindAsync(id, cancellation);
    }

    // PostgreSQL comes first, as only it knows a visit's neighbors on other nodes. It may not have the visit yet.
    private async Task<T?> FindInEitherAsync<T>(Func<SqlEventStore, Task<T?>> find)
        where T : class =>
        await find(History) ?? (_postgres is not null && _writer.Problem is null ? await find(_writer.Store) : null);

    private async IAsyncEnumerable<CameraEvent> FollowAsync(
        EventFilter filter, long position, [EnumeratorCancellation] CancellationToken cancellation)
    {
        while (!_closing.IsValueCreated)
        {
            Task grown = _offsets.Grown.Next;
            IReadOnlyList<StoredEvent> batch = [];
            try
            {
                batch = await History.ReadAfterAsync(position, FollowBatchSize, withSnapshots: false, cancellation);
            }
            catch (StoreUnavailableException)
            {
                // The stream waits for the database, and then goes on where it was.
            }

            foreach (StoredEvent row in batch)
            {
                position = row.Sequence;
                if (filter.Matches(row.Event))
                {
                    yield return row.Event;
                }
            }

            if (batch.Count < FollowBatchSize)
            {
                await AsyncSignal.WaitAsync(grown, _timings.Idle, cancellation);
            }
        }
    }

    private async Task CloseAsync()
    {
        _buffer.Close();
        long started = Stopwatch.GetTimestamp();
        while (_buffer.Waiting > 0 && _writer.Problem is null && Stopwatch.GetElapsedTime(started) < _timings.Flush)
        {
            await Task.Delay(5);
        }

        await _dispatchers.DisposeAsync();
        await _writer.DisposeAsync().AsTask().WaitAsync(_timings.Flush).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_buffer.Waiting > 0)
        {
            LogUnsaved(_logger, _buffer.Waiting, _writer.Problem);
        }

        _offsets.Grown.Raise();
        if (_postgres is not null)
        {
            await _postgres.DisposeAsync();
        }
    }
}
