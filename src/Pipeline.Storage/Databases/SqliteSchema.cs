using Microsoft.Data.Sqlite;

namespace Pipeline.Storage.Databases;

internal static class SqliteSchema
{
    public const int Version = 2;

    /// <summary>"CFLT", which tells our files from other programs' databases.</summary>
    public const int ApplicationId = 0x43464C54;

    // AUTOINCREMENT never reuses a sequence, even after retention has emptied the table, so sinks keep their offsets.
    // The snapshot comes last, so that reading the other columns does not walk its overflow pages.
    private const string Tables = """
        CREATE TABLE events (
            seq INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, time_ms INTEGER NOT NULL,
            camera TEXT, type TEXT, class TEXT, json TEXT NOT NULL, snapshot BLOB);
        CREATE TABLE deliveries (sink TEXT PRIMARY KEY, seq INTEGER NOT NULL);
        CREATE TABLE worker (id TEXT NOT NULL, last_track_id INTEGER NOT NULL);
        INSERT INTO worker VALUES (lower(hex(randomblob(6))), 0);
        INSERT INTO sqlite_sequence VALUES ('events', 0);
        """;

    // Each gives its rows in the order of the pages. Camera and type together are sifted in the index by type: an index by
    // both would have a page to rewrite for every pair, and would slow storing down as the database fills.
    private const string Indexes = """
        CREATE INDEX events_by_time ON events (time_ms);
        CREATE INDEX events_by_class ON events (class, time_ms);
        CREATE INDEX events_by_camera ON events (camera, time_ms);
        CREATE INDEX events_by_type ON events (type, time_ms, seq, camera);
        """;

    private const string Trigger = """
        CREATE TRIGGER event_deleted AFTER DELETE ON events BEGIN
            DELETE FROM event_extras WHERE seq = old.seq;
            DELETE FROM event_keys WHERE seq = old.seq;
            DELETE FROM visits WHERE seq = old.seq;
            DELETE FROM visit_tags WHERE seq = old.seq;
        END;
        """;

    /// <summary>Makes the schema, or adds to that of version 1. One transaction, so that a kill leaves all or none.</summary>
    public static void Prepare(SqliteConnection connection, bool isBlank)
    {
        if (!isBlank && connection.Number("PRAGMA user_version") == Version)
        {
            return;
        }

        using SqliteTransaction transaction = connection.BeginTransaction();
        if (isBlank)
        {
            connection.Execute(Tables);
            connection.Execute(Indexes);
        }

        connection.Execute(HistorySchema.Sqlite + Trigger);
        connection.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}");
        transaction.Commit();
    }
}
