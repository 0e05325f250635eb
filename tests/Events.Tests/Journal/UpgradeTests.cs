using System.Data.Common;
using System.Globalization;
using Events.Tests.Stores;
using Npgsql;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Policies;
using Pipeline.Storage.Visits;

namespace Events.Tests.Journal;

/// <summary>Release 1 databases of several steps' worth of events, upgraded by real processes under real faults.</summary>
[Collection<SharedPostgres>]
public sealed class UpgradeTests(SharedPostgres.Fixture postgres) : JournalTest
{
    private const int Tracks = 4000;

    private static readonly CancellationToken None = CancellationToken.None;
    private static readonly CameraEvent[] Old = Traffic.Events(Tracks);

    // The process that is killed publishes events of its own, from today on.
    private static readonly CountQuery OldCounts = Traffic.AllCounts with { To = Traffic.Start.AddDays(2) };

    [Fact]
    public async Task A_kill_halfway_through_the_upgrade_of_a_file_loses_and_doubles_nothing()
    {
        // Should the process finish before the kill reaches it, it is tried again.
        await Eventually.True(() =>
        {
            using DbConnection file = WriteRelease1File(Old);
            using var worker = new PublishingProcess(Folder["data"]);
            return KillHalfway(worker.Process, () => file.Number("PRAGMA user_version") == 1 ? 0 : Progress(file, ""));
        });

        await AssertWholeAsync(await OpenAsync());
    }

    [Fact]
    public async Task A_kill_halfway_through_the_upgrade_of_PostgreSQL_is_made_up_for_by_nodes_that_start_at_once()
    {
        WriteRelease1File([]).Dispose();
        string address = "";
        await Eventually.True(() =>
        {
            using NpgsqlConnection server = WriteRelease1Server(Old, out address);
            using var copy = new ChildProcess(Checkout.Executable, ["copy-events", Database, "--postgres", address]);
            return KillHalfway(
                copy, () => server.Number("SELECT version FROM cfltrack_store") == 1 ? 0 : Progress(server, "cfltrack_"));
        });

        EventJournal[] nodes = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(node => OpenAsync(new StoreSettings { Postgres = address }, $"node{node}")));

