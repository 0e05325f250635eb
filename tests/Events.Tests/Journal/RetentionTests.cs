using Pipeline.Storage.Policies;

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
        _clock.Pass(TimeSpan.FromDays(31));

        EventJournal second = await OpenAsync(clock: _clock);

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

    [Fact]
    public void A_clock_that_jumps_ahead_is_believed_only_after_a_day()
    {
        var retention = new Retention(new() { RetentionDays = 30 }, _clock);
        DateTimeOffset before = retention.Cutoff();

        _clock.Set(TimeSpan.FromDays(3650));
        _clock.Pass(TimeSpan.FromHours(23));
        Assert.Equal(before.AddHours(23), retention.Cutoff());

        _clock.Pass(TimeSpan.FromHours(1));
        Assert.Equal(before.AddDays(3651), retention.Cutoff());
    }

    [Fact]
    public void A_clock_that_is_set_back_is_believed_at_once()
    {
        var retention = new Retention(new() { RetentionDays = 30 }, _clock);
        DateTimeOffset before = retention.Cutoff();

        _clock.Set(TimeSpan.FromDays(-400));

        Assert.Equal(before.AddDays(-400), retention.Cutoff());
    }

    /// <summary>Unlike FakeTimeProvider, its date can change while no time passes.</summary>
    private sealed class SettableClock : TimeProvider
    {
        private long _passed;
        private long _offset;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public void Pass(TimeSpan time) => Interlocked.Add(ref _passed, time.Ticks);

        public void Set(TimeSpan ahead) => Interlocked.Add(ref _offset, ahead.Ticks);

        public override long GetTimestamp() => Interlocked.Read(ref _passed);

        public override DateTimeOffset GetUtcNow() => Numbered.Start.AddTicks(GetTimestamp() + Interlocked.Read(ref _offset));
    }
}
