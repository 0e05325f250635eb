using System.Security.Cryptography;
using Events.Tests.Stores;
using Microsoft.Extensions.Time.Testing;
using Pipeline.Storage.Policies;

namespace Events.Tests.Journal;

/// <summary>
/// The fixtures hold six events as a worker stored them, with a sink that was down. A new format adds files, and these stay.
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

    private static string Fixture(string name) => Path.Combine(Checkout.Root, "tests", "Events.Tests", "Fixtures", name);

    private static async Task AssertWholeAndWritableAsync(EventJournal journal)
    {
        async Task<IReadOnlyList<CameraEvent>> Find(EventFilter filter) => (await journal.QueryAsync(new(filter))).Events;

        Assert.Equal(Types, (await Find(new())).Select(stored => stored.Type).Reverse());
        Assert.Equal([Exit], await Find(new() { Camera = "gate", Type = "zone_exited" }));
        Assert.StartsWith("d656997da393fda9", Convert.ToHexStringLower(SHA256.HashData((await journal.SnapshotAsync(Exit.Id))!)));

        journal.Publish(Exit with { Id = Guid.NewGuid() });
        await Eventually.True(async () => (await Find(new())).Count == Types.Length + 1);
    }
}
