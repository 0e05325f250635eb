using Microsoft.Data.Sqlite;
using Npgsql;
using Pipeline.Abstractions;
using Pipeline.Storage.Databases;
using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>A busy site's last 30 days as release 1 stored them, without pictures.</summary>
internal sealed class StoredMonth(int events)
{
    public const int Cameras = 16;

    private static readonly string[] Classes =
        [.. Enumerable.Repeat("person", 10), .. Enumerable.Repeat("car", 6), "bicycle", "truck", "dog", "bus"];

    public DateTimeOffset End { get; } = DateTimeOffset.UtcNow;

    public DateTimeOffset Start => End.AddDays(-30);

    /// <summary>Each camera has two lines and two zones. One visit in 20,000 is a horse, and as many enter the vault.</summary>
    public IEnumerable<CameraEvent> Events()
    {
        var random = new Random(16);
        for (int made = 0, track = 1; made < events; track++)
        {
            int camera = random.Next(Cameras);
            var seen = new CameraEvent
            {
                Time = Start + (End - Start - TimeSpan.FromMinutes(1)) * ((double)made / events),
                Camera = $"camera{camera}",
                Type = EventTypes.TrackStarted,
                TrackId = track,
                Class = track % 20_000 == 1 ? "horse" : Classes[random.Next(Classes.Length)],
                Confidence = 0.87,
                Score = 0.74,
                Box = new EventBox(random.Next(1800), random.Next(900), 41.5, 96.25),
            };
            string zone = track % 20_000 == 2 ? "vault" : $"zone{camera}-{random.Next(2)}";
            CameraEvent[] visit =
            [
                seen,
                seen with { Type = EventTypes.ZoneEntered, Zone = zone, Occupancy = 1 },
                .. Enumerable.Range(0, random.Next(3)).Select(line => seen with
                {
                    Type = EventTypes.LineCrossed,
                    Line = $"line{camera}-{line}",
                    Direction = random.Next(2) == 0 ? CrossingDirections.Forward : CrossingDirections.Backward,
                }),
                seen with { Type = EventTypes.ZoneExited, Zone = zone, Occupancy = 0, DurationSeconds = 6.2 },
                seen with { Type = EventTypes.TrackEnded, DurationSeconds = 9.6 },
            ];
            for (int i = 0; i < visit.Length && made < events; i++, made++)
            {
                DateTimeOffset time = seen.Time.AddSeconds(2 * i);
                yield return visit[i] with { Id = Guid.CreateVersion7(time), Time = time };
            }
        }
    }

    public void WriteSqlite(string directory)
    {
        string path = Path.Combine(Directory.CreateDirectory(directory).FullName, SqliteEventStore.FileName);
        File.Copy(Fixture("version1.db"), path);
        using var connection = new SqliteConnection($"Data Source={path};Pooling=false");
        connection.Open();
        connection.Execute("PRAGMA journal_mode = OFF; PRAGMA cache_size = -200000; DELETE FROM events; DELETE FROM deliveries");
        using SqliteTransaction transaction = connection.BeginTransaction();
        using var insert = connection.Command(
            "INSERT INTO events (id, time_ms, camera, type, class, json) VALUES (@id, @time, @camera, @type, @class, @json)");
        foreach (CameraEvent e in Events())
        {
            insert.With(
                ("id", e.Id.ToString()), ("time", e.Time.ToUnixTimeMilliseconds()), ("camera", e.Camera), ("type", e.Type),
                ("class", e.Class), ("json", e.ToJson())).ExecuteNonQuery();
        }

        transaction.Commit();
    }

    public void WritePostgres(string address)
    {
        using var connection = new NpgsqlConnection($"{address};Command Timeout=0");
        connection.Open();
        connection.Execute(File.ReadAllText(Fixture("version1.postgres.sql")) + "DELETE FROM cfltrack_events");
        using (NpgsqlBinaryImporter rows = connection.BeginBinaryImport(
            "COPY cfltrack_events (id, time_ms, camera, type, class, json, bytes) FROM STDIN (FORMAT BINARY)"))
        {
            foreach (CameraEvent e in Events())
            {
                string json = e.ToJson();
                rows.WriteRow(e.Id, e.Time.ToUnixTimeMilliseconds(), e.Camera, e.Type, e.Class, json, json.Length);
            }

            rows.Complete();
        }

        // The server would have done this long ago for a table that filled over a month.
        connection.Execute("VACUUM ANALYZE cfltrack_events");
    }

    private static string Fixture(string name) => Path.Combine(Checkout.Root, "tests", "Events.Tests", "Fixtures", name);
}
