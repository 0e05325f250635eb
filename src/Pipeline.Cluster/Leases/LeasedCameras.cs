using System.Collections.Concurrent;
using Pipeline.Engine.Cameras;

namespace Pipeline.Cluster.Leases;

/// <summary>
/// The cameras that this node has a lease for. Each starts after its lease does, and stops before it is given back.
/// </summary>
internal sealed class LeasedCameras(LeaseStore leaseStore, ICameraRunner runner, ILogger logger)
{
    private readonly ConcurrentDictionary<string, Lease> _leases = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Task> _lastSteps = new(StringComparer.Ordinal);
    private volatile bool _isClosed;
    private long _taken;
    private long _lost;

    public bool IsClosed => _isClosed;

    public long Taken => Interlocked.Read(ref _taken);

    public long Lost => Interlocked.Read(ref _lost);

    /// <summary>Those that are still held, oldest first.</summary>
    public IReadOnlyList<Lease> Leases => [.. _leases.Values.Where(lease => lease.IsHeld()).OrderBy(lease => lease.Epoch)];

    public bool Holds(string camera) => _leases.TryGetValue(camera, out Lease? lease) && lease.IsHeld();

    /// <summary>Starts the camera, unless its lease is another node's.</summary>
    public Task TakeAsync(string camera) => InTurnAsync(camera, async () =>
    {
        if (_isClosed || Holds(camera))
        {
            return;
        }

        await StopAsync(camera);
        if (await leaseStore.ClaimAsync(camera) is { } lease)
        {
            _leases[camera] = lease;
            Interlocked.Increment(ref _taken);
            ClusterLog.Taken(logger, camera, lease.Epoch);
            await RunAsync(lease);
        }
    });

    public Task GiveUpAsync(string camera) => InTurnAsync(camera, () => StopAsync(camera));

    /// <summary>Gives each camera the present settings, and gives up those that have left the config.</summary>
    public Task ApplyAsync() => Task.WhenAll(Touched().Select(camera =>
        InTurnAsync(camera, () => _leases.TryGetValue(camera, out Lease? lease) ? RunAsync(lease) : Task.CompletedTask)));

    public Task StopLapsedAsync() => Task.WhenAll(_leases.Keys.Where(camera => !Holds(camera)).Select(camera =>
        InTurnAsync(camera, () => Holds(camera) ? Task.CompletedTask : StopAsync(camera))));

    /// <summary>Gives up all cameras, and takes no more.</summary>
    public Task CloseAsync()
    {
        _isClosed = true;
        return Task.WhenAll(Touched().Select(GiveUpAsync));
    }

    private string[] Touched()
    {
        lock (_lastSteps)
        {
            return [.. _lastSteps.Keys.Union(_leases.Keys)];
        }
    }

    private async Task RunAsync(Lease lease)
    {
        bool runs = false;
        try
        {
            runs = lease.IsHeld()
                && await runner.RunAsync(lease.Camera, new Ownership(lease.Epoch, lease.IsHeld, leaseStore.TrackIds.Next));
        }
        finally
        {
            if (!runs)
            {
                await StopAsync(lease.Camera);
            }
        }
    }

    private async Task StopAsync(string camera)
    {
        if (!_leases.TryGetValue(camera, out Lease? lease))
        {
            return;
        }

        if (lease.IsHeld())
        {
            ClusterLog.GivenUp(logger, camera);
        }
        else
        {
            Interlocked.Increment(ref _lost);
            ClusterLog.LeaseLost(logger, camera);
        }

        await runner.StopAsync(camera);
        _leases.TryRemove(camera, out _);

        // If this fails, the key expires.
        await leaseStore.ReleaseAsync(lease).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // The grain, a reload, a lapse and the shutdown can all want one camera at once.
    private async Task InTurnAsync(string camera, Func<Task> step)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task before;
        lock (_lastSteps)
        {
            before = _lastSteps.GetValueOrDefault(camera, Task.CompletedTask);
            _lastSteps[camera] = done.Task;
        }

        try
        {
            await before;
            await step();
        }
        finally
        {
            lock (_lastSteps)
            {
                if (_lastSteps[camera] == done.Task)
                {
                    _lastSteps.Remove(camera);
                }
            }

            done.SetResult();
        }
    }
}
