using System.Security.Cryptography;
using Events.Tests.Stores;
using Microsoft.Extensions.Time.Testing;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Policies;
using Pipeline.Storage.Visits;

namespace Events.Tests.Journal;

/// <summary>
/// The fixtures of version 1 hold six events as a worker stored them, with a sink that was down. Those of version 2 hold a
/// visit, and the counts of one more that has expired. A new format adds files, and these stay.
/// </summary>
[Collection<SharedPostgres>]
public sealed class FormatVersionTests(SharedPostgres.Fixture postgres) : JournalTest
{
    private static readonly string[] Types =
        ["camera_up", "track_started", "zone_entered", "zone_exited", "track_ended", "camera_down"];

    private static readonly CameraEvent Exit = new()
    {
        Id = Guid.Parse("01a29220-8ae5-7713-bbd8-7a40a234c2fe"),
        Time = DateTimeOffset.FromUnixTimeMilliseconds(1797747935973),
        Camera = "gate",
        Type = "zone_exited",
        TrackId = 1,
        Class = "target",
        Confidence = 0.54,
        Box = new EventBox(20, 5, 16, 20),
        Zone = "door",
        Occupancy = 0,
        DurationSeconds = 0.56,
        HasSnapshot = true,
    };

    [Fact]
    public async Task A_version_1_data_directory_keeps_its_events_pictures_backlog_and_track_ids()
    {
        Directory.CreateDirectory(Folder["data"]);
        File.Copy(Fixture("version1.db"), Database);
        var sink = new TestSink();

        EventJournal journal = await OpenAsync(clock: new FakeTimeProvider(Exit.Time));
        journal.ApplySinks(Named(sink.With()), []);

        await Eventually.True(() => sink.Received.Count >= Types.Length);
        Assert.Equal(Types, sink.Received.Select(delivered => delivered.Type));
        Assert.Equal(2, journal.NextTrackId());
        await AssertWholeAndWritableAsync(journal);
    }

    [Fact]
    public async Task A_version_1_PostgreSQL_database_keeps_its_events_and_pictures()
    {
        string database = postgres.Server.CreateDatabase();
        postgres.Server.Query(database, await File.ReadAllTextAsync(Fixture("version1.postgres.sql")));

        await AssertWholeAndWritableAsync(await OpenAsync(
            new StoreSettings { Postgres = postgres.Server.Connection(database) }, clock: new FakeTimeProvider(Exit.Time)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_version_2_database_keeps_its_visits_counts_and_heat(bool isShared)
    {
        var start = new DateTimeOffset(2026, 3, 14, 9, 26, 0, TimeSpan.Zero);
        var settings = new StoreSettings();
        if (isShared)
        {
            string database = postgres.Server.CreateDatabase();
            postgres.Server.Query(database, await File.ReadAllTextAsync(Fixture("version2.postgres.sql")));
            settings.Postgres = postgres.Server.Connection(database);
        }
        else
        {
            Directory.CreateDirectory(Folder["data"]);
            File.Copy(Fixture("version2.db"), Database);
        }

        EventJournal journal = await OpenAsync(settings, clock: new FakeTimeProvider(start.AddMinutes(5)));

        var filter = new EventFilter { Class = "PERSON", Line = "in", Direction = "forward", Zone = "door", Alert = "night" };
        StoredVisit visit = Assert.Single((await journal.QueryVisitsAsync(new(filter))).Visits).Stored;
        VisitDetail detail = (await journal.FindVisitAsync(visit.Id, new()))!;
        Assert.Equal((2, 2.5, 0.9, (640, 360)), (visit.TrackId, visit.DurationSeconds, visit.Score, detail.Size));
        Assert.Equal(new(start.AddSeconds(63).ToUnixTimeMilliseconds(), new(300, 85, 10, 100)), detail.Path[^1]);
        Assert.Equal([2], await journal.VisitPictureAsync(visit.Id));

        journal.Publish(Traffic.Walk(3, start.AddMinutes(2)));
        CountQuery day = CountQuery.DayOf(start, TimeZoneInfo.Utc) with { Line = "in", Interval = CountInterval.Hour };
        var heat = new HeatQuery("gate", "person", start, start.AddMinutes(3));
        await Eventually.True(async () => (await journal.HeatMapAsync(heat)).Cells[18 * 64 + 30] == 3);
        Assert.Equal(3, Assert.Single((await journal.CountAsync(day)).Series).Counts[9]);
    }

    internal static string Fixture(string name) => Path.Combine(Checkout.Root, "tests", "Events.Tests", "Fixtures", name);

    private static async Task AssertWholeAndWritableAsync(EventJournal journal)
    {
        async Task<IReadOnlyList<CameraEvent>> Find(EventFilter filter) => (await journal.QueryAsync(new(filter))).Events;

        Assert.Equal(Types, (await Find(new())).Select(stored => stored.Type).Reverse());
        Assert.Equal([Exit], await Find(new() { Camera = "gate", Type = "zone_exited" }));
        Assert.StartsWith("d656997da393fda9", Convert.ToHexStringLower(SHA256.HashData((await journal.SnapshotAsync(Exit.Id))!)));

        Visit visit = Assert.Single((await journal.QueryVisitsAsync(new(new() { Zone = "door" }))).Visits);
        Assert.Equal((false, Exit.Time.ToUnixTimeMilliseconds()), (visit.IsOpen, visit.Stored.LastMs));
        Assert.Equal(await journal.SnapshotAsync(visit.Stored.Id), await journal.VisitPictureAsync(visit.Stored.Id));
        Assert.Equal(20, (await journal.FindVisitAsync(visit.Stored.Id, new()))!.Path[^1].Box.X);
        CountSeries counted = Assert.Single((await journal.CountAsync(CountQuery.DayOf(Exit.Time, TimeZoneInfo.Utc))).Series);
        Assert.Equal(("door", 1), (counted.Zone, counted.Total));

        journal.Publish(Exit with { Id = Guid.NewGuid() });
        await Eventually.True(async () => (await Find(new())).Count == Types.Length + 1);
    }
}
