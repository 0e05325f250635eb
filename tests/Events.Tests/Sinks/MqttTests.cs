using System.Text.Json.Nodes;

namespace Events.Tests.Sinks;

public sealed class MqttTests : MqttTest
{
    [Theory]
    [InlineData("v5")]
    [InlineData("v311")]
    public async Task Every_stored_event_arrives_in_order_when_the_broker_is_stopped_and_started_mid_run(string protocol)
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker, "cfltrack/+/events");
        EventJournal journal = await OpenWithAsync(Mqtt(broker, $"protocol={protocol}"));
        using var enough = new CancellationTokenSource();
        Task<int> cameras = Task.Run(async () =>
        {
            int count = 0;
            for (; !enough.IsCancellationRequested; await Task.Delay(3))
            {
                journal.Publish(Numbered.Event(++count, count % 2 == 0 ? "gate" : "yard"), new FakePicture(() => [1, 2, 3]));
            }

            return count;
        });

        await Eventually.True(() => listener.Messages.Count > 20);
        broker.Stop();
        await Eventually.True(() => journal.Status.Sinks is [{ Backlog: > 30, Problem: not null }]);
        await broker.StartAsync();
        await Eventually.True(() => journal.Status.Sinks[0].Problem is null);
        await enough.CancelAsync();
        int published = await cameras;

        await Eventually.True(() => Heard(listener).Length + Heard(listener, "cfltrack/yard/events").Length == published);
        long[] stored = await HistoryAsync(journal);
        Assert.Equal(stored.Where(number => number % 2 == 0), Heard(listener));
        Assert.Equal(stored.Where(number => number % 2 == 1), Heard(listener, "cfltrack/yard/events"));
    }

    [Fact]
    public async Task States_and_the_snapshot_are_retained_and_availability_follows_the_worker()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        EventJournal journal = await OpenAsync();
        journal.ApplySinks(Named(Mqtt(broker)), [Gate]);
        journal.Publish(Numbered.Event(1) with { Type = EventTypes.CameraUp });
        journal.Publish(Numbered.Event(2) with { Type = EventTypes.ZoneEntered, Zone = "door", Occupancy = 2 },
            new FakePicture(() => "jpeg"u8.ToArray()));
        await Eventually.True(() => journal.Status.Sinks[0].Delivered == 2);

        using var late = await MqttListener.StartAsync(broker);

        Assert.Equal(
            ["cfltrack/gate/snapshot jpeg", "cfltrack/gate/status online", "cfltrack/gate/zones/door 2",
                "cfltrack/status online"],
            late.Messages.Select(message => $"{message.Topic} {late.Last(message.Topic)}").Order(StringComparer.Ordinal));
        await journal.DisposeAsync();
        await Eventually.True(() => late.Last("cfltrack/status") == "offline");

        // The next worker knows of nobody in the zone.
        journal = await OpenAsync();
        journal.ApplySinks(Named(Mqtt(broker)), [Gate]);
        journal.Publish(Numbered.Event(3) with { Type = EventTypes.CameraUp });
        await Eventually.True(() => late.Last("cfltrack/gate/zones/door") == "0");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_cameras_state_is_published_even_if_it_came_up_before_the_sink_knew_of_it(bool sinkWasThere)
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal journal = await OpenWithAsync(sinkWasThere ? [Mqtt(broker)] : []);
        journal.Publish(Numbered.Event(1) with { Type = EventTypes.CameraUp });
        await Eventually.True(() => journal.Status.Stored == 1 && journal.Status.Sinks.All(sink => sink.Delivered == 1));

        journal.ApplySinks(Named(Mqtt(broker)), [Gate]);

        await Eventually.True(() => listener.Last("cfltrack/gate/status") == "online");
        journal.Publish(Numbered.Event(2) with { Type = EventTypes.CameraDown });
        await Eventually.True(() => listener.Last("cfltrack/gate/status") == "offline");
    }

    [Fact]
    public async Task The_broker_says_offline_for_a_worker_that_loses_its_connection()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        var plugin = Mqtt(broker, "clientId=worker");
        IEventSink sink = plugin.Factory.Create(plugin.Options, new("sink", "abc"));
        await sink.RefreshAsync([], CancellationToken.None);

        // A second client with the same id makes the broker drop the first.
        ChildProcess.Run(
            "mosquitto_pub", "-h", "127.0.0.1", "-p", broker.PortText, "-i", "worker", "-t", "other", "-n").EnsureSuccess();

        await Eventually.True(() => listener.Texts("cfltrack/status") is ["online", "offline"]);
        await ((IAsyncDisposable)sink).DisposeAsync();
    }

    [Fact]
    public async Task An_idle_worker_restores_its_states_on_a_broker_that_forgot_them()
    {
        using var broker = await MosquittoServer.StartNewAsync("persistence false");
        EventJournal journal = await OpenAsync();
        journal.ApplySinks(Named(Mqtt(broker)), [Gate]);
        journal.Publish(Numbered.Event(1) with { Type = EventTypes.CameraUp });
        await Eventually.True(() => journal.Status.Sinks[0].Delivered == 1);

        broker.Stop("KILL");
        await broker.StartAsync();

        using var listener = await MqttListener.StartAsync(broker);
        await Eventually.True(
            () => listener.Last("cfltrack/status") == "online" && listener.Last("cfltrack/gate/status") == "online");
    }

    [Fact]
    public async Task Home_Assistant_gets_valid_entities_whose_topics_carry_data_whatever_things_are_called()
    {
        const string Camera = "<b>a/b</b> #1+é\n", Zone = "a b", Line = "{{ x }}";
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal journal = await OpenAsync();
        journal.ApplySinks(
            Named(Mqtt(broker, "homeAssistant=true", "topicPrefix=site/cams")), [new(Camera, [Zone, "a-b", "a_b"], [Line])]);
        journal.Publish(Numbered.Event(1, Camera) with { Type = EventTypes.CameraUp }, new FakePicture(() => [1]));
        await Eventually.True(() => journal.Status.Sinks[0].Delivered == 1);
        journal.Publish(Crossing(2, Line) with { Camera = Camera });
        await Eventually.True(
            () => listener.Messages.Count(message => message.Topic.EndsWith("/events", StringComparison.Ordinal)) == 2);

        var configs =
            listener.Messages.Where(message => message.Topic.StartsWith("homeassistant/", StringComparison.Ordinal)).ToList();
        List<JsonNode> entities = [.. configs.Select(config => JsonNode.Parse(config.Payload)!)];
        Assert.All(
            configs, config => Assert.Matches("^homeassistant/[a-z_]+/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]+/config$", config.Topic));
        Assert.Equal(9, entities.Select(entity => (string?)entity["unique_id"]).Distinct().Count());
        Assert.All(entities, entity =>
        {
            Assert.Equal(Camera, (string?)entity["device"]!["name"]);
            Assert.True(IsAvailable(listener, entity));
            Assert.NotNull(listener.Last((string)(entity["state_topic"] ?? entity["image_topic"])!));
        });
        string crossings = (string)entities.Single(entity => entity["event_types"] is not null)["state_topic"]!;
        Assert.Equal("forward", (string?)JsonNode.Parse(listener.Last(crossings)!)!["event_type"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_removed_zone_is_withdrawn_and_so_is_a_camera_unless_it_may_have_moved(bool inCluster)
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        var sinks = Named(Mqtt(broker, "homeAssistant=true"));
        EventJournal journal = await OpenAsync();
        journal.ApplySinks(sinks, [Gate, Gate with { Name = "yard" }], inCluster);
        string Availability() => listener.Messages.Select(message => message.Topic)
            .FirstOrDefault(topic => topic.StartsWith("cfltrack/status", StringComparison.Ordinal), "");
        await Eventually.True(() => Availability() != "");

        journal.ApplySinks(sinks, [Gate with { Zones = [] }], inCluster);

        await Eventually.True(() => listener.Last("homeassistant/sensor/cfltrack_gate/zone_door/config") == "");
        await StoreAsync(journal, 1, 1);
        await Eventually.True(() => Heard(listener) is [1]);
        Assert.Matches(inCluster ? "^cfltrack/status/[0-9a-f]{12}$" : "^cfltrack/status$", Availability());
        Assert.Equal(!inCluster, listener.Last("homeassistant/sensor/cfltrack_yard/zone_door/config") == "");
    }

    [Theory]
    [InlineData("v5", "max_packet_size 2000", false)]
    [InlineData("v5", "message_size_limit 2000\nmax_queued_messages 1000", false)]
    [InlineData("v5", "message_size_limit 2000\nmax_queued_messages 0", null)]
    [InlineData("v311", "max_packet_size 2000", true)]
    public async Task A_snapshot_too_large_for_the_broker_does_not_cost_the_event(string protocol, string limit, bool? hangsUp)
    {
        using var broker = await MosquittoServer.StartNewAsync(limit);
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal journal = await OpenWithAsync(Mqtt(broker, $"protocol={protocol}"));

        await StoreAsync(journal, 1, 2, 5000);

        await Eventually.True(() => Heard(listener) is [1, 2]);
        Assert.NotEqual(!hangsUp, journal.Status.Sinks[0].Failures > 0);
    }

    [Fact]
    public async Task Events_that_the_broker_may_not_take_wait_instead_of_being_lost()
    {
        using var broker =
            await MosquittoServer.StartNewAsync($"acl_file {Folder.Write("acl", "topic write cfltrack/status\n")}");
        EventJournal journal = await OpenWithAsync(Mqtt(broker));

        await StoreAsync(journal, 1, 2);

        await Eventually.True(() => journal.Status.Sinks is [{ Failures: > 4, Backlog: 2 }]);
        Assert.Contains($"{GateEvents} (NotAuthorized)", await ProblemAsync(journal), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Only_the_right_password_logs_in()
    {
        const string Password = "p@/#%: ü";
        ChildProcess.Run("mosquitto_passwd", "-c", "-b", Folder["passwords"], "me", Password).EnsureSuccess();
        using var broker = await MosquittoServer.StartNewAsync("allow_anonymous false", $"password_file {Folder["passwords"]}");
        EventJournal journal =
            await OpenWithAsync(Mqtt(broker, "username=me", "password=x"), Mqtt(broker, "username=me", $"password={Password}"));

        await StoreAsync(journal, 1, 1);

        await Eventually.True(() => journal.Status.Sinks[1].Delivered == 1);
        Assert.Contains("Check username and password", await ProblemAsync(journal), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("127.0.0.1", 1)]
    [InlineData("127.0.0.2", 0)]
    public async Task Tls_needs_a_trusted_certificate_for_the_brokers_address(string certifiedAddress, int delivered)
    {
        var server = TestCertificate.Create(Folder, "server", certifiedAddress);
        var client = TestCertificate.Create(Folder, "client");
        using var broker = await MosquittoServer.StartNewAsync(
            $"certfile {server.File}", $"keyfile {server.KeyFile}", $"cafile {client.File}", "require_certificate true");

        // As Windows editors save them.
        string authority = Folder["authority.pem"];
        File.WriteAllText(authority, File.ReadAllText(server.File).ReplaceLineEndings("\r\n"), System.Text.Encoding.Unicode);
        string[] tls = ["tls=true", $"certificateFile={client.File}", $"keyFile={client.KeyFile}"];
        EventJournal journal = await OpenWithAsync(
            Mqtt(broker, tls), Mqtt(broker, [.. tls, $"caFile={client.File}"]), Mqtt(broker, [.. tls, $"caFile={authority}"]));

        await StoreAsync(journal, 1, 1);

        await Eventually.True(() => journal.Status.Sinks.All(sink => sink.Delivered + sink.Failures > 0));
        Assert.Equal([0, 0, delivered], journal.Status.Sinks.Select(sink => sink.Delivered));
        Assert.Contains("certificate", await ProblemAsync(journal), StringComparison.Ordinal);
    }
}
