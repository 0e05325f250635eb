using System.Text.Json.Nodes;
using Pipeline.Engine.Plugins;

namespace Events.Tests.Sinks;

/// <summary>What the retained topics and Home Assistant's entities show when things go wrong.</summary>
public sealed class MqttStateTests : MqttTest
{
    private const string Door = "cfltrack/gate/zones/door";
    private const string Entry = "cfltrack/gate/lines/entry";
    private const string Status = "cfltrack/gate/status";
    private const string DoorEntity = "homeassistant/binary_sensor/cfltrack_gate/zone_door/config";

    [Theory]
    [InlineData("v5", 20, true)]
    [InlineData("v311", 20, true)]
    [InlineData("v5", 1, false)]
    public async Task Events_get_through_while_520_entities_go_to_a_distant_broker(string protocol, int quota, bool finishes)
    {
        using var broker = await MosquittoServer.StartNewAsync($"max_inflight_messages {quota}");
        using var listener = await MqttListener.StartAsync(broker);
        using var link = new DistantLink(broker.Port, TimeSpan.FromMilliseconds(60));
        EventJournal journal = await OpenAsync();
        CameraOutline[] cameras =
            [.. Enumerable.Range(0, 40).Select(i => new CameraOutline($"camera{i}", ["a", "b", "c", "d"], ["e", "f", "g"]))];
        journal.ApplySinks(Named(Mqtt(link.Port, "homeAssistant=true", $"protocol={protocol}")), cameras);
        int Entities() => listener.Messages.Count(message => message.Topic.EndsWith("/config", StringComparison.Ordinal));

        await StoreAsync(journal, 1, 1);

        await Eventually.True(() => Heard(listener) is [1] && (!finishes || Entities() == 520));
        Assert.Equal((0, finishes), (journal.Status.Sinks[0].Failures, Entities() == 520));
    }

    [Fact]
    public async Task After_an_outage_every_event_arrives_but_zones_and_lines_show_only_the_present()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal journal = await OpenWithGateAsync(Named(Mqtt(broker)));
        await Eventually.True(() => Heard(listener) is [1]);
        broker.Stop();
        await ProblemAsync(journal);

        CameraEvent[] missed = [InDoor(2, 1), Crossing(3), InDoor(4, 0), InDoor(5, 1), InDoor(6, 2)];
        Array.ForEach(missed, happened => journal.Publish(happened with { Time = happened.Time.AddSeconds(-5) }));
        await broker.StartAsync();
        await Eventually.True(() => Heard(listener).Length == 6);
        CameraEvent live = Crossing(7);
        journal.Publish(live);

