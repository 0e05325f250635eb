using Events.Tests.Stores;
using Pipeline.Storage.Policies;

namespace Events.Tests.Journal;

[Collection<SharedPostgres>]
public sealed class PostgresJournalTests(SharedPostgres.Fixture postgres) : JournalTest
{
    private readonly PostgresServer _server = postgres.Server;
    private readonly string _database = postgres.Server.CreateDatabase();

    private StoreSettings Settings => new() { Postgres = _server.Connection(_database) };

    [Fact]
    public async Task Any_node_shows_every_nodes_events_pictures_and_live_stream()
    {
        EventJournal one = await OpenAsync(Settings, "one"), two = await OpenAsync(Settings, "two");
        var live = await two.SubscribeAsync(new());

        CameraEvent[] fromOne = await StoreAsync(one, 1, 3, 2000);
        await StoreAsync(two, 4, 3);

        Assert.Equal(Numbered.Range(1, 6), (await live.Take(6).ToListAsync()).Numbers().Order());
        Assert.Equal(Numbered.Range(1, 6), await HistoryAsync(two));
        Assert.Equal(Numbered.Bytes(1, 2000), await two.SnapshotAsync(fromOne[0].Id));
    }

    [Fact]
    public async Task Events_wait_on_local_disk_through_a_crash_of_the_server_and_a_restart_of_the_worker()
    {
        EventJournal journal = await OpenAsync(Settings);
        await StoreAsync(journal, 1, 300, 2000);
        _server.Stop(crash: true);
        var sink = new TestSink();
        try
        {
            await StoreAsync(journal, 301, 100);
            await journal.DisposeAsync();
            journal = await OpenAsync(Settings);
            journal.ApplySinks(Named(sink.With()), []);
            CameraEvent[] whileAway = await StoreAsync(journal, 401, 100, 2000);

            await Eventually.True(
                () => sink.Received.Count == 100 && journal.Status.Postgres is { Problem: not null, Backlog: >= 200 });
            await Assert.ThrowsAsync<StoreUnavailableException>(() => HistoryAsync(journal));
            Assert.NotNull(await journal.SnapshotAsync(whileAway[0].Id));
        }
        finally
        {
            await _server.StartAsync();
        }

        await Eventually.True(() => journal.Status.Postgres is { Problem: null, Backlog: 0 });
        Assert.Equal(Numbered.Range(1, 500), await HistoryAsync(journal));
    }

    [Fact]
    public async Task The_first_query_after_a_restart_of_the_server_works()
    {
        await using var store = new PostgresEventStore(Settings.Postgres!);
        await store.AppendAsync(Numbered.Rows(1, 1), CancellationToken.None);

        _server.Stop();
        await _server.StartAsync();

        Assert.Single((await store.QueryAsync(new EventQuery(new()), CancellationToken.None)).Events);
    }

