using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;

namespace Pipeline.Storage.Delivery;

/// <summary>One dispatcher for each configured sink, and one for PostgreSQL.</summary>
internal sealed partial class SinkDispatchers(DeliveryContext context, CameraRoster cameras, PostgresDestination? postgres)
    : IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly SortedDictionary<string, (Configured<SinkFactory> Plugin, SinkDispatcher SinkDispatcher)> _sinks =
        new(StringComparer.Ordinal);
    private readonly SinkDispatcher? _postgres =
        postgres is null ? null : new(PostgresDestination.Id, postgres, context, Task.CompletedTask);
    private Task _retired = Task.CompletedTask;
    private bool _closed;

    public DeliveryStatus? Postgres => _postgres?.Status;

    public IReadOnlyList<DeliveryStatus> Sinks
    {
        get
        {
            lock (_gate)
            {
                return [.. _sinks.Values.Select(sink => sink.SinkDispatcher.Status)];
            }
        }
    }

    public void Apply(IReadOnlyDictionary<string, Configured<SinkFactory>> sinks, bool inCluster, SinkServices? services = null)
    {
        lock (_gate)
        {
            if (_closed)
            {
                return;
            }

            Retire([.. _sinks.Where(old => !old.Value.Plugin.Equals(sinks.GetValueOrDefault(old.Key))).Select(old => old.Key)]);
            foreach (var (id, plugin) in sinks.Where(sink => !_sinks.ContainsKey(sink.Key)))
            {
                var destination = new PluginDestination(id, plugin, inCluster, cameras, services, context);
                _sinks[id] = (plugin, new SinkDispatcher(id, destination, context, _retired));
            }

            IEnumerable<string> wanted = _postgres is null ? sinks.Keys : sinks.Keys.Append(PostgresDestination.Id);
            foreach (var (id, backlog) in context.Offsets.KeepOnly(wanted).Where(gone => gone.Backlog > 0))
            {
                LogRemoved(context.Logger, id, backlog);
            }
        }
    }

    /// <summary>Gives working destinations a moment to catch up. What is left is delivered after the next start.</summary>
    public async ValueTask DisposeAsync()
    {
        long started = Stopwatch.GetTimestamp();
        while (Sinks.Append(Postgres).Any(status => status is { Backlog: > 0, Problem: null })
            && Stopwatch.GetElapsedTime(started) < context.Timings.DrainTimeout)
        {
            await Task.Delay(10);
        }

        lock (_gate)
        {
            _closed = true;
            Retire([.. _sinks.Keys]);
        }

        // The driver can take seconds to cancel a command on a server that is silent.
        Task all = Task.WhenAll(_retired, _postgres?.DisposeAsync().AsTask() ?? Task.CompletedTask);
        await all.WaitAsync(context.Timings.DrainTimeout * 1.5).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    [LoggerMessage(LogLevel.Warning, "{Sink} is no longer in the config, so {Count} events will not be delivered to it.")]
    private static partial void LogRemoved(ILogger logger, string sink, long count);

    private void Retire(List<string> ids)
    {
        _retired = Task.WhenAll([_retired, .. ids.Select(id => _sinks[id].SinkDispatcher.DisposeAsync().AsTask())]);
        ids.ForEach(id => _sinks.Remove(id));
    }
}
