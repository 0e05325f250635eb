using Pipeline.Abstractions;
using Pipeline.Engine;
using Pipeline.Storage.Background;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Policies;

namespace Pipeline.Storage.Delivery;

/// <summary>Carries the local log to one destination, in order, and retries for as long as it takes.</summary>
internal sealed partial class SinkDispatcher : IAsyncDisposable
{
    /// <summary>A proxy or a restarting server can refuse an event once by mistake.</summary>
    public const int RejectionsBeforeSkipping = 3;

    private const int BatchSize = 64;

    // A mistaken Retry-After must not stop delivery for good.
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    private readonly string _id;
    private readonly DeliveryOffset _offset;
    private readonly IDestination _destination;
    private readonly DeliveryContext _context;
    private readonly ThrottledErrorLog _errors;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;
    private (long Sequence, int Count) _rejections;

    /// <param name="predecessor">The end of the dispatcher that this one replaces: two at once could swap events.</param>
    public SinkDispatcher(string id, IDestination destination, DeliveryContext context, Task predecessor)
    {
        _id = id;
        _destination = destination;
        _context = context;
        _offset = context.Offsets.Get(id);
        _errors = new ThrottledErrorLog($"Delivery to {id}", context.Logger);
        _running = Task.Run(async () =>
        {
            await predecessor;
            await using (destination)
            {
                await RunAsync(_stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        });
    }

    public DeliveryStatus Status => new(
        _id, _errors.Problem, _context.Offsets.Backlog(_offset), _offset.Delivered, _offset.Failures, _offset.Rejected,
        _offset.Lost, _offset.Filtered);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        _stop.Dispose();
    }

    private async Task RunAsync(CancellationToken stop)
    {
        JournalTimings timings = _context.Timings;
        var backoff = new Backoff(timings.FirstRetry, timings.LongestRetry, Random.Shared);
        while (!stop.IsCancellationRequested)
        {
            Task grown = _context.Offsets.Grown.Next;
            long before = _offset.Delivered + _offset.Rejected;
            try
            {
                bool busy = _context.Offsets.WorkerId is not null && await DeliverSomeAsync(stop);
                backoff.Reset();
                if (!busy)
                {
                    _errors.Clear();
                    await AsyncSignal.WaitAsync(grown, timings.Idle, stop);
                }
            }
            catch (Exception e) when (!stop.IsCancellationRequested)
            {
                _offset.Failures++;
                _errors.Report(e.Message);
                if (_offset.Delivered + _offset.Rejected > before)
                {
                    backoff.Reset();
                }

                TimeSpan asked = e is SinkBusyException busy ? busy.RetryAfter : TimeSpan.Zero;
                TimeSpan wait = backoff.After(TimeSpan.Zero);
                await Task.Delay(asked <= wait ? wait : asked < LongestPause ? asked : LongestPause, stop);
            }
        }
    }

    private async Task<bool> DeliverSomeAsync(CancellationToken stop)
    {
        await _destination.RefreshAsync(stop);
        long head = _context.Offsets.Head;
        if (_offset.Position >= head)
        {
            return false;
        }

        StoredEvent[] batch = [.. await _context.Log.ReadAfterAsync(_offset.Position, BatchSize, withSnapshots: true, stop)];
        if (batch.Length == 0)
        {
            _offset.Abandon(head);
        }

        for (ArraySegment<StoredEvent> rest = batch; rest.Count > 0;)
        {
            int done = await SendAsync(rest, stop);
            _offset.MoveTo(rest[done - 1].Sequence);
            rest = rest[done..];
        }

        return true;
    }

    private async Task<int> SendAsync(ArraySegment<StoredEvent> events, CancellationToken stop)
    {
        try
        {
            var (delivered, filtered) = await _destination.SendAsync(events, stop);
            _offset.Delivered += delivered;
            _offset.Filtered += filtered;
            _errors.Clear();
            return delivered + filtered;
        }
        catch (EventRejectedException e)
        {
            StoredEvent refused = events[0];
            _rejections = (refused.Sequence, _rejections.Sequence == refused.Sequence ? _rejections.Count + 1 : 1);
            if (_rejections.Count < RejectionsBeforeSkipping)
            {
                throw;
            }

            _offset.Rejected++;
            LogSkipped(_context.Logger, _id, refused.Event.Id, e.Message);
            return 1;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Delivery to {Sink}: event {Event} is skipped, and stays in the history. {Reason}")]
    private static partial void LogSkipped(ILogger logger, string sink, Guid @event, string reason);
}

/// <summary>What all dispatchers of one journal share.</summary>
internal sealed record DeliveryContext(IEventStore Log, DeliveryOffsets Offsets, JournalTimings Timings, ILogger Logger);
