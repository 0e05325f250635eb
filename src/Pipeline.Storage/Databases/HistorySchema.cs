namespace Pipeline.Storage.Databases;

/// <summary>The tables that version 2 adds, in both databases.</summary>
/// <remarks>
/// They start empty and the table of events is not touched, so this step takes no time or space and waits for no reader.
/// <see cref="HistoryBuilder"/> then fills them, in steps that a kill cannot undo or repeat.
/// </remarks>
internal static class HistorySchema
{
    private static readonly string[] EventKeys = ["track_id", "zone", "line", "direction", "alert"];

    public static string Sqlite { get; } = Tables("", "INTEGER", "BLOB", "", "WITHOUT ROWID");

    public static string Postgres { get; } = Tables("cfltrack_", "bigint", "bytea", ", seq", "");

    // Rows of event_extras, event_keys, visits and visit_tags have the seq of the event with which they are deleted.
    // An index gives its rows in the order of the pages, for which SQLite adds seq by itself.
    private static string Tables(string p, string integer, string blob, string seq, string clustered) => $"""
        CREATE TABLE {p}event_extras (
            seq {integer} PRIMARY KEY, origin text, origin_seq {integer}, may_repeat boolean, trace {blob}, crop {blob});
        CREATE TABLE {p}event_keys (
            seq {integer} PRIMARY KEY, time_ms {integer} NOT NULL, visit {integer},
            track_id {integer}, zone text, line text, direction text, alert text);
        {string.Concat(EventKeys.Select(key =>
            $"CREATE INDEX {p}event_keys_by_{key} ON {p}event_keys ({key}, time_ms{seq}) WHERE {key} IS NOT NULL;"))}
        CREATE TABLE {p}visits (
            seq {integer} PRIMARY KEY, time_ms {integer} NOT NULL, camera text, class text, track_id {integer} NOT NULL,
            json text NOT NULL);
        CREATE INDEX {p}visits_by_time ON {p}visits (time_ms{seq});
        CREATE INDEX {p}visits_by_camera ON {p}visits (camera, time_ms{seq});
        CREATE INDEX {p}visits_by_class ON {p}visits (class, time_ms{seq});
        CREATE INDEX {p}visits_by_track_id ON {p}visits (track_id, time_ms{seq});
        CREATE TABLE {p}visit_tags (
            seq {integer} NOT NULL, tag text NOT NULL, time_ms {integer} NOT NULL, PRIMARY KEY (seq, tag)) {clustered};
        CREATE INDEX {p}visit_tags_by_tag ON {p}visit_tags (tag, time_ms{seq});
        CREATE TABLE {p}tallies (
            kind {integer} NOT NULL, start_ms {integer} NOT NULL, camera text NOT NULL, series text NOT NULL,
            origin text NOT NULL, bytes {integer} NOT NULL, data {blob} NOT NULL,
            PRIMARY KEY (kind, start_ms, camera, series, origin));
        CREATE TABLE {p}history (
            id {integer} PRIMARY KEY, revision {integer} NOT NULL, derived_seq {integer} NOT NULL, deleted_ms {integer},
            count_bytes {integer} NOT NULL, heat_bytes {integer} NOT NULL);
        INSERT INTO {p}history SELECT 1, 0, coalesce(min(seq) - 1, 0), NULL, 0, 0 FROM {p}events;
        """;
}
