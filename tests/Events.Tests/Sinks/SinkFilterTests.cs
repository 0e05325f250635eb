using Pipeline.Engine.Plugins;

namespace Events.Tests.Sinks;

/// <summary><see cref="TestSink"/> uses only what the first release offered, and knows nothing of filters.</summary>
public sealed class SinkFilterTests : SinkTest
{
    private readonly TestSink _sink = new();

    [Theory]
    [InlineData("1,2,3,4,5,6")]
    [InlineData("2,3,4,5", "types=ALERT, camera_down")]
    [InlineData("1,2,3,4", "cameras=Gate")]
    [InlineData("3,5", "alerts=night")]
    [InlineData("2,3", "alerts=night", "cameras=gate", "types=alert,camera_down")]
    public async Task A_sink_gets_only_what_its_filter_chooses_and_the_rest_counts_as_filtered(string sent, params string[] keys)
    {
        EventJournal journal = await OpenWithAsync(Filtered(keys));
        CameraEvent[] events =
        [
            Numbered.Event(1), Numbered.Event(2) with { Type = EventTypes.CameraDown }, Alert(3), Alert(4, "day"),
            Alert(5, camera: "yard"), Numbered.Event(6, "yard"),
        ];

        Array.ForEach(events, happened => journal.Publish(happened));

        await Eventually.True(() => journal.Status.Sinks[0] is var status && status.Delivered + status.Filtered == 6);
        Assert.Equal(sent, string.Join(',', _sink.Received.Numbers()));
        Assert.Equal(_sink.Received.Count, journal.Status.Sinks[0].Delivered);
    }

    [Fact]
    public async Task A_reload_that_changes_only_the_filter_applies_to_the_events_that_wait()
    {
        _sink.OnSend = _ => throw new IOException("down");
        EventJournal journal = await OpenWithAsync(Filtered("cameras=gate"));
        journal.Publish(Numbered.Event(1));
        journal.Publish(Numbered.Event(2, "yard"));
        await ProblemAsync(journal);

        journal.ApplySinks(Named(Filtered("cameras=yard")), [new("gate", [], []), new("yard", [], [])]);
        await Eventually.True(() => _sink.Created == 2);
        _sink.Recover();

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 1, Filtered: 1 }]);
        Assert.Equal([2], _sink.Received.Numbers());
        Assert.Equal("yard", Assert.Single(_sink.Cameras).Name);
        Assert.Equal(Filtered("cameras=yard"), Filtered("cameras=yard"));
    }

    [Fact]
    public void A_plugin_with_an_option_of_the_same_name_keeps_it()
    {
        var plugin = Configure(new PluginCatalog([new OwnTypesSink()]), "own", "types=sms", "cameras=gate");

        Assert.Equal("sms", ((OwnTypesSink.Options)plugin.Options).Types);
        Assert.True(plugin.Filter.Matches(Numbered.Event(1)));
        Assert.False(plugin.Filter.Matches(Numbered.Event(1, "yard")));
    }

    [Theory]
    [InlineData("types=line_crosed", "sink.types: there is no event type \"line_crosed\". Did you mean \"line_crossed\"?")]
    [InlineData("camera=gate", "sink.camera: unknown key. Did you mean \"cameras\"?")]
    public void A_misspelling_is_refused_with_advice(string key, string message) =>
        Assert.Equal(message, Assert.Throws<InputException>(() => Filtered(key)).Message);

    private Configured<SinkFactory> Filtered(params string[] keys) => Configure(new PluginCatalog([_sink]), "test", keys);

    private sealed class OwnTypesSink : SinkFactory<OwnTypesSink.Options>
    {
        public override string Name => "own";

        public override string Description => "";

        protected override IEventSink Create(Options options, SinkContext context) => throw new NotSupportedException();

        internal sealed class Options
        {
            public string Types { get; set; } = "";
        }
    }
}
