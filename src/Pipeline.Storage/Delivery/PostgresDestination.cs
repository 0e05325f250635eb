using System.Diagnostics;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Policies;

namespace Pipeline.Storage.Delivery;

/// <summary>Feeds the shared database from the local log, and applies retention there.</summary>
internal sealed class PostgresDestination(IEventStore store, Retention retention, JournalTimings timings) : IDestination
{
    /// <summary>No sink can have this id, because a colon separates the keys of a config.</summary>
    public const string Id = "store:postgres";

    private long _trimmedAt;

    public async Task RefreshAsync(CancellationToken cancellation)
    {
        if (Stopwatch.GetElapsedTime(_trimmedAt) < timings.Retention)
        {
            return;
        }

        long started = Stopwatch.GetTimestamp();
        while (await store.ExpireAsync(retention.Cutoff(), long.MaxValue, cancellation) > 0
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

    public async Task<int> SendAsync(ArraySegment<StoredEvent> events, CancellationToken cancellation)
    {
        await store.AppendAsync(events, cancellation);
        return events.Count;
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
