using Sinks.Ntfy;

namespace Events.Tests.Sinks;

public sealed class NtfyTests : SinkTest
{
    private static readonly byte[] Jpeg = Numbered.Bytes(1, 500);

    [Theory]
    [InlineData("Bearer tk_abc", "token=tk_abc")]
    [InlineData("Basic bWU6cMOkc3M=", "username=me", "password=päss")]
    public async Task An_alert_arrives_with_its_picture_and_link_and_nothing_else_does(
        string authorization, params string[] login)
    {
        await using var server = await NtfyStandIn.StartAsync();
        EventJournal journal =
            await OpenWithAsync(Configure("ntfy", [$"url={server.Url}", "consoleUrl=https://home.example/cams", .. login]));
        CameraEvent alert = Alert(2) with { Zone = "door", Score = 0.874 };

        journal.Publish(Numbered.Event(1));
        journal.Publish(alert, new FakePicture(() => Jpeg));

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 1, Filtered: 1 }]);
        var published = Assert.Single(server.Requests);
        Assert.Equal(Jpeg, published.Picture);
        Assert.Equal(
            new("gate: night", "Person (87%) entered door.", "4", $"https://home.example/cams/#/events/{alert.Id}",
                alert.Id.ToString(), authorization, null),
            published with { Picture = null });
    }

    [Fact]
    public async Task Other_types_can_be_chosen_and_each_is_put_into_words()
    {
        await using var server = await NtfyStandIn.StartAsync();
        EventJournal journal = await OpenWithAsync(
            Configure("ntfy", $"url={server.Url}", $"types={string.Join(',', EventTypes.All)}", "snapshots=false"));

        foreach (string type in EventTypes.All)
        {
            string? zone = type.StartsWith("zone", StringComparison.Ordinal) ? "door" : null;
            string? line = type == EventTypes.LineCrossed ? "entry" : null;
            journal.Publish(Alert(1) with { Type = type, Zone = zone, Line = line }, new FakePicture(() => Jpeg));
        }

        await Eventually.True(() => journal.Status.Sinks[0].Delivered == EventTypes.All.Count);
        Assert.All(server.Requests, published => Assert.Matches(@"^[A-Z][^_]+\.$", published.Message));
        Assert.All(server.Requests, published => Assert.Null(published.Picture));
    }

    [Theory]
    [InlineData("Haustür 門 🚪", "Haustür 門 🚪")]
    [InlineData("a\r\nX-Email: b", "a  X-Email: b")]
    [InlineData("=?UTF-8?B?YQ==?=", "=?UTF-8?B?YQ==?=")]
    public async Task A_name_stays_text(string name, string shown)
    {
        await using var server = await NtfyStandIn.StartAsync();
        using NtfySink sink = Create(server, TimeProvider.System);

        await sink.SendAsync(Alert(1, name) with { Zone = name }, Jpeg, default);
        await sink.SendAsync(Alert(1, name) with { Zone = name }, default, default);
        await sink.SendAsync(Alert(1, string.Concat(Enumerable.Repeat(name, 200))), default, default);

        Assert.All(server.Requests.Take(2), published =>
            Assert.Equal(($"gate: {shown}", $"Person entered {shown}."), (published.Title, published.Message)));
    }

    [Theory]
    [InlineData(40014, 1)]
    [InlineData(41301, 1)]
    [InlineData(42905, 1)]
    [InlineData(50001, 3)]
    [InlineData(NtfyStandIn.HangUp, 3)]
    public async Task A_picture_that_does_not_get_through_does_not_cost_the_alert(int code, int uploads)
    {
        await using var server = await NtfyStandIn.StartAsync();
        server.Answer = published => published.Picture is null ? 0 : code;
        EventJournal journal = await OpenWithAsync(Configure("ntfy", $"url={server.Url}"));

        journal.Publish(Alert(1), new FakePicture(() => Jpeg));

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 1, Rejected: 0 }]);
        Assert.Equal(
            [.. Enumerable.Repeat(true, uploads), false], server.Requests.Select(request => request.Picture is not null));
        Assert.Equal("Person is in view.", server.Requests.Last().Message);
    }

    [Fact]
    public async Task A_server_with_attachments_off_is_warned_of_once()
    {
        await using var server = await NtfyStandIn.StartAsync();
        server.Answer = published => published.Picture is null ? 0 : 40014;
        using NtfySink sink = Create(server, TimeProvider.System);

        await sink.SendAsync(Alert(1), Jpeg, default);
        await sink.SendAsync(Alert(2), Jpeg, default);

        Assert.Contains("Turn on its attachments", Assert.Single(Log.Lines), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(40301)]
    [InlineData(NtfyStandIn.HangUp)]
    public async Task A_repeat_has_the_same_sequence_id_and_no_message_shows_the_topic(int code)
    {
        await using var server = await NtfyStandIn.StartAsync();
        server.Answer = _ => server.Requests.Count == 1 ? code : 0;
        EventJournal journal = await OpenWithAsync(Configure("ntfy", $"url={server.Url}"));
        CameraEvent alert = Alert(1);

        journal.Publish(alert, new FakePicture(() => Jpeg));

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 1, Failures: 1 }]);
        Assert.Equal([alert.Id, alert.Id], server.Requests.Select(published => Guid.Parse(published.SequenceId)));
        Assert.Equal(Jpeg, server.Requests.Last().Picture);
        Assert.Contains("The ntfy server at 127.0.0.1", Log.Lines.First(), StringComparison.Ordinal);
        Assert.DoesNotContain(NtfyStandIn.Topic, string.Concat(Log.Lines), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(42901, 5)]
    [InlineData(42908, 300)]
    public async Task A_rate_limit_pauses_the_sink_and_keeps_the_picture(int code, int seconds)
    {
        await using var server = await NtfyStandIn.StartAsync();
        server.Answer = _ => code;
        using NtfySink sink = Create(server, TimeProvider.System);

        var busy = await Assert.ThrowsAsync<SinkBusyException>(() => sink.SendAsync(Alert(1), Jpeg, default));

        Assert.Equal((seconds, 1), (busy.RetryAfter.TotalSeconds, server.Requests.Count));
    }

    [Fact]
    public async Task Late_alerts_say_when_they_happened_and_ring_once_between_them()
    {
        await using var server = await NtfyStandIn.StartAsync();
        var clock = new ManualClock();
        using NtfySink sink = Create(server, clock);

        foreach (int minutesAgo in (int[])[600, 16, 5, 4, 0, 0])
        {
            await sink.SendAsync(Alert(1) with { Time = clock.Now.AddMinutes(-minutesAgo) }, default, default);
        }

        Assert.Equal(
            ["2 At 17:10 on Tue 30 Jun: ", "2 At 02:54: ", "4 At 03:05: ", "2 At 03:06: ", "4 ", "4 "],
            server.Requests.Select(published => $"{published.Priority} {published.Message.Replace("Person is in view.", "")}"));
    }

    [Fact]
    public async Task A_long_backlog_is_silent_and_summed_up_and_does_not_hold_up_a_new_alert()
    {
        await using var server = await NtfyStandIn.StartAsync();
        var clock = new ManualClock();
        using NtfySink sink = Create(server, clock);

        foreach (int minutesAgo in Enumerable.Range(60, 100).Reverse().Append(0))
        {
            CameraEvent alert = Alert(1) with { Time = clock.Now.AddMinutes(-minutesAgo) };
            await sink.RefreshAsync([], default);
            await (sink.Accepts(alert) ? sink.SendAsync(alert, default, default) : Task.CompletedTask);
        }

        clock.Now += TimeSpan.FromSeconds(4);
        await sink.RefreshAsync([], default);
        await sink.RefreshAsync([], default);

        Assert.Equal("222222222242", string.Concat(server.Requests.Select(published => published.Priority)));
        Assert.Equal(
            ("90 more events were held up", "From 00:41 to 02:10. They are in the console."),
            (server.Requests.Last().Title, server.Requests.Last().Message));
    }

    private NtfySink Create(NtfyStandIn server, TimeProvider clock) =>
        new(new() { Url = server.Url }, new("phone", "worker"), Log, clock);

    private sealed class ManualClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = new(2026, 7, 1, 1, 10, 0, TimeSpan.Zero);

        public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override DateTimeOffset GetUtcNow() => Now;

        public override long GetTimestamp() => Now.UtcTicks;
    }
}
