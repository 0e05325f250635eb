using System.Data.Common;
using System.Globalization;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Names;

namespace Pipeline.Storage.Databases;

/// <summary>Reads and deletes the stored counts and heat maps.</summary>
internal static class TallyTable
{
    // Of a size limit that is exceeded. Events, which take far more, keep at least the other half.
    private const double CountShare = 0.4;
    private const double HeatShare = 0.1;

    private static readonly TallyKind[] HeatFinestFirst = [TallyKind.QuarterHourHeat, TallyKind.DayHeat, TallyKind.MonthHeat];

    public static Task<List<Tally>> ReadAllAsync(SqlSession db) => db.ListAsync(Select(db, "true"), Read);

    /// <summary>Those with these keys, and others of the same periods and cameras.</summary>
    public static async Task<Dictionary<TallyKey, Tally>> ReadAroundAsync(SqlSession db, IReadOnlyCollection<TallyKey> keys)
    {
        SqlValues values = [];
        string sql = string.Join(" UNION ALL ", keys.GroupBy(key => key.Kind).Select(kind => Select(
            db,
            $"kind = {(int)kind.Key} AND start_ms IN ({SqlSession.List(kind.Select(key => key.StartMs))}) "
                + $"AND camera IN ({values.Name(kind.Select(key => key.Camera).Distinct())})")));
        return keys.Count == 0 ? [] : (await db.ListAsync(sql, Read, values)).ToDictionary(tally => tally.Key);
    }

    public static async Task<CountTable> FillAsync(SqlSession db, CountTable table, string? camera)
    {
        SqlValues values = [];
        string range = Range(values, TallyKind.Counts, Tally.Floor(table.FromMs, Tally.DayMs), table.ToMs);
        await db.ForEachAsync(
            Select(db, StoredName.Key(camera) is { } key ? $"{range} AND camera = {values.Name(key)}" : range),
            row => table.Add(Read(row)),
            values);
        return table;
    }

    // One statement, so that the periods agree with their parts.
    public static async Task<HeatMap> ReadHeatAsync(SqlSession db, HeatQuery query)
    {
        var map = new HeatMap(query);
        SqlValues values = [];
        string names = $"camera = {values.Name(StoredName.Key(query.Camera) ?? "")}"
            + (StoredName.Folded(query.Class) is { } name ? $" AND series = {values.Name(name)}" : "");
        IEnumerable<string> parts =
            map.Needed().Select(part => Select(db, $"{Range(values, part.Kind, part.FromMs, part.ToMs)} AND {names}"));
        map.Add(await db.ListAsync(string.Join(" UNION ALL ", parts), Read, values));
        return map;
    }

    /// <summary>Deletes some of the heat maps' shorter periods, once their events are long gone. False if none was due.</summary>
    public static async Task<bool> CoarsenAsync(SqlSession db, DateTimeOffset cutoff)
    {
        long day = Tally.Floor(cutoff.ToUnixTimeMilliseconds(), Tally.DayMs);
        return await DeleteOldestAsync(db, TallyKind.QuarterHourHeat, day - 7 * Tally.DayMs)
            || await DeleteOldestAsync(db, TallyKind.DayHeat, day - 366 * Tally.DayMs);
    }

    /// <summary>Deletes some if they take more than their share of a size. False if they do not.</summary>
    public static async Task<bool> ShrinkAsync(SqlSession db, long maxBytes)
    {
        HistoryState state = await HistoryState.ReadAsync(db);
        foreach (TallyKind kind in state.HeatBytes > HeatShare * maxBytes ? HeatFinestFirst : [])
        {
            if (await DeleteOldestAsync(db, kind, long.MaxValue))
            {
                return true;
            }
        }

        return state.CountBytes > CountShare * maxBytes && await DeleteOldestAsync(db, TallyKind.Counts, long.MaxValue);
    }

    /// <summary>Deletes the first day that has any, if it starts before a time.</summary>
    private static async Task<bool> DeleteOldestAsync(SqlSession db, TallyKind kind, long beforeMs)
    {
        List<long> oldest = await db.ListAsync(
            $"SELECT start_ms FROM {db.Prefix}tallies WHERE kind = {(int)kind} ORDER BY start_ms LIMIT 1",
            row => row.GetInt64(0));
        if (oldest is not [var start] || start >= beforeMs)
        {
            return false;
        }

        string total = kind == TallyKind.Counts ? "count_bytes" : "heat_bytes";
        string doomed = string.Create(
            CultureInfo.InvariantCulture,
            $"FROM {db.Prefix}tallies WHERE kind = {(int)kind} AND start_ms < {Tally.Floor(start, Tally.DayMs) + Tally.DayMs}");
        await db.ExecuteAtomicallyAsync($"""
            UPDATE {db.Prefix}history SET revision = revision + 1, {total} = {total} - (SELECT coalesce(sum(bytes), 0) {doomed});
            DELETE {doomed}
            """);
        return true;
    }

    private static string Range(SqlValues values, TallyKind kind, long fromMs, long toMs) =>
        $"kind = {(int)kind} AND start_ms >= {values.Name(fromMs)} AND start_ms < {values.Name(toMs)}";

    private static string Select(SqlSession db, string condition) =>
        $"SELECT kind, start_ms, camera, series, origin, data FROM {db.Prefix}tallies WHERE {condition}";

    private static Tally Read(DbDataReader row) => new(
        new TallyKey((TallyKind)row.GetInt64(0), row.GetInt64(1), row.GetString(2), row.GetString(3), row.GetString(4)),
        (byte[])row.GetValue(5));
}