    [Fact]
    public async Task Retention_applies_to_the_shared_database()
    {
        EventJournal journal = await OpenAsync(Settings);
        journal.Publish(Numbered.Event(0) with { Time = Numbered.Start.AddDays(-31) });
        await StoreAsync(journal, 1, 40, 100_000);
        await Eventually.True(async () => await HistoryAsync(journal) is [1, .., 40]);

        journal.ApplyLimits(new() { PostgresMaxMegabytes = 1 });

        await Eventually.True(async () => await HistoryAsync(journal) is [31, .., 40]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public async Task A_node_whose_clock_is_a_year_ahead_deletes_no_other_nodes_events(int daysThatItRuns)
    {
        await using var store = new PostgresEventStore(Settings.Postgres!);
        StoredEvent old = new(Numbered.Event(0) with { Time = Numbered.Start.AddDays(-31) }, null);
        await store.AppendAsync([old, .. Numbered.Rows(1, 2)], CancellationToken.None);
        var clock = new SettableClock();
        clock.Set(TimeSpan.FromDays(365));

        EventJournal journal = await OpenAsync(Settings, clock: clock);
        clock.Pass(TimeSpan.FromDays(daysThatItRuns));

        await Eventually.True(async () => !(await HistoryAsync(journal)).Contains(0));
        Assert.Equal(Numbered.Range(1, 2), await HistoryAsync(journal));
    }

    [Fact]
    public async Task Events_of_a_node_whose_clock_is_a_year_behind_last_as_long_as_those_that_came_before_them()
    {
        await using var store = new PostgresEventStore(Settings.Postgres!);
        static StoredEvent Aged(int number, int days) =>
            new(Numbered.Event(number) with { Time = Numbered.Start.AddDays(-days) }, null);
        await store.AppendAsync([Aged(0, 31), Aged(2, 1), Aged(1, 365), Aged(3, 0)], CancellationToken.None);

        EventJournal journal = await OpenAsync(Settings);

        await Eventually.True(async () => !(await HistoryAsync(journal)).Contains(0));
        Assert.Equal(Numbered.Range(1, 3), await HistoryAsync(journal));
    }

    [Fact]
    public async Task A_wrong_password_is_reported_without_being_shown()
    {
        EventJournal journal = await OpenAsync(new() { Postgres = Settings.Postgres + "x" });

        await Eventually.True(() => !Log.Lines.IsEmpty);

        var failure = await Assert.ThrowsAsync<StoreUnavailableException>(() => HistoryAsync(journal));
        Assert.Contains("password authentication failed", journal.Status.Postgres!.Problem, StringComparison.Ordinal);
        Assert.DoesNotContain(PostgresServer.Password, string.Concat(Log.Lines) + failure, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_newer_schema_stops_a_running_nodes_writes_and_refuses_a_new_node()
    {
        EventJournal running = await OpenAsync(Settings);
        _server.Query(_database, "UPDATE cfltrack_store SET version = 3");

        await StoreAsync(running, 1, 1);

        await Eventually.True(() => running.Status.Postgres is { Backlog: 1, Problem: not null });
        var refusal = await Assert.ThrowsAsync<InputException>(() => OpenAsync(Settings, "other"));
        Assert.Contains("newer cfltrack", refusal.Message, StringComparison.Ordinal);
        Assert.Equal("0", _server.Query(_database, "SELECT count(*) FROM cfltrack_events"));
    }

    [Fact]
    public async Task The_copy_command_brings_a_running_workers_history_and_is_safe_to_repeat()
    {
        EventJournal local = await OpenAsync();
        CameraEvent[] events = await StoreAsync(local, 1, 300, 1000);
        string login = $"{PostgresServer.User}:{Uri.EscapeDataString(PostgresServer.Password)}";
        string url = $"postgres://{login}@127.0.0.1:{_server.Port}/{_database}";

        ProcessResult first = ChildProcess.Cfltrack("copy-events", Folder["data"], "--postgres", url).EnsureSuccess();
        await StoreAsync(local, 301, 5);
        await local.DisposeAsync();
        ProcessResult second = ChildProcess.Cfltrack("copy-events", Database, "--postgres", url).EnsureSuccess();

        Assert.Equal("Copied 300 events; 0 were there already.\n", first.Output);
        Assert.Equal("Copied 5 events; 300 were there already.\n", second.Output);
        EventJournal shared = await OpenAsync(Settings, "other");
        Assert.Equal(Numbered.Range(1, 305), await HistoryAsync(shared));
        Assert.Equal(Numbered.Bytes(7, 1000), await shared.SnapshotAsync(events[6].Id));
    }

    [Theory]
    [InlineData("missing", "no such file")]
    [InlineData("notes.txt", "not a cfltrack event database")]
    public void The_copy_command_refuses_what_is_not_a_history(string source, string message)
    {
        Folder.Write("notes.txt", "These are not events.");

        ProcessResult result = ChildProcess.Cfltrack("copy-events", Folder[source], "--postgres", Settings.Postgres!);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Errors, StringComparison.Ordinal);
    }
}
