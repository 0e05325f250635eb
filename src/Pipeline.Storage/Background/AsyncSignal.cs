namespace Pipeline.Storage.Background;

/// <summary>Wakes any number of waiters and keeps nothing for them. Take <see cref="Next"/> before looking for work.</summary>
internal sealed class AsyncSignal
{
    private TaskCompletionSource _next = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Next => Volatile.Read(ref _next).Task;

    public static async Task WaitAsync(Task next, TimeSpan atMost, CancellationToken cancellation)
    {
        await next.WaitAsync(atMost, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Raise() => Interlocked.Exchange(ref _next, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}
