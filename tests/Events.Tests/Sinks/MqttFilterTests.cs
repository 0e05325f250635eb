namespace Events.Tests.Sinks;

public sealed class MqttFilterTests : MqttHostTest
{
    [Fact]
    public async Task Occupancy_and_status_follow_events_that_are_filtered_out()
    {
        EventJournal journal = await StartAsync("types=alert");
        await EntityAsync("door count");

        Array.ForEach([Now(1, EventTypes.CameraUp), Alert(2)], happened => journal.Publish(happened));
        await Eventually.True(() => Heard(Listener) is [2]);
        Array.ForEach([InDoor(3, 1), Crossing(4), InDoor(5, 0), Alert(6)], happened => journal.Publish(happened));

        await Eventually.True(() => Heard(Listener) is [2, 6]);
        Assert.Equal(["0", "1", "0"], Listener.Texts("cfltrack/gate/zones/door"));
        Assert.Equal("online", Listener.Last("cfltrack/gate/status"));
        Assert.Empty(Listener.Texts("cfltrack/gate/lines/entry"));
    }

    [Fact]
    public async Task A_camera_that_is_filtered_out_leaves_no_state_behind_to_go_stale()
    {
        EventJournal journal = await StartAsync();
        journal.Publish(Now(1, EventTypes.CameraUp), new FakePicture(() => [1]));
        await Eventually.True(() => Heard(Listener) is [1]);

        Apply(journal, inCluster: false, "cameras=yard");

        await Eventually.True(() => Listener.Messages.Select(message => message.Topic).Distinct()
            .Where(topic => topic.Contains("gate/", StringComparison.Ordinal) && topic != GateEvents)
            .All(topic => Listener.Last(topic) == ""));
        Assert.Equal("offline", Listener.Last("cfltrack/yard/status"));
    }
}
