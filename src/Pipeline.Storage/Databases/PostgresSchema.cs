using Npgsql;

namespace Pipeline.Storage.Databases;

internal static class PostgresSchema
{
    public const int Version = 2;

    // A file's size does not fall when rows are deleted, so the size limit goes by a running total.
    private const string Version1 = """
        CREATE TABLE IF NOT EXISTS cfltrack_events (
            seq bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, id uuid NOT NULL UNIQUE, time_ms bigint NOT NULL,
            camera text, type text, class text, json text NOT NULL, bytes integer NOT NULL, snapshot bytea);
        ALTER TABLE cfltrack_events ALTER snapshot SET STORAGE EXTERNAL;
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_time ON cfltrack_events (time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_camera ON cfltrack_events (camera, time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_type ON cfltrack_events (type, time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_class ON cfltrack_events (class, time_ms, seq);
        CREATE INDEX IF NOT EXISTS cfltrack_events_by_camera_type ON cfltrack_events (camera, type, time_ms, seq);
        CREATE TABLE IF NOT EXISTS cfltrack_store (version integer PRIMARY KEY, bytes bigint NOT NULL);
        INSERT INTO cfltrack_store VALUES (1, 0) ON CONFLICT DO NOTHING;
        """;

    // An origin is a data directory. It has sent its events up to sent_seq, and its worker last reported at seen.
    private static readonly string Version2 = $"""
        {HistorySchema.Postgres}
        ALTER TABLE cfltrack_event_extras ALTER crop SET STORAGE EXTERNAL;
        CREATE TABLE cfltrack_origins (id text PRIMARY KEY, sent_seq bigint, running_after bigint, seen timestamptz);
        UPDATE cfltrack_store SET version = 2;
        """;

    /// <summary>
    /// Makes or upgrades the tables in one transaction, unless they are current or newer. Returns their version.
    /// </summary>
    public static async Task<long> PrepareAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        const string Stored = "SELECT max(version) FROM cfltrack_store";
        var db = new PostgresSession(connection, cancellation);
        try
        {
            if (await db.NumberAsync(Stored) is >= Version and var version)
            {
                return version;
            }
        }
        catch (PostgresException e) when (e.SqlState == PostgresErrorCodes.UndefinedTable)
        {
            // The database is empty.
        }

        // No table that exists may be altered here: a writer locks them, and then waits for the turn.
        await db.ExecuteAtomicallyAsync($"""
            DO $$ BEGIN
                IF NOT EXISTS (
                    SELECT FROM pg_tables WHERE schemaname = ANY (current_schemas(false)) AND tablename = 'cfltrack_store')
                THEN {Version1}
                END IF;
                IF ({Stored}) = 1 THEN {Version2}
                END IF;
            END $$
            """);
        return await db.NumberAsync(Stored);
    }
}
