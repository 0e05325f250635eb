using System.Text.Json.Nodes;

namespace Events.Tests.Sinks;

public sealed class MqttCountTests : MqttHostTest
{
    private const string Forward = "cfltrack/gate/today/lines/entry/forward";

    [Fact]
    public async Task A_count_has_its_classes_and_starts_again_at_midnight_with_no_event()
    {
        var midnight = DateTimeOffset.UtcNow.ToOffset(TimeSpan.FromHours(2));
        var ending = Day(midnight.AddDays(-1), Crossed("person", 3), Crossed("car", 2));
        CountToday = () => Task.FromResult(ending);
        await StartAsync();

        JsonNode sensor = await EntityAsync("entry forward today");
        await Eventually.True(() => Total(Forward) == 5 && Total("cfltrack/gate/today/zones/door") == 0);
        Assert.Equal((Forward, "total"), ((string?)sensor["state_topic"], (string?)sensor["state_class"]));
        Assert.Equal("""{"car":2,"person":3}""", Count(Forward)!["classes"]!.ToJsonString());
        CountToday = () => Task.FromResult(Day(midnight));

        // Sooner than the poll of an idle sink.
        await Eventually.True(() => Total(Forward) == 0, seconds: 25);
        Assert.Equal(midnight, (DateTimeOffset)Count(Forward)!["since"]!);
    }

    [Fact]
    public async Task A_database_that_hangs_holds_up_no_event_and_gives_no_false_zero()
    {
        var answer = new TaskCompletionSource<DailyCounts>();
        CountToday = () => answer.Task;
        EventJournal journal = await StartAsync();

        journal.Publish(Crossing(1));

        await Eventually.True(() => Heard(Listener) is [1]);
        answer.SetResult(Day(DateTimeOffset.UtcNow, Crossed("person", 8)));
        await Eventually.True(() => Total(Forward) == 8);
        Assert.Single(Listener.Texts(Forward));
    }

    [Fact]
    public async Task The_counts_of_a_line_that_is_gone_are_withdrawn()
    {
        const string Old = "cfltrack/gate/today/lines/old/forward", Entity =
            "homeassistant/sensor/cfltrack_gate/forward_old/config";
        Send(Old, "{}", "-r");
        Send(Entity, "{}", "-r");

        await StartAsync();

        await Eventually.True(() => Listener.Last(Old) == "" && Listener.Last(Entity) == "");
    }

    private static DailyCounts Day(DateTimeOffset start, params ClassCount[] counts) =>
        new() { Start = start, End = start.AddDays(1), Counts = counts };

    private static ClassCount Crossed(string className, long total) =>
        new() { Camera = "gate", Line = "entry", Direction = "forward", Class = className, Total = total };

    private JsonNode? Count(string topic) => Listener.Last(topic) is { } payload ? JsonNode.Parse(payload) : null;

    private long? Total(string topic) => (long?)Count(topic)?["total"];
}
