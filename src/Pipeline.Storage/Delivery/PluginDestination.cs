using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Storage.Databases;

namespace Pipeline.Storage.Delivery;

/// <summary>A sink plugin behind a guard: whatever it throws, and however it hangs, only its own delivery waits.</summary>
internal sealed class PluginDestination(
    string id, Configured<SinkFactory> plugin, bool inCluster, CameraRoster roster, SinkServices? services,
    DeliveryContext context)
    : IDestination
{
    // A call that never returns may hold a thread for good, so a sink is only replaced while few are stuck.
    private const int MaxStuckCalls = 4;

    private readonly List<Task> _stuck = [];
    private readonly DerivedValue<IReadOnlyList<CameraOutline>> _cameras =
        new(() => roster.Current, all => [.. all.Where(camera => plugin.Filter.AllowsCamera(camera.Name))]);
    private Task<IEventSink>? _sink;
    private IReadOnlyList<CameraOutline>? _told;

    public Task RefreshAsync(CancellationToken cancellation)
    {
        IReadOnlyList<CameraOutline> current = _told = _cameras.Current;
        return CallAsync((sink, token) => sink.RefreshAsync(current, token), cancellation);
    }

    public async Task<Progress> SendAsync(ArraySegment<StoredEvent> events, CancellationToken cancellation)
    {
        // A camera that goes down must not wait for the end of a long run of events.
        if (!ReferenceEquals(_told, _cameras.Current))
        {
            await RefreshAsync(cancellation);
        }

        StoredEvent first = events[0];
        if (!plugin.Filter.AllowsCamera(first.Event.Camera))
        {
            return new(Filtered: 1);
        }

        bool isAccepted = false;
        await CallAsync(
            (sink, token) =>
            {
                isAccepted = plugin.Filter.Matches(first.Event) && sink.Accepts(first.Event);
                return isAccepted ? sink.SendAsync(first.Event, first.Snapshot, token) : sink.SkipAsync(first.Event, token);
            },
            cancellation);
        return isAccepted ? new(Delivered: 1) : new(Filtered: 1);
    }

    public async ValueTask DisposeAsync()
    {
        if (_sink is not { } sink)
        {
            return;
        }

        _sink = null;
        Task closing = Task.Run(async () =>
        {
            if (await sink is IAsyncDisposable disposable)
            {
                await disposable.DisposeAsync();
            }
            else
            {
                (await sink as IDisposable)?.Dispose();
            }
        });
        _stuck.Add(closing);
        await closing.WaitAsync(context.Timings.DrainTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task CallAsync(Func<IEventSink, CancellationToken, Task> call, CancellationToken stop)
    {
        _stuck.RemoveAll(task => task.IsCompleted);
        if (_stuck.Count >= MaxStuckCalls)
        {
            throw new TimeoutException(
                $"The {plugin.Name} plugin hangs, and is not replaced again until one of its calls returns.");
        }

        if (_sink is null or { IsFaulted: true })
        {
            var identity = new SinkContext(id, context.Offsets.WorkerId!, inCluster)
            {
                Host = services is null ? null : new SinkHost(services, plugin.Filter, roster),
            };
            _sink = Task.Run(() => plugin.Factory.Create(plugin.Options, identity), CancellationToken.None);
        }

        // Not linked to the stop token: a plugin's cancellation callback could hang whoever cancels it.
        var giveUp = new CancellationTokenSource();
        Task<IEventSink> sink = _sink;
        Task work = Task.Run(async () => await call(await sink, giveUp.Token), CancellationToken.None);
        await work.WaitAsync(context.Timings.SinkCall, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!work.IsCompleted)
        {
            _ = giveUp.CancelAsync();
            _stuck.Add(work);
            await DisposeAsync();
            throw new TimeoutException(
                $"The {plugin.Name} plugin did not answer in {context.Timings.SinkCall.TotalSeconds:0.#} s.");
        }

        giveUp.Dispose();
        try
        {
            await work;
        }
        catch (Exception e)
        {
            string message = WithoutSecrets(e.Message);
            throw e switch
            {
                EventRejectedException => new EventRejectedException(message),
                SinkBusyException busy => new SinkBusyException(message, busy.RetryAfter),
                _ => new IOException(message),
            };
        }
    }

    private string WithoutSecrets(string message) => OptionInfo.Of(plugin.Factory.OptionsType)
        .Where(option => option.IsSecret)
        .Select(option => option.Property.GetValue(plugin.Options)?.ToString())
        .Aggregate(message, (text, secret) =>
            string.IsNullOrEmpty(secret) ? text : text.Replace(secret, "***", StringComparison.Ordinal));
}
