using System.Diagnostics;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Policies;

namespace Pipeline.Storage.Delivery;

/// <summary>Feeds the shared database from the local log, and applies retention there.</summary>
/// <param name="local">This data directory's id, and the sequence there after which this run's events begin.</param>
internal sealed partial class PostgresDestination(
    PostgresEventStore store, Func<(string Origin, long RunningAfter)> local, Retention retention, JournalTimings timings,
    ILogger logger) : IDestination
{
    /// <summary>No sink can have this id, because a colon separates the keys of a config.</summary>
    public const string Id = "store:postgres";

    private readonly CancellationTokenSource _stop = new();
    private Task _catchingUp = Task.CompletedTask;
    private long _checkedAt;
    private long _trimmedAt;
    private bool _hasReadNewestTime;

    public async Task RefreshAsync(CancellationToken cancellation)
    {
        if (Stopwatch.GetElapsedTime(_checkedAt) >= timings.Idle)
        {
            await KeepHistoryCurrentAsync(cancellation);
            _checkedAt = Stopwatch.GetTimestamp();
        }

        if (Stopwatch.GetElapsedTime(_trimmedAt) < timings.Retention)
        {
            return;
        }

        long started = Stopwatch.GetTimestamp();
        await store.ReportRunningAsync(local().Origin, local().RunningAfter, cancellation);
        var (cutoff, throughSequence) = await FindExpiredAsync(cancellation);
        while (await store.ExpireAsync(cutoff, throughSequence, cancellation) > 0
            || await store.CoarsenHeatAsync(cutoff, cancellation)
            || await store.ShrinkAsync(retention.PostgresBytes, cancellation) > 0)
        {
            // Let new events through, and go on afterwards.
            if (Stopwatch.GetElapsedTime(started) > timings.Idle)
            {
                return;
            }
        }

        _trimmedAt = Stopwatch.GetTimestamp();
    }

    public async Task<Progress> SendAsync(ArraySegment<StoredEvent> events, CancellationToken cancellation)
    {
        await store.AppendAsync(events, local().Origin, isCopy: false, cancellation);
        return new(Delivered: events.Count);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _catchingUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    [LoggerMessage(LogLevel.Information, "Upgrading the events in PostgreSQL. Visits and counts wait for about {Count} of them.")]
    private static partial void LogUpgrading(ILogger logger, long count);

    [LoggerMessage(LogLevel.Information, "The events in PostgreSQL are upgraded.")]
    private static partial void LogUpgraded(ILogger logger);

    /// <summary>Derives, beside the delivery, what release 1 stored or what a node left when it was killed.</summary>
    private async Task KeepHistoryCurrentAsync(CancellationToken cancellation)
    {
        if (_catchingUp.IsCompleted)
        {
            Task finished = _catchingUp;
            _catchingUp = Task.CompletedTask;
            await finished;
            long backlog = await store.BacklogAsync(cancellation);
            if (backlog > 0)
            {
                _catchingUp = backlog > HistoryBuilder.Step ? UpgradeAsync(backlog) : store.CatchUpAsync(_stop.Token);
            }
        }
    }

    private async Task UpgradeAsync(long backlog)
    {
        LogUpgrading(logger, backlog);
        await store.CatchUpAsync(_stop.Token);
        LogUpgraded(logger);
    }

    /// <summary>These are every node's events, so one node's clock must not decide alone.</summary>
    private async Task<(DateTimeOffset Cutoff, long ThroughSequence)> FindExpiredAsync(CancellationToken cancellation)
    {
        if (!_hasReadNewestTime)
        {
            // A node with a new data directory has no earlier clock reading to check its clock against.
            retention.ContinueAfter(await store.NewestTimeAsync(retention.Now, cancellation));
            _hasReadNewestTime = true;
        }

        DateTimeOffset serverTime = await store.ServerTimeAsync(cancellation);
        DateTimeOffset cutoff = new[] { retention.Cutoff(), serverTime - retention.Period }.Min();

        // An event that arrived after an unexpired one is kept too, whatever its node's clock said.
        return (cutoff, await store.FirstArrivalAsync(cutoff, serverTime, cancellation) ?? long.MaxValue);
    }
}