        await Eventually.True(() => Heard(listener).Length == 7);
        Assert.Equal(["0", "2"], listener.Texts(Door).Distinct());
        JsonNode crossing = JsonNode.Parse(Assert.Single(listener.Texts(Entry)))!;
        Assert.Equal((7, live.Time), ((int)crossing["trackId"]!, (DateTimeOffset)crossing["time"]!));
    }

    [Fact]
    public async Task A_visit_that_is_over_before_it_is_delivered_still_shows_unless_it_is_old()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal journal = await OpenWithGateAsync(Named(Mqtt(broker)));
        await Eventually.True(() => Heard(listener) is [1]);

        journal.Publish(InDoor(2, 1));
        journal.Publish(InDoor(3, 0));
        await Eventually.True(() => Heard(listener).Length == 3);
        CameraEvent old = InDoor(4, 3) with { Time = DateTimeOffset.UtcNow.AddMinutes(-1) };
        IEventSink sink = Mqtt(broker).Factory.Create(Mqtt(broker).Options, new("other", "worker"));
        await using var owned = (IAsyncDisposable)sink;
        await sink.RefreshAsync(journal.Cameras.Current, CancellationToken.None);
        await sink.SendAsync(old, default, CancellationToken.None);

        await Eventually.True(() => Heard(listener).Length == 4);
        Assert.Equal(["0", "1", "0", "0"], listener.Texts(Door));
    }

    [Fact]
    public async Task A_dead_cameras_zones_and_lines_are_unavailable_but_its_status_sensor_says_so()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal journal = await OpenWithGateAsync(Named(Mqtt(broker, "homeAssistant=true")));
        journal.Publish(InDoor(2, 1));
        await Eventually.True(() => Heard(listener).Length == 2);
        Assert.Equal(["Last event", "Status", "door count", "door occupancy", "entry crossed"], Available(listener));

        journal.Publish(InDoor(3, 0));
        journal.Publish(Now(4, EventTypes.CameraDown));

        await Eventually.True(() => Heard(listener).Length == 4);
        Assert.Equal(["Last event", "Status"], Available(listener));
        journal.Publish(Now(5, EventTypes.CameraUp));
        await Eventually.True(() => Available(listener).Length == 5);
    }

    [Fact]
    public async Task A_camera_whose_lease_lapses_is_offline_until_its_next_owner_has_it()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        var sinks = Named(Mqtt(broker, "homeAssistant=true"));
        EventJournal first = await OpenWithGateAsync(sinks, inCluster: true);
        first.Publish(InDoor(2, 1));
        await Eventually.True(() => Heard(listener).Length == 2);

        first.Cameras.Remove("gate");

        await Eventually.True(() => listener.Last(Status) == "offline");
        Assert.DoesNotContain("door occupancy", Available(listener));
        await OpenWithGateAsync(sinks, inCluster: true, "second");
        await Eventually.True(() => listener.Last(Door) == "0" && Available(listener).Contains("door occupancy"));
    }

    [Fact]
    public async Task A_node_that_notices_its_loss_late_does_not_leave_the_new_owners_camera_offline()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal first = await OpenWithGateAsync(Named(Mqtt(broker)), inCluster: true);
        await OpenWithGateAsync(Named(Mqtt(broker)), inCluster: true, "second");
        await Eventually.True(() => Heard(listener).Length == 2);
        int before = listener.Texts(Status).Count;

        first.Cameras.Remove("gate");

        await Eventually.True(() => listener.Texts(Status).Skip(before).ToList() is [.., "offline", "online"]);
    }

    [Fact]
    public async Task A_node_that_returns_without_its_cameras_does_not_vouch_for_them()
    {
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        var sinks = Named(Mqtt(broker, "homeAssistant=true"));
        EventJournal journal = await OpenWithGateAsync(sinks, inCluster: true);
        await Eventually.True(() => Heard(listener) is [1]);
        await journal.DisposeAsync();
        Assert.Equal("online", listener.Last(Status));

        (await OpenAsync()).ApplySinks(sinks, [], inCluster: true);

        await Eventually.True(() => listener.Last(Status) == "offline");
    }

    [Theory]
    [InlineData("v5", "snapshots=false", 4, false)]
    [InlineData("v311", "homeAssistant=false", 0, true)]
    public async Task What_is_turned_off_is_withdrawn_and_nothing_of_anyone_elses(
        string protocol, string change, int entities, bool restarts)
    {
        string[] foreign =
        [
            "cfltrack/yard/snapshot", "homeassistant/image/cfltrack_yard/snapshot/config",
            "homeassistant/light/hall/status/config", "homeassistant/sensor/cfltrack_gate/mine/config",
        ];
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker);
        foreach (string topic in foreign.Append("cfltrack/gate/zones/removed"))
        {
            Send(broker, topic, "{}", "-r");
        }

        EventJournal journal = await OpenWithGateAsync(Named(Mqtt(broker, "homeAssistant=true")));
        journal.Publish(InDoor(2, 1), new FakePicture(() => [1]));
        await Eventually.True(() => Heard(listener).Length == 2);
        if (restarts)
        {
            await journal.DisposeAsync();
            journal = await OpenAsync();
        }

        string[] options = restarts ? [change] : [change, "homeAssistant=true"];
        journal.ApplySinks(Named(Mqtt(broker, [$"protocol={protocol}", .. options])), [Gate]);

        await Eventually.True(() => Entities(listener).Count() == entities && listener.Last("cfltrack/gate/zones/removed") == ""
            && listener.Last("cfltrack/gate/snapshot") == (restarts ? "\u0001" : ""));
        Assert.All(foreign, topic => Assert.Equal("{}", listener.Last(topic)));
    }

    // Without a queue limit, mosquitto 2.0.11 hangs up instead of refusing.
    [Theory]
    [InlineData(1000, 0)]
    [InlineData(0, 2)]
    public async Task Leftovers_that_the_user_may_not_delete_hold_up_no_event(int queueLimit, int mostFailures)
    {
        string rights = Folder.Write("acl", "topic read #\ntopic write cfltrack/#\ntopic write probe/#\nuser old\ntopic #\n");
        using var broker = await MosquittoServer.StartNewAsync($"acl_file {rights}", $"max_queued_messages {queueLimit}");
        using var listener = await MqttListener.StartAsync(broker);
        EventJournal journal = await OpenWithGateAsync(Named(Mqtt(broker, "homeAssistant=true", "username=old")));
        await Eventually.True(() => Heard(listener) is [1]);

        journal.ApplySinks(Named(Mqtt(broker)), [Gate]);
        await Eventually.True(() => listener.Texts("cfltrack/status").Count > 2);
        await Task.Delay(TimeSpan.FromSeconds(1));
        await StoreAsync(journal, 2, 1);

        await Eventually.True(() => Heard(listener) is [1, 2]);
        Assert.InRange(journal.Status.Sinks[0].Failures, 0, mostFailures);
        Assert.NotEqual("", listener.Last(DoorEntity));
    }

    private static string[] Available(MqttListener listener) =>
    [
        .. Entities(listener).Where(entity => IsAvailable(listener, entity)).Select(entity => (string)entity["name"]!)
            .Order(StringComparer.Ordinal),
    ];

    private async Task<EventJournal> OpenWithGateAsync(
        Dictionary<string, Configured<SinkFactory>> sinks, bool inCluster = false, string directory = "data")
    {
        EventJournal journal = await OpenAsync(directory: directory);
        journal.ApplySinks(sinks, [Gate], inCluster);
        journal.Publish(Now(1, EventTypes.CameraUp));
        return journal;
    }
}
