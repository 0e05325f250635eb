using System.Text.Json.Nodes;
using Pipeline.Storage.Alerts;
using Pipeline.Storage.Delivery;

namespace Events.Tests.Sinks;

/// <summary>A real broker, and sinks that can ask their worker for alerts and counts.</summary>
public abstract class MqttHostTest : MqttTest, IAsyncLifetime
{
    private readonly Lazy<AlertSwitches> _switches;

    protected MqttHostTest() =>
        _switches = new(() => new AlertSwitches(Folder.Root, () => AlertNames, shared: null, Log, TimeProvider.System));

    internal MosquittoServer Broker => field ??= new(BrokerSettings);

    internal MqttListener Listener { get; private set; } = null!;

    internal string[] AlertNames { get; set; } = ["night"];

    internal AlertSwitches Switches => _switches.Value;

    internal Func<Task<DailyCounts>> CountToday { get; set; } = () => throw new IOException("The database is away.");

    /// <summary>More lines for mosquitto.conf.</summary>
    internal virtual string[] BrokerSettings => [];

    public async ValueTask InitializeAsync()
    {
        await Broker.StartAsync();
        Listener = await MqttListener.StartAsync(Broker);
    }

    async ValueTask IAsyncDisposable.DisposeAsync()
    {
        await DisposeAsync();
        Listener.Dispose();
        Broker.Dispose();
        GC.SuppressFinalize(this);
    }

    internal async Task<EventJournal> StartAsync(params string[] options)
    {
        EventJournal journal = await OpenAsync();
        Apply(journal, inCluster: false, options);
        return journal;
    }

    internal void Apply(EventJournal journal, bool inCluster, params string[] options) => journal.ApplySinks(
        Named(Mqtt(Broker, ["homeAssistant=true", .. options])), [Gate, Gate with { Name = "yard" }], inCluster,
        new SinkServices(() => TimeZoneInfo.Utc, Switches, _ => CountToday()));

    internal void Send(string topic, string payload, params string[] flags) => Send(Broker, topic, payload, flags);

    internal async Task<JsonNode> EntityAsync(string name)
    {
        JsonNode? entity = null;
        await Eventually.True(() => (entity = Entities(Listener).FirstOrDefault(e => (string?)e["name"] == name)) is not null);
        return entity!;
    }
}
