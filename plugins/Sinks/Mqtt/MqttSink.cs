using System.Globalization;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>Publishes each event, and keeps retained topics that say how things stand.</summary>
internal sealed class MqttSink : IEventSink, IAsyncDisposable
{
    private readonly MqttOptions _options;
    private readonly bool _inCluster;
    private readonly Topics _topics;
    private readonly BrokerConnection _broker;
    private readonly Dictionary<(string Camera, string Zone), int> _occupancy = [];
    private readonly HashSet<string> _seenEmpty = [];
    private readonly Dictionary<string, string> _sentOnThisConnection = [];
    private Dictionary<string, string> _cameraOfTopic = [];
    private IReadOnlyList<CameraOutline> _cameras = [];
    private bool _isAnnounced;
    private Guid _lastPictured;

    public MqttSink(MqttOptions options, SinkContext context)
    {
        _options = options;
        _inCluster = context.InCluster;
        _topics = new Topics(options.TopicPrefix, context);
        _broker = new BrokerConnection(options, context, _topics.Availability);
    }

    public async Task RefreshAsync(IReadOnlyList<CameraOutline> cameras, CancellationToken cancellation)
    {
        _isAnnounced &= ReferenceEquals(cameras, _cameras);
        _cameras = cameras;
        if (!_broker.IsOpen)
        {
            // A broker that restarted may have lost its retained messages.
            _sentOnThisConnection.Clear();
            _isAnnounced = false;
            await _broker.OpenAsync(cancellation);
        }

        if (!_isAnnounced)
        {
            await AnnounceAsync(cancellation);
            _isAnnounced = true;
        }
    }

    /// <summary>The event goes last, so that whoever acts on it finds the picture and the states up to date.</summary>
    public async Task SendAsync(CameraEvent cameraEvent, ReadOnlyMemory<byte> snapshot, CancellationToken cancellation)
    {
        await RefreshAsync(_cameras, cancellation);
        string name = cameraEvent.Camera;
        Count(cameraEvent);

        // Late events of a camera that is no longer here must not bring back its states.
        if (_cameras.FirstOrDefault(candidate => candidate.Name == name) is { } camera)
        {
            await RetainAsync(States(camera), cancellation);
        }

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

        if (cameraEvent.Line is { } line)
        {
            string crossing = HomeAssistantDiscovery.Crossing(cameraEvent);
            await _broker.PublishAsync(_topics.Crossing(name, line), crossing, retain: false, cancellation);
        }

        await _broker.PublishAsync(_topics.Events(name), cameraEvent.ToJson(), retain: false, cancellation);
    }

    public ValueTask DisposeAsync() => _broker.DisposeAsync();

    private void Count(CameraEvent happened)
    {
        if (happened is { Zone: { } zone, Occupancy: { } count })
        {
            _occupancy[(happened.Camera, zone)] = count;
        }
        else if (happened.Type is EventTypes.CameraUp or EventTypes.CameraDown)
        {
            // Its zones are empty now, even if a worker was killed before it sent the exits.
            _seenEmpty.Add(happened.Camera);
            _occupancy.Keys.Where(key => key.Camera == happened.Camera).ToList().ForEach(key => _occupancy.Remove(key));
        }
    }

    /// <summary>Withdraws what is gone, and publishes what the broker has not heard yet.</summary>
    private async Task AnnounceAsync(CancellationToken cancellation)
    {
        Dictionary<string, string> cameraOfTopic = [];
        foreach (CameraOutline camera in _cameras)
        {
            (string Topic, string? Payload)[] messages =
                [.. Entities(camera), .. States(camera), (_topics.Snapshot(camera.Name), null)];
            Array.ForEach(messages, message => cameraOfTopic[message.Topic] = camera.Name);
            await RetainAsync(messages, cancellation);
        }

        foreach (var (topic, camera) in _cameraOfTopic.Where(old => !cameraOfTopic.ContainsKey(old.Key)))
        {
            _sentOnThisConnection.Remove(topic);

            // In a cluster, a camera that has left this node is another's to announce.
            if (!_inCluster || cameraOfTopic.ContainsValue(camera))
            {
                await _broker.PublishAsync(topic, "", retain: true, cancellation);
            }
        }

        _cameraOfTopic = cameraOfTopic;
        await RetainAsync([(_topics.Availability, Topics.Online)], cancellation);
    }

    private async Task RetainAsync(IEnumerable<(string Topic, string? Payload)> messages, CancellationToken cancellation)
    {
        foreach (var (topic, payload) in messages)
        {
            if (payload is not null && payload != _sentOnThisConnection.GetValueOrDefault(topic))
            {
                await _broker.PublishAsync(topic, payload, retain: true, cancellation);
                _sentOnThisConnection[topic] = payload;
            }
        }
    }

    /// <summary>A payload is null while its state is unknown.</summary>
    private IEnumerable<(string Topic, string? Payload)> States(CameraOutline camera)
    {
        yield return (_topics.Status(camera.Name), camera.IsUp is { } up ? (up ? Topics.Online : Topics.Offline) : null);
        foreach (string zone in camera.Zones)
        {
            bool known = _occupancy.TryGetValue((camera.Name, zone), out int count) || _seenEmpty.Contains(camera.Name);
            yield return (_topics.Occupancy(camera.Name, zone), known ? count.ToString(CultureInfo.InvariantCulture) : null);
        }
    }

    private IEnumerable<(string Topic, string Payload)> Entities(CameraOutline camera)
    {
        var discovery = new HomeAssistantDiscovery(_options.HomeAssistantPrefix, _topics);
        return !_options.HomeAssistant ? []
            : _options.Snapshots ? discovery.Describe(camera).Append(discovery.DescribeSnapshot(camera))
            : discovery.Describe(camera);
    }
}
