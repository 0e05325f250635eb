namespace Events.Tests.Sinks;

/// <summary>A broker whose access rules list only the topics of the first release.</summary>
public sealed class MqttRightsTests : MqttHostTest
{
    private static readonly string[] Writable =
    [
        "probe/#", "homeassistant/#", "cfltrack/status", "cfltrack/+/status", "cfltrack/+/events", "cfltrack/+/snapshot",
        "cfltrack/+/zones/+", "cfltrack/+/lines/+",
    ];

    // Without a queue limit, mosquitto 2.0.11 hangs up instead of refusing.
    internal override string[] BrokerSettings =>
    [
        $"acl_file {Folder.Write("acl", "topic read #\n" + string.Concat(Writable.Select(topic => $"topic write {topic}\n")))}",
        "max_queued_messages 1000",
    ];

    [Fact]
    public async Task Counts_and_alert_topics_that_are_refused_hold_up_no_event()
    {
        int reads = 0;
        CountToday = () =>
        {
            Interlocked.Increment(ref reads);
            return Task.FromResult(new DailyCounts { Start = default, End = default, Counts = [] });
        };
        EventJournal journal = await StartAsync();
        await Eventually.True(() => reads > 1);

        journal.Publish(Alert(1));

        await Eventually.True(() => Heard(Listener) is [1]);
        Assert.Equal(0, journal.Status.Sinks[0].Failures);
        Assert.DoesNotContain(Listener.Messages, message => message.Topic.Contains("/today/", StringComparison.Ordinal));
    }
}
