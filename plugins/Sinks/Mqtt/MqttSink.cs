using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>Publishes every event, however late. The topics that say how things stand only ever show the present.</summary>
internal sealed class MqttSink : IEventSink, IAsyncDisposable
{
    // An event is late if it waited out a backlog, or waited for the connection. Connecting itself takes a moment.
    private static readonly TimeSpan LongestBacklog = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestOutage = TimeSpan.FromSeconds(2);

    private readonly MqttOptions _options;
    private readonly Topics _topics;
    private readonly BrokerConnection _broker;
    private readonly StatePublisher _states;
    private IReadOnlyList<CameraOutline> _cameras = [];
    private DateTimeOffset _connectedAt;
    private bool _subscribingFailed;
    private Guid _lastPictured;

    public MqttSink(MqttOptions options, SinkContext context)
    {
        _options = options;
        _topics = new Topics(options.TopicPrefix, context);
        _broker = new BrokerConnection(options, context, _topics.Availability);
        _states = new StatePublisher(options, context.InCluster, _topics, _broker);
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
        if (!_broker.IsOpen)
        {
            await RefreshAsync(_cameras, cancellation);
        }

        string name = cameraEvent.Camera;
        bool isLate = IsLate(cameraEvent);
        await _states.FollowAsync(cameraEvent, isLate, cancellation);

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

        await _broker.PublishAsync(_topics.Events(name), cameraEvent.ToJson(), retain: false, cancellation);
    }

    public ValueTask DisposeAsync() => _broker.DisposeAsync();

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
        Action<string, string> hear = _states.Restart();

        // Some brokers hang up on a subscription that they do not allow, so the next connection goes without.
        if (!_subscribingFailed)
        {
            _subscribingFailed = true;
            await _broker.SubscribeAsync(_states.Filters, hear, cancellation);
        }

        _subscribingFailed = false;
    }
}
