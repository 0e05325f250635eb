namespace Pipeline.Storage.Databases;

/// <summary>How far the visits, tallies and search keys have followed the events.</summary>
/// <param name="Revision">Rises with every change to them, so that a node can tell that another has come between.</param>
/// <param name="Derived">The sequence up to which events are in them. No later event is ever deleted.</param>
/// <param name="Last">The sequence of the last event.</param>
/// <param name="DeletedMs">In PostgreSQL, the latest time of any event that was deleted.</param>
internal sealed record HistoryState(long Revision, long Derived, long Last, long? DeletedMs, long CountBytes, long HeatBytes)
{
    /// <summary>About how many events are still to be derived.</summary>
    public long Backlog => Math.Max(0, Last - Derived);

    public static async Task<HistoryState> ReadAsync(SqlSession db) => (await db.ListAsync(
        $"""
        SELECT revision, derived_seq, coalesce((SELECT max(seq) FROM {db.Prefix}events), 0), deleted_ms, count_bytes, heat_bytes
        FROM {db.Prefix}history
        """,
        row => new HistoryState(
            row.GetInt64(0), row.GetInt64(1), row.GetInt64(2), row.GetValue(3) as long?, row.GetInt64(4), row.GetInt64(5))))[0];
}
