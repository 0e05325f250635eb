using System.Text.Json.Nodes;

namespace Events.Tests.Sinks;

public sealed class MqttAlertTests : MqttHostTest
{
    private const string State = "cfltrack/alerts/night/state";
    private const string Set = "cfltrack/alerts/night/set";

    [Theory]
    [InlineData("night", "v5")]
    [InlineData("Tür #1/+", "v311")]
    public async Task The_announced_switch_disarms_its_alert_and_shows_changes_made_elsewhere(string alert, string protocol)
    {
        AlertNames = [alert];
        await StartAsync($"protocol={protocol}");
        JsonNode toggle = await EntityAsync($"{alert} armed");
        string state = (string)toggle["state_topic"]!;
        await Eventually.True(() => Listener.Last(state) == "ON" && IsAvailable(Listener, toggle));

        Send((string)toggle["command_topic"]!, "OFF");

        await Eventually.True(() => Listener.Last(state) == "OFF");
        Assert.False(Switches.IsArmed(alert));
        await Switches.SetArmedAsync(alert, true, default);
        await Eventually.True(() => Listener.Last(state) == "ON");
    }

    [Fact]
    public async Task A_retained_or_meaningless_command_changes_nothing_and_commands_work_after_a_reconnection()
    {
        AlertNames = ["night", "day"];
        Send(Set, "OFF", "-r");
        await StartAsync();
        await Eventually.True(() => Listener.Texts("cfltrack/status") is ["online"]);
        Broker.Stop();
        await Broker.StartAsync();
        await Eventually.True(() => Listener.Texts(State).Count > 1 && Listener.Last("cfltrack/status") == "online");

        Send(Set, "maybe");
        Send("cfltrack/alerts/absent/set", "OFF");
        await Eventually.True(() =>
        {
            // The sink may not be back yet, and a command that it is not there for is lost.
            Send("cfltrack/alerts/day/set", " off\n");
            return !Switches.IsArmed("day");
        });

        Assert.True(Switches.IsArmed("night"));
    }

    [Theory]
    [InlineData("alerts=day", "day armed,day fired")]
    [InlineData("alertSwitches=false", "day fired,night fired")]
    public async Task A_switch_that_the_config_withholds_is_withdrawn_and_deaf(string option, string entities)
    {
        AlertNames = ["night", "day"];
        EventJournal journal = await StartAsync();
        await EntityAsync("night armed");

        Apply(journal, inCluster: false, option);

        await Eventually.True(() => AlertEntities() == entities && Listener.Last(State) == "");
        Send(Set, "OFF");
        journal.Publish(Alert(1, "day"));
        await Eventually.True(() => Heard(Listener) is [1]);
        Assert.True(Switches.IsArmed("night"));
    }

    [Fact]
    public async Task An_alert_that_a_reload_removes_is_withdrawn()
    {
        await StartAsync();
        await EntityAsync("night armed");

        AlertNames = ["day"];

        await Eventually.True(() => AlertEntities() == "day armed,day fired" && Listener.Last(State) == "");
    }

    [Fact]
    public async Task The_event_entity_fires_for_a_new_alert_but_not_for_an_old_one()
    {
        EventJournal journal = await StartAsync();
        JsonNode entity = await EntityAsync("night fired");

        journal.Publish(Alert(1) with { Time = DateTimeOffset.UtcNow.AddHours(-1) });
        journal.Publish(Alert(2) with { Line = "entry", Direction = "forward" });

        await Eventually.True(() => Heard(Listener) is [1, 2]);
        JsonNode fired = JsonNode.Parse(Assert.Single(Listener.Texts((string)entity["state_topic"]!)))!;
        Assert.Equal((string?)entity["event_types"]![0], (string?)fired["event_type"]);
        Assert.Equal((2, "gate"), ((int)fired["trackId"]!, (string?)fired["camera"]));
        Assert.Empty(Listener.Texts("cfltrack/gate/lines/entry"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task In_a_cluster_the_switch_works_for_as_long_as_any_node_does(int leaving)
    {
        EventJournal[] nodes = [await OpenAsync(), await OpenAsync(directory: "second")];
        Array.ForEach(nodes, node => Apply(node, inCluster: true));
        await Eventually.True(async () => (await EntityAsync("night armed"))["availability"]!.AsArray().Count == 2);

        await nodes[leaving].DisposeAsync();
        Send(Set, "OFF");

        await Eventually.True(() => Listener.Last(State) == "OFF");
        await Eventually.True(async () => IsAvailable(Listener, await EntityAsync("night armed")));
        await nodes[1 - leaving].DisposeAsync();
        await Eventually.True(async () => !IsAvailable(Listener, await EntityAsync("night armed")));
    }

    [Fact]
    public async Task What_a_node_that_is_behind_gets_wrong_is_put_right()
    {
        await StartAsync();
        await EntityAsync("night armed");
        const string Entity = "homeassistant/switch/cfltrack/alert_night/config";

        Send(State, "OFF", "-r");
        Send(Entity, "", "-r");

        await Eventually.True(() => Listener.Texts(State) is ["ON", "OFF", "ON"] && Listener.Texts(Entity) is [_, "", not ""]);
    }

    private string AlertEntities() => string.Join(',', Entities(Listener)
        .Where(entity => (string?)entity["device"]!["name"] == "cfltrack alerts")
        .Select(entity => (string)entity["name"]!).Order(StringComparer.Ordinal));
}
