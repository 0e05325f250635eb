using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>Publishes every event, however late. The topics that say how things stand only ever show the present.</summary>
internal sealed partial class MqttSink : IEventSink, IAsyncDisposable
{
    // One can be the network's doing.
    private const int MostFailedSubscriptions = 2;

    // An event is late if it waited out a backlog, or waited for the connection. Connecting itself takes a moment.
    private static readonly TimeSpan LongestBacklog = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestOutage = TimeSpan.FromSeconds(2);

    private readonly MqttOptions _options;
    private readonly Topics _topics;
    private readonly BrokerConnection _broker;
    private readonly StatePublisher _states;
    private readonly AlertCommands? _commands;
    private readonly ILogger _logger;
    private IReadOnlyList<CameraOutline> _cameras = [];
    private DateTimeOffset _connectedAt;
    private int _failedSubscriptions;
    private Guid _lastPictured;

    public MqttSink(MqttOptions options, SinkContext context, ILogger logger)
    {
        _options = options;
        _topics = new Topics(options.TopicPrefix, context);
        _broker = new BrokerConnection(options, context, _topics.Availability);
        _states = new StatePublisher(options, context, _topics, _broker);
        _commands = options.HasAlertSwitches && context.Host is { } host ? new(host.Alerts, _topics, logger) : null;
        _logger = logger;
    }

    public async Task RefreshAsync(IReadOnlyList<CameraOutline> cameras, CancellationToken cancellation)
    {
        _cameras = cameras;
        if (!_broker.IsOpen)
        {
            await ConnectAsync(cancellation);
        }

        await _states.AnnounceAsync(cameras, cancellation);
    }

    /// <summary>The event goes last, so that whoever acts on it finds the picture and the states up to date.</summary>
    public async Task SendAsync(CameraEvent cameraEvent, ReadOnlyMemory<byte> snapshot, CancellationToken cancellation)
    {
        string name = cameraEvent.Camera;
        bool isLate = await FollowAsync(cameraEvent, cancellation);

        // Some brokers hang up on a picture that is too large, so an event's second try goes without it.
        if (_options.Snapshots && !snapshot.IsEmpty && _lastPictured != cameraEvent.Id)
        {
            _lastPictured = cameraEvent.Id;
            try
            {
                await _broker.PublishAsync(_topics.Snapshot(name), snapshot, retain: true, cancellation);
            }
            catch (EventRejectedException)
            {
                // Others only refuse it.
            }
        }

        // Home Assistant stamps a crossing with the time of its arrival, and would raise an alarm for an old one.
        if (cameraEvent is { Type: EventTypes.LineCrossed, Line: { } line } && !isLate)
        {
            string crossing = HomeAssistantDiscovery.Crossing(cameraEvent);
            await _broker.PublishAsync(_topics.Crossing(name, line), crossing, retain: false, cancellation);
        }

        if (cameraEvent is { Type: EventTypes.Alert, Alert: { } alert } && !isLate && _options.HomeAssistant)
        {
            string fired = HomeAssistantDiscovery.Fired(cameraEvent);
            try
            {
                await _broker.PublishAsync(_topics.AlertFired(alert), fired, retain: false, cancellation);
            }
            catch (IOException e) when (_broker.IsOpen)
            {
                // Access rules that were written for an earlier release must not hold up the events.
                LogRefused(_logger, e.Message);
            }
        }

        await _broker.PublishAsync(_topics.Events(name), cameraEvent.ToJson(), retain: false, cancellation);
    }

    public Task SkipAsync(CameraEvent cameraEvent, CancellationToken cancellation) => FollowAsync(cameraEvent, cancellation);

    public ValueTask DisposeAsync()
    {
        _commands?.Dispose();
        _states.Dispose();
        return _broker.DisposeAsync();
    }

    [LoggerMessage(LogLevel.Warning,
        "The MQTT broker hangs up on subscriptions, so alerts cannot be switched through it. Let this user read there.")]
    private static partial void LogNoCommands(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Home Assistant was not told of an alert. {Reason}")]
    private static partial void LogRefused(ILogger logger, string reason);

    /// <returns>Whether the event is late.</returns>
    private async Task<bool> FollowAsync(CameraEvent happened, CancellationToken cancellation)
    {
        if (!_broker.IsOpen)
        {
            await RefreshAsync(_cameras, cancellation);
        }

        bool isLate = IsLate(happened);
        await _states.FollowAsync(happened, isLate, cancellation);
        return isLate;
    }

    private bool IsLate(CameraEvent happened)
    {
        DateTimeOffset now = DateTimeOffset.UtcNow;

        // After the clock is set back, new events would seem to be from before the connection.
        _connectedAt = now < _connectedAt ? DateTimeOffset.MinValue : _connectedAt;
        return now - happened.Time > LongestBacklog || _connectedAt - happened.Time > LongestOutage;
    }

    private async Task ConnectAsync(CancellationToken cancellation)
    {
        await _broker.OpenAsync(cancellation);
        _connectedAt = DateTimeOffset.UtcNow;
        Action<HeardMessage> hearState = _states.Restart();

        // Some brokers hang up on a subscription that they do not allow, so the next connection goes without.
        if (_failedSubscriptions < MostFailedSubscriptions)
        {
            _failedSubscriptions++;
            IEnumerable<string> filters = _commands is null ? _states.Filters : _states.Filters.Append(_topics.AnyAlertCommand);
            await _broker.SubscribeAsync(filters, Hear, cancellation);
        }
        else if (_commands is not null)
        {
            LogNoCommands(_logger);
        }

        _failedSubscriptions = 0;

        void Hear(HeardMessage message)
        {
            if (_commands is not null && _topics.IsAlertCommand(message.Topic))
            {
                _commands.Hear(message);
            }
            else
            {
                hearState(message);
            }
        }
    }
}
