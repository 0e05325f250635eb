using Pipeline.Web.Http;

namespace Pipeline.Web.Access;

/// <summary>
/// Counts the replies that stay open, and ends each when its reader leaves, stalls or loses access, or the worker stops.
/// </summary>
internal sealed class Viewers(AccessPolicy policy, IHostApplicationLifetime lifetime, TimeProvider time)
{
    private static readonly TimeSpan AccessCheckInterval = TimeSpan.FromSeconds(1);

    private int _count;

    public int Count => Volatile.Read(ref _count);

    /// <summary>Runs <paramref name="serve"/> if there is room for one more viewer.</summary>
    public async Task ServeAsync(HttpContext context, Func<Viewer, Task> serve)
    {
        int limit = policy.Settings.MaxViewers;
        try
        {
            if (Interlocked.Increment(ref _count) <= limit)
            {
                await RunAsync(context, serve);
                return;
            }
        }
        finally
        {
            Interlocked.Decrement(ref _count);
        }

        context.Response.Headers.RetryAfter = "5";
        await Problems.Of(429, $"The limit of {limit} viewers is reached. Close a stream, or raise access.maxViewers.")
            .ExecuteAsync(context);
    }

    private async Task RunAsync(HttpContext context, Func<Viewer, Task> serve)
    {
        Credentials credentials = Credentials.Of(context.Request);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, lifetime.ApplicationStopping);
        using var viewer = new Viewer(context.Response, ending);
        await using ITimer check = time.CreateTimer(_ => EndWithoutAccess(), null, AccessCheckInterval, AccessCheckInterval);
        try
        {
            await serve(viewer);
        }
        catch (OperationCanceledException) when (ending.IsCancellationRequested)
        {
            // A proper ending would wait for a reader that has stalled, and would pass half an export off as whole.
            context.Abort();
        }

        void EndWithoutAccess()
        {
            if (policy.RoleOf(credentials) == Role.None)
            {
                ending.Cancel();
            }
        }
    }
}

/// <summary>One open reply. Any thread may send; sends take turns.</summary>
internal sealed class Viewer(HttpResponse response, CancellationTokenSource ending) : IDisposable
{
    private static readonly TimeSpan StallLimit = TimeSpan.FromSeconds(30);

    private readonly SemaphoreSlim _turn = new(1);

    public CancellationToken Ended { get; } = ending.Token;

    public Task WriteAsync(ReadOnlyMemory<byte> bytes) => SendAsync(async () => await response.Body.WriteAsync(bytes, Ended));

    public async Task SendAsync(Func<Task> send)
    {
        await _turn.WaitAsync(Ended);
        try
        {
            ending.CancelAfter(StallLimit);
            await send();
        }
        finally
        {
            ending.CancelAfter(Timeout.InfiniteTimeSpan);
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
