namespace Events.Tests.Journal;

public sealed class DeliveryTests : JournalTest
{
    [Fact]
    public async Task A_sink_that_often_throws_gets_every_event_in_order()
    {
        var random = new Random(5);
        var sink =
            new TestSink { OnSend = _ => random.Next(8) == 0 ? throw new OperationCanceledException() : Task.CompletedTask };
        EventJournal journal = await OpenWithAsync(sink.With());

        await StoreAsync(journal, 1, 200);

        await Eventually.True(() => journal.Status.Sinks is [{ Backlog: 0, Problem: null, Delivered: 200, Failures: > 0 }]);
        Assert.Equal(Numbered.Range(1, 200), sink.Received.Numbers());
    }

    [Fact]
    public async Task A_failing_sink_is_logged_once_and_without_its_password()
    {
        var sink = new TestSink { OnSend = _ => throw new InvalidOperationException("login hunter2 refused") };
        EventJournal journal = await OpenWithAsync(sink.With(password: "hunter2"));

        await StoreAsync(journal, 1, 3);

        await Eventually.True(() => journal.Status.Sinks is [{ Failures: > 3, Backlog: 3, Problem: "login *** refused" }]);
        Assert.Equal("Delivery to sink0: login *** refused", Assert.Single(Log.Lines));
    }

    [Fact]
    public async Task A_sink_that_cannot_be_created_is_tried_again()
    {
        var sink = new TestSink { OnCreate = () => throw new InputException("no certificate") };
        EventJournal journal = await OpenWithAsync(sink.With());
        await StoreAsync(journal, 1, 3);
        await Eventually.True(() => journal.Status.Sinks[0].Problem == "no certificate");

        sink.OnCreate = () => { };

        await Eventually.True(() => sink.Received.Count == 3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_sink_that_hangs_is_replaced_a_few_times_and_delays_no_other(bool holdsItsThread)
    {
        var release = new TaskCompletionSource();
        var hanging =
            new TestSink { OnSend = _ => holdsItsThread && release.Task.Wait(60_000) ? Task.CompletedTask : release.Task };
        var healthy = new TestSink();
        EventJournal journal = await OpenAsync(timings: Quick with { SinkCall = TimeSpan.FromMilliseconds(200) });
        journal.ApplySinks(Named(hanging.With(), healthy.With()), []);

        await StoreAsync(journal, 1, 10);

        await Eventually.True(
            () => journal.Status.Sinks is [{ Failures: > 6, Backlog: 10 }, { Backlog: 0 }] && hanging.Disposed > 1);
        await Eventually.True(() => journal.Status.Sinks[0].Problem!.Contains("hangs", StringComparison.Ordinal));
        release.SetResult();
        await Eventually.True(() => journal.Status.Sinks[0].Backlog == 0);
        Assert.Equal(Numbered.Range(1, 10), hanging.Received.Numbers().Distinct());
    }

    [Fact]
    public async Task Closing_does_not_wait_for_a_hanging_sink_and_the_next_start_delivers()
    {
        var sink = new TestSink { OnSend = e => e.TrackId == 3 ? new TaskCompletionSource().Task : Task.CompletedTask };
        EventJournal journal = await OpenAsync(timings: Quick with { SinkCall = TimeSpan.FromHours(1) });
        journal.ApplySinks(Named(sink.With()), []);
        await StoreAsync(journal, 1, 5);
        await Eventually.True(() => journal.Status.Sinks[0].Backlog == 3);

        await journal.DisposeAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60));
        sink.Recover();
        await OpenWithAsync(sink.With());

        await Eventually.True(() => sink.Received.Count == 5);
        Assert.Equal(Numbered.Range(1, 5), sink.Received.Numbers());
    }

    [Fact]
    public async Task Closing_lets_a_working_sink_take_the_last_events()
    {
        var sink = new TestSink();
        EventJournal journal = await OpenAsync(timings: Quick with { DrainTimeout = TimeSpan.FromSeconds(60) });
        journal.ApplySinks(Named(sink.With()), []);
        Array.ForEach(Numbered.Rows(1, 100), row => journal.Publish(row.Event));

        await journal.DisposeAsync();

        Assert.Equal((100, 1), (sink.Received.Count, sink.Disposed));
    }

    [Fact]
    public async Task An_event_that_is_always_rejected_is_skipped_counted_and_kept()
    {
        int triesOfTwo = 0, triesOfThree = 0;
        var sink = new TestSink
        {
            OnSend = e => (e.TrackId == 2 && ++triesOfTwo > 0) || (e.TrackId == 3 && ++triesOfThree < 3)
                ? throw new EventRejectedException("no")
                : Task.CompletedTask,
        };
        EventJournal journal = await OpenWithAsync(sink.With());

        CameraEvent[] events = await StoreAsync(journal, 1, 4);

        await Eventually.True(() => journal.Status.Sinks is [{ Backlog: 0, Rejected: 1 }]);
        Assert.Equal([1, 3, 4], sink.Received.Numbers());
        Assert.Equal(3, triesOfTwo);
        Assert.Contains(Log.Lines, line => line.Contains(events[1].Id.ToString(), StringComparison.Ordinal));
        Assert.Equal(new long[] { 1, 2, 3, 4 }, await HistoryAsync(journal));
    }

    [Fact]
    public async Task A_reload_keeps_a_changed_sinks_backlog_starts_a_new_one_from_now_and_leaves_the_rest()
    {
        TestSink kept = new(), changed = TestSink.Down(), added = new();
        EventJournal journal = await OpenWithAsync(kept.With(), changed.With("wrong"));
        await StoreAsync(journal, 1, 3);
        await Eventually.True(() => journal.Status.Sinks[1].Failures > 0);

        journal.ApplySinks(Named(kept.With(), changed.With("right"), added.With()), [new("gate", ["door"], [])]);
        await Eventually.True(() => changed.Created == 2);
        changed.Recover();
        await StoreAsync(journal, 4, 1);

        await Eventually.True(() => journal.Status.Sinks.All(sink => sink.Backlog == 0));
        Assert.Equal([1, 2, 3, 4], changed.Received.Numbers());
        Assert.Equal([4], added.Received.Numbers());
        Assert.Equal((1, 0), (kept.Created, kept.Disposed));
        await Eventually.True(() => kept.Cameras is [{ Name: "gate" }]);
    }

    [Fact]
    public async Task A_removed_sink_is_closed_and_its_backlog_is_logged()
    {
        TestSink sink = TestSink.Down();
        EventJournal journal = await OpenWithAsync(sink.With());
        await StoreAsync(journal, 1, 3);
        await Eventually.True(() => sink.Created == 1);

        journal.ApplySinks(Named(), []);

        await Eventually.True(() => sink.Disposed == 1);
        Assert.Empty(journal.Status.Sinks);
        Assert.Contains(Log.Lines, line => line.Contains("3 events will not be delivered", StringComparison.Ordinal));
    }
}
