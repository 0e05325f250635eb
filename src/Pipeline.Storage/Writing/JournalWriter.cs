using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Storage.Background;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Delivery;
using Pipeline.Storage.Policies;

namespace Pipeline.Storage.Writing;

/// <summary>The one thread that changes the data directory. When the disk fails, it keeps its batch and tries again.</summary>
internal sealed partial class JournalWriter(
    string directory, EventBuffer buffer, DeliveryOffsets offsets, Retention retention, JournalTimings timings, ILogger logger)
    : IAsyncDisposable
{
    private readonly DirectoryLock _lock = new(directory);
    private readonly ClockFile _clockFile = new(directory);
    private readonly ThrottledErrorLog _errors = new("Event store", logger);
    private readonly ThrottledErrorLog _losses = new("store.maxMegabytes", logger);
    private readonly List<StoredEvent> _batch = [];
    private readonly TaskCompletionSource _stop = new();
    private WorkerState? _saved;
    private long _lastTrackId;
    private long _expiredAt;
    private Task _thread = Task.CompletedTask;

    public SqliteEventStore Store { get; } =
        new(Path.Combine(directory, SqliteEventStore.FileName)) { RunningAfter = long.MaxValue };

    public string? Problem => _errors.Problem;

    public long Stored { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>The events of an earlier release that have no visits and counts yet.</summary>
    public long UpgradeBacklog { get; private set; }

    /// <summary>Saved in the same transaction as events, so no id that is in the history is given out again.</summary>
    public long NextTrackId() => Interlocked.Increment(ref _lastTrackId);

    /// <exception cref="InputException">The directory is another worker's, or its database must not be touched.</exception>
    public void Start(TimeProvider clock)
    {
        try
        {
            Open();
        }
        catch (StoreUnavailableException e)
        {
            _errors.Report(e.Message);

            // The saved count cannot be read, but no worker starts a track every millisecond.
            _lastTrackId = clock.GetUtcNow().ToUnixTimeMilliseconds();
        }
        catch
        {
            Close();
            throw;
        }

        _thread = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Writes what is left, if the disk allows, and closes the directory.</summary>
    public ValueTask DisposeAsync()
    {
        _stop.TrySetResult();
        buffer.Ready.Raise();
        return new(_thread);
    }

    [LoggerMessage(LogLevel.Information, "Upgrading the event database. Visits and counts wait for {Count} more events.")]
    private static partial void LogUpgrading(ILogger logger, long count);

    [LoggerMessage(LogLevel.Information, "The event database is upgraded.")]
    private static partial void LogUpgraded(ILogger logger);

    private void Open()
    {
        _lock.Hold();
        Store.Dispose();
        WorkerState state = Store.LoadState();
        if (offsets.WorkerId is null)
        {
            Interlocked.Add(ref _lastTrackId, Math.Max(0, state.LastTrackId - Interlocked.Read(ref _lastTrackId)));
            retention.Continue(_clockFile.Read());
            retention.ContinueAfter(Store.NewestTime(retention.Now));
            Store.RunningAfter = Store.Head();
            offsets.Restore(state.Id, Store.RunningAfter, state.Deliveries);
        }

        Store.ContinueAfter(offsets.Head);
    }

    private void Run()
    {
        while (true)
        {
            Task ready = buffer.Ready.Next;
            bool last = _stop.Task.IsCompleted;
            bool worked = TryRound(out bool more);
            if (last && (!worked || buffer.Waiting == 0))
            {
                break;
            }

            if (!worked)
            {
                // New events must not wake a failed writer, or it would hammer the disk.
                _stop.Task.Wait(timings.Idle);
            }
            else if (!more)
            {
                // A commit costs a sync however few events it holds, so those of a busy worker gather for a moment.
                _stop.Task.Wait(timings.BetweenCommits);
                ready.Wait(timings.Idle);
            }
        }

        if (Store.IsOpen && offsets.WorkerId is not null)
        {
            _clockFile.Save(retention.Spans);
        }

        Close();
    }

    private bool TryRound(out bool more)
    {
        more = false;
        try
        {
            if (!Store.IsOpen || offsets.WorkerId is null)
            {
                _saved = null;
                Open();
            }

            _clockFile.SaveIfDue(retention.Spans);
            try
            {
                more = StoreBatch();
            }
            finally
            {
                // Also after a failure: deleting may be what makes room.
                more |= Store.IsOpen && !_stop.Task.IsCompleted && Trim();
            }

            // Only when nothing waits to be stored or deleted, so that it neither loses events nor outgrows the size limit.
            more = more || (!_stop.Task.IsCompleted && Upgrade());
            Bytes = Store.UsedBytes();
            _errors.Clear();
            return true;
        }
        catch (Exception e)
        {
            // Only a write that succeeds can show that the disk is back.
            _saved = null;
            _errors.Report(e.Message);
            return false;
        }
    }

    private bool StoreBatch()
    {
        bool full = buffer.Fill(_batch);
        var state = new WorkerState(offsets.WorkerId!, Interlocked.Read(ref _lastTrackId), offsets.Positions());
        if (_batch.Count > 0 || !IsSaved(state))
        {
            Stored += Store.Append(_batch, state);
            _saved = state;
            offsets.Extend(Store.Head());
            buffer.Release(_batch);
        }

        return full;
    }

    private bool IsSaved(WorkerState state) =>
        _saved?.LastTrackId == state.LastTrackId && _saved.Deliveries.ToHashSet().SetEquals(state.Deliveries);

    /// <summary>One step of an upgrade, if one is under way. Returns whether there is more to do.</summary>
    private bool Upgrade()
    {
        long left = Store.Upgrade();
        if (left > 0 && UpgradeBacklog == 0)
        {
            LogUpgrading(logger, left);
        }
        else if (left == 0 && UpgradeBacklog > 0)
        {
            LogUpgraded(logger);
        }

        UpgradeBacklog = left;
        return left > 0;
    }

    /// <summary>One step of retention. Returns whether there may be more to delete.</summary>
    private bool Trim()
    {
        if (Stopwatch.GetElapsedTime(_expiredAt) >= timings.Retention)
        {
            // By the saved offsets if there are any, so that after a kill no sink looks for events that are gone.
            long delivered = (_saved?.Deliveries ?? offsets.Positions()).Values.DefaultIfEmpty(long.MaxValue).Min();
            if (Store.Expire(retention.Cutoff(), delivered) > 0 || Store.CoarsenHeat(retention.Cutoff()))
            {
                return true;
            }

            _expiredAt = Stopwatch.GetTimestamp();
        }

        long deleted = Store.Shrink(retention.LocalBytes);
        if (offsets.Abandon(deleted) > 0)
        {
            _losses.Report("The store is full, so its oldest events are being deleted before every sink has them.");
        }

        return deleted > 0;
    }

    private void Close()
    {
        Store.Dispose();
        _lock.Dispose();
    }
}