        await AssertWholeAsync(nodes[0]);
    }

    [Theory]
    [InlineData(40_000, 1)]
    [InlineData(400_000, 2)]
    public async Task A_disk_that_fills_during_the_upgrade_is_reported_and_the_upgrade_goes_on_once_there_is_room(
        int room, int versionReached)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs prlimit.");
        WriteRelease1File(Old).Dispose();
        using (var worker =
            new PublishingProcess(Folder["data"], "sh", "-c", $"trap '' XFSZ; exec prlimit --fsize={room}: \"$@\"", "sh"))
        {
            await Eventually.True(() => worker.Problem?.Contains("full", StringComparison.Ordinal) == true);
            using var file = ConnectAsAnotherProgram();
            Assert.Equal(versionReached, file.Number("PRAGMA user_version"));
            using var reader = new SqliteEventStore(Database) { UpgradeWait = TimeSpan.Zero };
            Assert.Equal(
                [Old.Last(e => e.Camera == "yard")], (await reader.QueryAsync(new(new() { Camera = "yard" }, 1), None)).Events);
            var refusal = await Assert.ThrowsAsync<StoreUnavailableException>(() => reader.CountAsync(OldCounts, None));
            Assert.Contains("upgraded", refusal.Message, StringComparison.Ordinal);

            ChildProcess.Run("prlimit", "--fsize=unlimited:", "--pid", worker.Process.Id.ToString(CultureInfo.InvariantCulture))
                .EnsureSuccess();
            await Eventually.True(() => worker.Stored > 0 && Progress(file, "") > Old.Length);
        }

        await AssertWholeAsync(await OpenAsync());
    }

    [Fact]
    public async Task Events_that_are_too_old_or_too_many_are_counted_before_they_go_and_a_spoiled_one_is_passed_over()
    {
        using (DbConnection file = WriteRelease1File(Old))
        {
            file.Execute(
                "UPDATE events SET json = 'spoiled' WHERE seq = (SELECT min(seq) FROM events WHERE type = 'track_ended')");
        }

        using var store = new SqliteEventStore(Database);
        Assert.Equal(0, store.Expire(DateTimeOffset.MaxValue, long.MaxValue));
        while (store.Shrink(1 << 20) > 0 || store.Upgrade() > 0)
        {
        }

        Assert.Equal(Old.Totals(), (await store.CountAsync(OldCounts, None)).Totals());
    }

    [Fact]
    public async Task What_release_1_writes_behind_the_upgrade_or_leaves_for_its_successor_is_counted_once()
    {
        StoredEvent[] walk = Traffic.Walk(1, Traffic.Start);
        CameraEvent[] events = [.. walk.Select(row => row.Event)];
        using NpgsqlConnection server = WriteRelease1Server(events[..1], out string address);
        await using PostgresEventStore one = new(address), two = new(address);
        await Task.WhenAll(one.CatchUpAsync(None), two.CatchUpAsync(None));

        // It had checked the version just before, and is stopped before it has saved its offset.
        server.InsertAsRelease1(events[1..2]);
        using (DbConnection file = WriteRelease1File(events))
        {
            file.Execute("INSERT INTO deliveries SELECT 'store:postgres', min(seq) FROM events");
        }

        using var release1 = new SqliteEventStore(Database);
        EventJournal journal = await OpenAsync(new StoreSettings { Postgres = address });
        await Eventually.True(() => journal.Status.Postgres is { Backlog: 0 });

        StoredVisit visit = Assert.Single((await journal.QueryVisitsAsync(new(new()))).Visits).Stored;
        Assert.Equal((true, 1), (visit.HasEnded, visit.Lines.Count));
        for (int round = 0; round < 2; round++)
        {
            Assert.Equal(events.Totals(), (await journal.CountAsync(OldCounts)).Totals());
            await one.ExpireAsync(DateTimeOffset.MaxValue, long.MaxValue, None);
            await HistoryCopy.RunAsync(release1, one, None);
        }
    }

    [Fact]
    public async Task A_release_1_file_is_copied_with_its_counts_and_left_as_it_is()
    {
        CameraEvent[] events = Traffic.Events(20);
        WriteRelease1File(events).Dispose();
        byte[] before = File.ReadAllBytes(Database);
        using var from = new SqliteEventStore(Database);
        await using var to = new PostgresEventStore(postgres.Server.Connection(postgres.Server.CreateDatabase()));

        // After this, the server cannot tell by their ids whether it has counted events of that age.
        await to.AppendAsync([new(Numbered.Event(0), null)], None);
        await to.ExpireAsync(DateTimeOffset.MaxValue, long.MaxValue, None);
        for (int round = 0; round < 2; round++)
        {
            await HistoryCopy.RunAsync(from, to, None);
            Assert.Equal(events.Totals(), (await to.CountAsync(OldCounts, None)).Totals());
            await to.ExpireAsync(DateTimeOffset.MaxValue, long.MaxValue, None);
        }

        Assert.Equal(before, File.ReadAllBytes(Database));
    }

    private static long Progress(DbConnection database, string prefix) =>
        database.Number($"SELECT derived_seq + 1 - (SELECT min(seq) FROM {prefix}events) FROM {prefix}history");

    private static bool KillHalfway(ChildProcess process, Func<long> derived)
    {
        while (derived() == 0)
        {
            Assert.False(process.HasExited && derived() == 0, process.Errors);
            Thread.Sleep(5);
        }

        ChildProcess.Run("kill", "-s", "KILL", process.Id.ToString(CultureInfo.InvariantCulture));
        process.Wait();
        return derived() < Old.Length;
    }

    private static async Task AssertWholeAsync(EventJournal journal)
    {
        var old = new EventFilter { To = OldCounts.To };
        List<Visit> visits = [];
        await Eventually.True(async () => await Record.ExceptionAsync(() => journal.CountAsync(OldCounts)) is null);
        for (VisitPage? page = null; page is not { Next: null }; visits.AddRange(page.Visits))
        {
            page = await journal.QueryVisitsAsync(new(old, EventQuery.MaxLimit, page?.Next));
        }

        Assert.Equal(Old.Totals(), (await journal.CountAsync(OldCounts)).Totals());
        Assert.Equal((Tracks, Tracks), (visits.Count, visits.Count(visit => visit.Stored.HasEnded)));
        Assert.Equal(
            Old.Where(e => e.TrackId == 77).Reverse(), (await journal.QueryAsync(new(old with { TrackId = 77 }))).Events);
    }

    private Microsoft.Data.Sqlite.SqliteConnection WriteRelease1File(CameraEvent[] events)
    {
        Array.ForEach(Directory.CreateDirectory(Folder["data"]).GetFiles(), file => file.Delete());
        File.Copy(FormatVersionTests.Fixture("version1.db"), Database);
        var file = ConnectAsAnotherProgram();
        file.Execute("DELETE FROM events; DELETE FROM deliveries");
        file.InsertAsRelease1(events);
        return file;
    }

    private NpgsqlConnection WriteRelease1Server(CameraEvent[] events, out string address)
    {
        address = postgres.Server.Connection(postgres.Server.CreateDatabase());
        var server = new NpgsqlConnection($"{address};Pooling=false");
        server.Open();
        server.Execute(File.ReadAllText(FormatVersionTests.Fixture("version1.postgres.sql")) + "DELETE FROM cfltrack_events");
        server.InsertAsRelease1(events);
        return server;
    }
}
