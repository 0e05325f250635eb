using System.Data.Common;
using Pipeline.Engine.Visits;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Visits;

namespace Events.Tests.Doubles;

/// <summary>Tracks as cameras report them, and what they must add up to, worked out the slow and obvious way.</summary>
internal static class Traffic
{
    private static readonly string[] Directions = [CrossingDirections.Forward, CrossingDirections.Backward];

    public static DateTimeOffset Start { get; } = LocalTime.StartOfDay(Numbered.Start, TimeZoneInfo.Utc, daysLater: -2);

    public static CountQuery AllCounts { get; } =
        new(Start.AddDays(-1), Start.AddDays(4), CountInterval.Day, TimeZoneInfo.Utc) { Types = CountSeries.Types };

    /// <summary>Whole tracks that overlap, in the order of time, with many events in the same millisecond.</summary>
    public static CameraEvent[] Events(int tracks, int seed = 1)
    {
        var random = new Random(seed);
        string Pick(params string[] values) => values[random.Next(values.Length)];
        return [.. Enumerable.Range(1, tracks).SelectMany(Track).OrderBy(e => e.Time)];

        IEnumerable<CameraEvent> Track(int id)
        {
            CameraEvent seen = Numbered.Event(id, Pick("gate", "yard")) with
            {
                Time = Start.AddMinutes(random.Next(24) * 55),
                Class = Pick("person", "Person", "Élan"),
            };
            yield return seen;
            for (int left = random.Next(4); left >= 0; left--)
            {
                seen = seen with { Time = seen.Time.AddMinutes(random.Next(2) * 40), Id = Guid.NewGuid() };
                yield return (left == 0 ? 0 : random.Next(1, 4)) switch
                {
                    0 => seen with { Type = EventTypes.TrackEnded },
                    1 => seen with { Type = EventTypes.ZoneEntered, Zone = Pick("door", "lawn") },
                    2 => seen with { Type = EventTypes.LineCrossed, Line = Pick("in", "out"), Direction = Pick(Directions) },
                    _ => seen with { Type = EventTypes.Alert, Alert = Pick("night", "any") },
                };
            }
        }
    }

    /// <summary>A track that walks along the middle of a picture of 640 by 360, and crosses a line on the way.</summary>
    public static StoredEvent[] Walk(long track, DateTimeOffset start, string camera = "gate")
    {
        CameraEvent At(int second, string type) => Numbered.Event(track, camera) with
        {
            Time = start.AddSeconds(second),
            Type = type,
            Box = new EventBox(100 * second, 85, 10, 100),
        };
        PathPoint Point(int second) => new(start.AddSeconds(second).ToUnixTimeMilliseconds(), new(100 * second, 85, 10, 100));
        byte[] Trace(params int[] seconds) => TraceFormat.Write(new VisitTrace(640, 360, [.. seconds.Select(Point)], 0.9));
        return
        [
            new(At(0, EventTypes.TrackStarted), null) { Trace = Trace(0), Crop = [1] },
            new(At(1, EventTypes.LineCrossed) with { Line = "in", Direction = "forward" }, null),
            new(At(3, EventTypes.TrackEnded) with { DurationSeconds = 2.5 }, null) { Trace = Trace(0, 3), Crop = [2] },
        ];
    }

    public static StoredEvent[] Rows(this IEnumerable<CameraEvent> events) => [.. events.Select(e => new StoredEvent(e, null))];

    public static void Publish(this EventJournal journal, params IEnumerable<StoredEvent> rows)
    {
        foreach (StoredEvent row in rows)
        {
            journal.Publish(
                row.Event,
                row.Crop is null ? null : new FakePicture(() => [9]) { Crop = row.Crop },
                row.Trace is null ? null : TraceFormat.Read(row.Trace));
        }
    }

    public static string[] Totals(this IEnumerable<CameraEvent> events) =>
    [
        .. events.Where(e => e.Type is "track_started" or "zone_entered" or "line_crossed" or "alert")
            .CountBy(e => $"{e.Camera} {e.Type} {e.Line} {e.Direction} {e.Zone} {e.Class} {e.Alert}")
            .Select(count => $"{count.Key} {count.Value}").Order(),
    ];

    public static string[] Totals(this CountTable table) =>
    [
        .. table.Series.Select(s => $"{s.Camera} {s.Type} {s.Line} {s.Direction} {s.Zone} {s.Class} {s.Alert} {s.Total}").Order(),
    ];

    /// <summary>Writes rows as release 1 did.</summary>
    public static void InsertAsRelease1(this DbConnection connection, IEnumerable<CameraEvent> events)
    {
        string rows =
            $"[{string.Join(',', events.Select(e => $$"""{"ms":{{e.Time.ToUnixTimeMilliseconds()}},"e":{{e.ToJson()}}}"""))}]";
        connection.Execute(
            connection is Npgsql.NpgsqlConnection
                ? """
                INSERT INTO cfltrack_events (id, time_ms, camera, type, class, json, bytes)
                SELECT (e ->> 'id')::uuid, ms, e ->> 'camera', e ->> 'type', e ->> 'class', e::text, 0
                FROM json_to_recordset(@rows::json) AS batch (ms bigint, e json)
                """
                : """
                INSERT INTO events (id, time_ms, camera, type, class, json)
                SELECT value ->> '$.e.id', value ->> 'ms', value ->> '$.e.camera', value ->> '$.e.type', value ->> '$.e.class',
                    value -> 'e'
                FROM json_each(@rows)
                """,
            ("rows", rows));
    }
}
