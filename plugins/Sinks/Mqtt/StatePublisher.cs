using System.Diagnostics;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>Keeps the broker's retained topics in step with the cameras: states, discovery, and what is left over.</summary>
internal sealed class StatePublisher(MqttOptions options, SinkContext context, Topics topics, BrokerConnection broker)
    : IDisposable
{
    // Some brokers hang up on a user who may not delete a topic. A failed clean-up must not stop delivery.
    private const int MostHangUps = 2;

    // However much there is to announce, and however far away the broker is, events get their turn.
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ReviewInterval = TimeSpan.FromSeconds(0.5);

    private readonly HomeAssistantDiscovery _discovery = new(options.HomeAssistantPrefix, topics);
    private readonly CountTopics? _counts = options.HomeAssistant && context.Host is { } host ? new(host, topics) : null;
    private readonly AlertPublisher? _alerts =
        context.Host is { Alerts: var switches } ? new(options, context.InCluster, switches, topics) : null;
    private readonly HashSet<string> _wanted = [];
    private readonly HashSet<string> _withdrawn = [];
    private readonly HashSet<string> _abandonedStatuses = [];
    private readonly HashSet<string> _owned = [];
    private RetainedTopics _retained = new(broker);
    private IReadOnlyList<CameraOutline> _outlines = [];
    private Dictionary<string, CameraTopics> _cameras = [];
    private Dictionary<string, string> _filteredByOwner = [];
    private long _reviewedAt;
    private int _hangUps;

    /// <summary>The topics on which an earlier run, other options or another node can have left something.</summary>
    public IEnumerable<string> Filters =>
    [
        _discovery.Filter, topics.AnyStatus, topics.AnyOccupancy, topics.AnyEntriesToday, topics.AnyCrossingsToday,
        .. options.Snapshots ? Array.Empty<string>() : [topics.AnySnapshot], .. _alerts?.Filters ?? [],
    ];

    /// <summary>Starts afresh on a new connection, as a broker that restarted may have lost its retained messages.</summary>
    /// <returns>What takes the messages for <see cref="Filters"/>.</returns>
    public Action<HeardMessage> Restart()
    {
        RetainedTopics retained = _retained = new(broker);
        _cameras.Values.ToList().ForEach(camera => camera.SkipToPresent());
        _alerts?.Restart();
        return message =>
        {
            if (_alerts?.Hear(message) != true && !_discovery.IsForeign(message.Topic))
            {
                retained.Hear(message.Topic, message.Payload);
            }
        };
    }

    public async Task AnnounceAsync(IReadOnlyList<CameraOutline> outlines, CancellationToken cancellation)
    {
        bool hasChanged = !ReferenceEquals(outlines, _outlines);
        if (hasChanged)
        {
            Adopt(outlines);
        }

        RetainedMessage[] departures = [];
        if (hasChanged || Stopwatch.GetElapsedTime(_reviewedAt) > ReviewInterval)
        {
            _reviewedAt = Stopwatch.GetTimestamp();
            _cameras.Values.ToList().ForEach(camera => camera.SkipIfLagging());
            departures = context.InCluster ? SettleStatuses() : [];
            FindLeftovers();
        }

        // The worker says that it is online only after it has replaced the states of its last run.
        IEnumerable<RetainedMessage> messages = departures
            .Concat(_cameras.Values.SelectMany(camera => camera.States))
            .Concat(_alerts?.Review(_retained, _withdrawn) ?? [])
            .Concat(_counts?.Messages(_cameras.Values.SelectMany(camera => camera.Today)) ?? [])
            .Append(new(topics.Availability, Topics.Online))
            .Concat(_cameras.Values.SelectMany(camera => camera.Entities));
        bool isDone = await _retained.SendAsync(messages, Turn, cancellation);
        _abandonedStatuses.ExceptWith(departures.Where(_retained.WasSent).Select(departure => departure.Topic));
        if (isDone && _withdrawn.Count > 0 && _hangUps < MostHangUps)
        {
            await WithdrawAsync(cancellation);
        }
    }

    /// <summary>Brings the topics of an event's camera up to date. One that is no longer here has none.</summary>
    public async Task FollowAsync(CameraEvent happened, bool isLate, CancellationToken cancellation)
    {
        if (_cameras.TryGetValue(happened.Camera, out CameraTopics? camera))
        {
            camera.Follow(happened, isLate);
            _counts?.Follow(happened);
            await _retained.SendAsync(camera.States.Concat(camera.Entities), Turn, cancellation);
        }
    }

    public void Dispose() => _counts?.Dispose();

    private async Task WithdrawAsync(CancellationToken cancellation)
    {
        try
        {
            if (await _retained.SendAsync(_withdrawn.Select(topic => new RetainedMessage(topic, "")), Turn, cancellation))
            {
                _withdrawn.ToList().ForEach(_retained.Forget);
                _withdrawn.Clear();
                _hangUps = 0;
            }
        }
        catch (IOException)
        {
            _hangUps++;
            throw;
        }
    }

    private void Adopt(IReadOnlyList<CameraOutline> outlines)
    {
        Dictionary<string, CameraTopics> before = _cameras;
        _outlines = outlines;
        _cameras = outlines.ToDictionary(outline => outline.Name, outline =>
            before.GetValueOrDefault(outline.Name) is { } known && ReferenceEquals(known.Outline, outline)
                ? known
                : Describe(outline));
        _filteredByOwner = (context.Host?.FilteredCameras ?? [])
            .SelectMany(OwnersOf, (camera, owner) => (owner, camera)).ToDictionary();
        if (_cameras.Keys.Except(before.Keys).Any())
        {
            _counts?.Discard();
        }

        before.Values.Except(_cameras.Values).ToList().ForEach(Release);
        foreach (CameraTopics camera in _cameras.Values.Except(before.Values))
        {
            _wanted.UnionWith(camera.All);
            _withdrawn.ExceptWith(camera.All);
            _owned.UnionWith(OwnersOf(camera.Outline.Name));
            _abandonedStatuses.Remove(camera.StatusTopic);
        }
    }

    private CameraTopics Describe(CameraOutline outline)
    {
        bool withCounts = _counts is not null;
        return new(outline, topics, options.HomeAssistant ? _discovery.Describe(outline, options.Snapshots, withCounts) : [],
            withCounts);
    }

    private void Release(CameraTopics camera)
    {
        _wanted.ExceptWith(camera.All);
        _owned.ExceptWith(OwnersOf(camera.Outline.Name));
        if (_cameras.ContainsKey(camera.Outline.Name))
        {
            _withdrawn.UnionWith(camera.All);
        }
        else if (context.InCluster)
        {
            // It is another node's to announce, if any takes it.
            camera.All.ToList().ForEach(_retained.Forget);
            _abandonedStatuses.Add(camera.StatusTopic);
        }
        else
        {
            _withdrawn.UnionWith(camera.All.Append(topics.Snapshot(camera.Outline.Name)));
        }
    }

    private string[] OwnersOf(string camera) => [topics.Camera(camera), _discovery.Device(camera)];

    // Only under cameras that run here: other workers may use the same prefixes.
    private void FindLeftovers()
    {
        foreach (string topic in _retained.Heard.Select(heard => heard.Topic))
        {
            string owner = _discovery.DeviceOf(topic) ?? topics.CameraOf(topic);
            string? filtered = _filteredByOwner.GetValueOrDefault(owner);
            if (!_wanted.Contains(topic) && (filtered is not null || _owned.Contains(owner)))
            {
                _retained.Dismiss(topic);
                _retained.Forget(topic);

                // Nobody listens for pictures while they are on, as each would come back.
                _withdrawn.UnionWith(filtered is null ? [topic] : [topic, topics.Snapshot(filtered)]);
            }
        }
    }

    /// <summary>
    /// A node says offline for a camera that it has lost. That can arrive after the next owner's online, so each owner
    /// listens and puts its status back. Nodes that may not listen hear no online to overrule, and so say nothing.
    /// </summary>
    private RetainedMessage[] SettleStatuses()
    {
        List<RetainedMessage> departures = [];
        foreach (RetainedMessage heard in _retained.Heard)
        {
            if (_discovery.StatusAnnouncedHere(heard) is { } status)
            {
                // If the camera does not run here, it did until this node was killed.
                _retained.Dismiss(heard.Topic);
                _abandonedStatuses.UnionWith(_wanted.Contains(status) ? [] : [status]);
            }
            else if (_abandonedStatuses.Contains(heard.Topic))
            {
                _retained.Forget(heard.Topic);
                if (heard.Payload == Topics.Online)
                {
                    departures.Add(heard with { Payload = Topics.Offline });
                }
                else
                {
                    _abandonedStatuses.Remove(heard.Topic);
                }
            }
            else if (topics.IsStatus(heard.Topic) && !_retained.WasSent(heard))
            {
                _retained.Forget(heard.Topic);
            }
        }

        return [.. departures];
    }
}
