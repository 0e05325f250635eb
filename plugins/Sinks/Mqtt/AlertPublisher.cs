using System.Collections.Concurrent;
using System.Diagnostics;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>Keeps the broker's retained topics in step with the alerts: whether each is armed, and its entities.</summary>
/// <remarks>
/// Every node of a cluster does this, and they learn of a change at different moments. So a node deletes a topic only
/// when it finds it on connecting or stops wanting it, and puts back what it still wants. The last to reload has the last word.
/// </remarks>
internal sealed class AlertPublisher(MqttOptions options, bool inCluster, IAlertSwitches switches, Topics topics)
{
    // Long enough for a node that is behind to learn of a change, before it overrules the node that made it.
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(5);

    private readonly HomeAssistantDiscovery _discovery = new(options.HomeAssistantPrefix, topics);
    private readonly ConcurrentDictionary<string, (HeardMessage Message, long At)> _heard = [];
    private readonly ConcurrentDictionary<string, bool> _onlineNodes = [];
    private readonly ConcurrentDictionary<string, bool> _found = [];
    private Dictionary<string, RetainedMessage> _wanted = [];
    private IReadOnlyDictionary<string, bool>? _armed;
    private string[] _nodes = [];

    public IEnumerable<string> Filters => inCluster ? [topics.AnyAlertState, topics.AnyNode] : [topics.AnyAlertState];

    public void Restart()
    {
        _heard.Clear();
        _onlineNodes.Clear();
    }

    /// <summary>Any thread may call it.</summary>
    /// <returns>False if the message is not about alerts or nodes.</returns>
    public bool Hear(HeardMessage message)
    {
        if (inCluster && topics.IsNode(message.Topic))
        {
            _ = message.Payload == Topics.Online
                ? _onlineNodes.TryAdd(message.Topic, true)
                : _onlineNodes.TryRemove(message.Topic, out _);
            return true;
        }

        if (!topics.IsAlertState(message.Topic) && !_discovery.IsAlertEntity(message.Topic))
        {
            return false;
        }

        _heard[message.Topic] = (message, Stopwatch.GetTimestamp());
        if (message.WasRetained)
        {
            _found[message.Topic] = true;
        }

        return true;
    }

    /// <summary>What the topics should hold now.</summary>
    /// <param name="retained">It is told of those that have to be sent again.</param>
    /// <param name="withdrawn">The topics to delete, which this brings up to date.</param>
    public IEnumerable<RetainedMessage> Review(RetainedTopics retained, HashSet<string> withdrawn)
    {
        string[] nodes = [.. _onlineNodes.Keys.Append(topics.Availability).Distinct().Order(StringComparer.Ordinal)];
        IReadOnlyDictionary<string, bool> armed = switches.Armed;
        if (!ReferenceEquals(armed, _armed) || !nodes.SequenceEqual(_nodes))
        {
            _armed = armed;
            _nodes = nodes;
            withdrawn.UnionWith(_wanted.Keys);
            _wanted = armed.SelectMany(alert => Describe(alert.Key, alert.Value)).ToDictionary(message => message.Topic);
        }

        withdrawn.UnionWith(_found.Keys.Where(topic => _found.TryRemove(topic, out _)));
        withdrawn.ExceptWith(_wanted.Keys);
        foreach (var entry in _heard)
        {
            var (topic, (heard, at)) = entry;
            if (Stopwatch.GetElapsedTime(at) > SettlingTime && _heard.TryRemove(entry) && IsWrong(heard))
            {
                retained.Forget(topic);
            }
        }

        return _wanted.Values;
    }

    // Nodes may word an entity differently, so only one that is gone is put back.
    private bool IsWrong(HeardMessage heard) => _wanted.TryGetValue(heard.Topic, out RetainedMessage wanted)
        && (topics.IsAlertState(heard.Topic) ? heard.Payload != wanted.Payload : heard.Payload.Length == 0);

    private IEnumerable<RetainedMessage> Describe(string alert, bool isArmed)
    {
        if (options.HasAlertSwitches)
        {
            yield return new(topics.AlertState(alert), isArmed ? Topics.On : Topics.Off, IsOptional: true);
        }

        if (options.HomeAssistant)
        {
            yield return _discovery.AlertEvent(alert, _nodes);
        }

        if (options.HomeAssistant && options.HasAlertSwitches)
        {
            yield return _discovery.AlertSwitch(alert, _nodes);
        }
    }
}
