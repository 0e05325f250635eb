using Pipeline.Storage.Policies;
using Pipeline.Storage.Writing;

namespace Events.Tests.Journal;

public sealed class RetentionTests : JournalTest
{
    private readonly SettableClock _clock = new();

    [Fact]
    public async Task Old_events_expire_only_once_every_sink_has_them()
    {
        var sink = new TestSink { OnSend = e => e.TrackId > 2 ? throw new IOException("down") : Task.CompletedTask };
        EventJournal journal = await OpenAsync(clock: _clock);
        journal.ApplySinks(Named(sink.With(), new TestSink().With()), []);
        await StoreAsync(journal, 1, 5);

        _clock.Pass(TimeSpan.FromDays(31));
        await Eventually.True(async () => await HistoryAsync(journal) is [3, 4, 5]);
        sink.Recover();

        await Eventually.True(async () => await HistoryAsync(journal) is []);
        Assert.Equal(Numbered.Range(1, 5), sink.Received.Numbers());
    }

    [Fact]
    public async Task Undelivered_events_do_not_expire_between_a_start_and_its_first_sinks()
    {
        EventJournal first = await OpenAsync();
        await StoreAsync(first, 1, 1);
        first.ApplySinks(Named(TestSink.Down().With()), []);
        await StoreAsync(first, 2, 2);
        await first.DisposeAsync();

        EventJournal second = await OpenAsync(clock: _clock);
        _clock.Pass(TimeSpan.FromDays(31));

        await Eventually.True(async () => await HistoryAsync(second) is [2, 3]);
    }

    [Fact]
    public async Task The_size_limit_deletes_undelivered_events_and_counts_them()
    {
        TestSink sink = TestSink.Down();
        EventJournal journal = await OpenWithAsync(sink.With());
        await StoreAsync(journal, 1, 100, 40_000);

        journal.ApplyLimits(new() { MaxMegabytes = 1 });
        await Eventually.True(() => journal.Status is { Bytes: <= 1 << 20, Sinks: [{ Lost: > 0 }] });

        long[] kept = await HistoryAsync(journal);
        Assert.Equal((100 - kept.Length, kept.Length), (journal.Status.Sinks[0].Lost, journal.Status.Sinks[0].Backlog));
        Assert.Single(Log.Lines, line => line.Contains("store.maxMegabytes", StringComparison.Ordinal));
        sink.Recover();
        await Eventually.True(() => journal.Status.Sinks[0].Backlog == 0);
        Assert.Equal(kept, sink.Received.Numbers().TakeLast(kept.Length));
    }

    [Theory]
    [InlineData("kept")]
    [InlineData("missing")]
    [InlineData("damaged")]
    public async Task Starts_with_the_clock_a_year_ahead_delete_only_what_is_old(string clockFile)
    {
        EventJournal journal = await OpenAsync(clock: _clock);
        await StoreAsync(journal, 1, 2);
        await journal.DisposeAsync();
        string path = Folder[$"data/{ClockFile.FileName}"];
        if (clockFile == "missing")
        {
            File.Delete(path);
        }
        else if (clockFile == "damaged")
        {
            File.WriteAllText(path, File.ReadAllText(path)[..30]);
        }

        _clock.Set(TimeSpan.FromDays(365));
        for (int start = 3; start <= 4; start++)
        {
            // The event that goes shows that retention has run.
            journal = await OpenAsync(clock: _clock);
            journal.Publish(Numbered.Event(0) with { Time = Numbered.Start.AddDays(-31) });
            journal.Publish(Numbered.Event(start) with { Time = _clock.GetUtcNow() });
            _clock.Pass(TimeSpan.FromDays(10));
            await Eventually.True(async () => journal.Status.Stored == 2 && !(await HistoryAsync(journal)).Contains(0));
            Assert.Equal(Numbered.Range(1, start), await HistoryAsync(journal));
            await journal.DisposeAsync();
        }

        journal = await OpenAsync(clock: _clock);
        _clock.Pass(TimeSpan.FromDays(11));
        journal.Publish(Numbered.Event(5) with { Time = _clock.GetUtcNow() });
        await Eventually.True(async () => await HistoryAsync(journal) is [4, 5]);
    }

    [Fact]
    public void Whatever_the_clock_does_no_event_expires_early_and_all_do_in_the_end()
    {
        var random = new Random(5);
        var settings = new StoreSettings { RetentionDays = 30 };
        var retention = new Retention(settings, _clock);
        List<(DateTimeOffset Time, long At)> events = [];
        for (int step = 0; step < 1500; step++)
        {
            events.Add((_clock.GetUtcNow(), _clock.GetTimestamp()));
            IReadOnlyList<ClockSpan> saved = retention.Spans;
            if (random.Next(20) == 0)
            {
                _clock.Set(TimeSpan.FromHours(random.Next(-10_000, 10_000)));
            }

            if (random.Next(10) == 0)
            {
                retention = new Retention(settings, _clock);
                retention.Continue(saved);
            }

            DateTimeOffset cutoff = retention.Cutoff();
            Assert.DoesNotContain(events, e => e.Time < cutoff && _clock.GetElapsedTime(e.At).TotalDays < 30);
            _clock.Pass(TimeSpan.FromHours(random.Next(48)));
        }

        _clock.Pass(TimeSpan.FromDays(30));
        Assert.Equal(_clock.GetUtcNow().AddDays(-30), retention.Cutoff());
        Assert.Single(retention.Spans);
    }

    [Fact]
    public void A_clock_that_jumps_ahead_is_believed_only_when_the_events_before_it_are_due()
    {
        var retention = new Retention(new() { RetentionDays = 30 }, _clock);
        DateTimeOffset before = retention.Cutoff();

        _clock.Set(TimeSpan.FromDays(3650));
        Assert.Equal(before, retention.Cutoff());
        _clock.Pass(TimeSpan.FromDays(29));
        Assert.Equal(before.AddDays(29), retention.Cutoff());

        _clock.Pass(TimeSpan.FromDays(1));
        Assert.Equal(before.AddDays(3680), retention.Cutoff());
    }

    [Fact]
    public void A_clock_that_is_set_back_is_believed_at_once()
    {
        var retention = new Retention(new() { RetentionDays = 30 }, _clock);
        DateTimeOffset before = retention.Cutoff();

        _clock.Set(TimeSpan.FromDays(-400));

        Assert.Equal(before.AddDays(-400), retention.Cutoff());
    }
}
