using Pipeline.Engine.Cameras;
using Pipeline.Host.Configuration;
using Pipeline.Host.Metrics;
using Pipeline.Storage;

namespace Pipeline.Host.Worker;

/// <summary>
/// Starts the cameras once the server listens, follows the config file, and stops the cameras first at shutdown.
/// </summary>
internal sealed partial class Supervisor(
    ConfigLoader loader,
    CurrentSettings settings,
    ICameraPlacement placement,
    EventJournal journal,
    WorkerMetrics metrics,
    TimeProvider time,
    ILogger<Supervisor> logger) : IHostedLifecycleService, IDisposable
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly SemaphoreSlim _placing = new(1);

    public async Task StartedAsync(CancellationToken cancellationToken)
    {
        LogWarnings(except: []);
        await PlaceAsync();
        _ = Task.Run(() => WatchAsync(_stopping.Token), CancellationToken.None);
    }

    // The watcher is not waited for: it may be opening a model on a slow disk, and it places nothing once stopped.
    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        await _stopping.CancelAsync();
        await _placing.WaitAsync(cancellationToken);
        await placement.DrainAsync(cancellationToken);
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => _stopping.Dispose();

    private async Task WatchAsync(CancellationToken stopping)
    {
        var watcher = new ConfigWatcher(loader, settings.Started);
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(ConfigWatcher.PollInterval, time, stopping);
                var (next, refusal) = watcher.Poll();
                if (refusal is not null)
                {
                    settings.ConfigProblem = refusal;
                    metrics.CountReload(isApplied: false);
                    LogRefused(logger, refusal);
                }
                else if (next is not null)
                {
                    await ApplyAsync(next);
                }
            }
            catch (Exception e)
            {
                if (!stopping.IsCancellationRequested)
                {
                    LogFailed(logger, e);
                }
            }
        }
    }

    private async Task ApplyAsync(WorkerSettings next)
    {
        WorkerSettings before = settings.Value;
        IReadOnlyList<string> warned = settings.ConfigWarnings;
        settings.Value = next;
        LogWarnings(except: warned);
        settings.ConfigProblem = null;
        journal.ApplyLimits(next.Section.Store);
        await PlaceAsync();
        metrics.CountReload(isApplied: true);

        int added = next.Cameras.Keys.Except(before.Cameras.Keys).Count();
        int removed = before.Cameras.Keys.Except(next.Cameras.Keys).Count();
        int changed = next.Cameras.Count(
            camera => before.Cameras.TryGetValue(camera.Key, out var old) && old.Fingerprint != camera.Value.Fingerprint);
        LogApplied(logger, added, changed, removed);
        foreach (string key in next.KeysThatNeedRestart(settings.Started))
        {
            LogNeedsRestart(logger, key);
        }
    }

    private void LogWarnings(IEnumerable<string> except)
    {
        foreach (string warning in settings.ConfigWarnings.Except(except))
        {
            LogWarning(logger, warning);
        }
    }

    private async Task PlaceAsync()
    {
        await _placing.WaitAsync(_stopping.Token);
        try
        {
            await placement.ApplyAsync(_stopping.Token);
        }
        finally
        {
            _placing.Release();
        }
    }

    [LoggerMessage(
        LogLevel.Information, "The config was applied. Cameras added: {Added}, changed: {Changed}, removed: {Removed}.")]
    private static partial void LogApplied(ILogger logger, int added, int changed, int removed);

    [LoggerMessage(LogLevel.Error, "The config was refused, and the settings in use stay. {Reason}")]
    private static partial void LogRefused(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "The change to {Key} takes effect when the worker is restarted.")]
    private static partial void LogNeedsRestart(ILogger logger, string key);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);

    [LoggerMessage(LogLevel.Error, "The config could not be applied.")]
    private static partial void LogFailed(ILogger logger, Exception exception);
}
