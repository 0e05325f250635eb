using System.Data.Common;
using System.Globalization;
using System.Text;
using Pipeline.Abstractions;

namespace Pipeline.Storage.Databases;

/// <summary>The reading that SQLite and PostgreSQL share. A row is the event's JSON, with copies of what is searched.</summary>
internal abstract class SqlEventStore(string table) : IEventStore
{
    /// <summary>Rows deleted at a time, so that retention never holds up new events for long.</summary>
    protected const int DeleteStep = 256;

    private const int LongestKey = 200;

    protected string NewestTimeSql => $"SELECT max(time_ms) FROM {table} WHERE time_ms <= @time";

    public abstract Task<int> AppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation);

    public abstract Task<int> ExpireAsync(DateTimeOffset before, long throughSequence, CancellationToken cancellation);

    public abstract Task<long> ShrinkAsync(long maxBytes, CancellationToken cancellation);

    public async Task<EventPage> QueryAsync(EventQuery query, CancellationToken cancellation)
    {
        if (query.Limit is < 1 or > EventQuery.MaxLimit)
        {
            throw new InputException($"limit: must be from 1 to {EventQuery.MaxLimit}. Use the cursor to get more.");
        }

        EventFilter filter = query.Filter;
        (long Time, long Sequence)? cursor = string.IsNullOrEmpty(query.Cursor) ? null : ParseCursor(query.Cursor);
        (string Sql, string Name, object? Value)[] conditions =
        [
            ("camera = @camera", "camera", Key(filter.Camera)),
            ("type = @type", "type", Key(filter.Type)),
            ("class = @class", "class", Key(filter.Class)),
            ("time_ms >= @from", "from", filter.From is { } from ? CeilingMilliseconds(from) : null),
            ("time_ms <= @latest", "latest", Latest(filter.To, cursor?.Time)),
            ("(time_ms < @time OR seq < @seq)", "seq", cursor?.Sequence),
        ];
        var used = conditions.Where(condition => condition.Value is not null).ToList();
        string where = string.Concat(used.Select(condition => $" AND {condition.Sql}"));
        List<StoredEvent> rows = await SelectAsync(
            $"{IndexClause(filter)} WHERE true{where} ORDER BY time_ms DESC, seq DESC LIMIT @limit",
            withSnapshots: false,
            [.. used.Select(part => (part.Name, part.Value)), ("time", cursor?.Time ?? 0), ("limit", query.Limit + 1)],
            cancellation);
        string? next = rows.Count > query.Limit ? CursorAt(rows[query.Limit - 1]) : null;
        return new EventPage([.. rows.Take(query.Limit).Select(row => row.Event)], next);
    }

    public async Task<StoredEvent?> FindAsync(Guid id, CancellationToken cancellation) =>
        (await SelectAsync("WHERE id = @id", withSnapshots: true, [("id", IdValue(id))], cancellation)).SingleOrDefault();

    public Task<long> LastSequenceAsync(CancellationToken cancellation) =>
        ConnectedAsync(connection => connection.NumberAsync($"SELECT max(seq) FROM {table}", cancellation), cancellation);

    public async Task<IReadOnlyList<StoredEvent>> ReadAfterAsync(
        long sequence, int limit, bool withSnapshots, CancellationToken cancellation) =>
        await SelectAsync(
            "WHERE seq > @seq ORDER BY seq LIMIT @limit", withSnapshots, [("seq", sequence), ("limit", limit)], cancellation);

    /// <summary>Text as an index can hold it. PostgreSQL refuses NUL, half a surrogate pair and long keys.</summary>
    protected static string? Key(string? text) => string.IsNullOrEmpty(text)
        ? null
        : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text[..Math.Min(text.Length, LongestKey)])).Replace('\0', '\uFFFD');

    /// <summary>Null for 0, which an empty result reads as.</summary>
    protected static DateTimeOffset? TimeOf(long milliseconds) =>
        milliseconds == 0 ? null : DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);

    protected static InputException NewerVersion(string database, long found, int known) => new(
        $"{database} was written by a newer cfltrack (schema {found}; this one knows {known}). " +
        "Nothing in it was changed. Upgrade cfltrack, or use another database.");

    /// <summary>Names the index for a filter, where the database would choose badly.</summary>
    protected virtual string IndexClause(EventFilter filter) => "";

    protected abstract object IdValue(Guid id);

    /// <summary>Runs work on an open connection, and turns the driver's failures into the store's.</summary>
    protected abstract Task<T> ConnectedAsync<T>(Func<DbConnection, Task<T>> work, CancellationToken cancellation);

    // One upper bound, because SQLite seeks by only one of several.
    private static long? Latest(DateTimeOffset? before, long? cursorTime) =>
        before is { } end ? Math.Min(CeilingMilliseconds(end) - 1, cursorTime ?? long.MaxValue) : cursorTime;

    private static long CeilingMilliseconds(DateTimeOffset time) =>
        time.ToUnixTimeMilliseconds() + (time.Ticks % TimeSpan.TicksPerMillisecond == 0 ? 0 : 1);

    private static string CursorAt(StoredEvent row) =>
        string.Create(CultureInfo.InvariantCulture, $"{row.Event.Time.ToUnixTimeMilliseconds()}_{row.Sequence}");

    private static (long, long) ParseCursor(string cursor) =>
        cursor.Split('_') is [var first, var second]
        && long.TryParse(first, CultureInfo.InvariantCulture, out long time)
        && long.TryParse(second, CultureInfo.InvariantCulture, out long sequence)
            ? (time, sequence)
            : throw new InputException("cursor: this is not a cursor. Pass on the one from the page before, or leave it out.");

    private Task<List<StoredEvent>> SelectAsync(
        string clauses, bool withSnapshots, (string, object?)[] values, CancellationToken cancellation) => ConnectedAsync(
        async connection =>
        {
            string sql = $"SELECT seq, json, {(withSnapshots ? "snapshot" : "NULL")} FROM {table} {clauses}";
            await using DbCommand command = connection.Command(sql, values);
            await using DbDataReader reader = await command.ExecuteReaderAsync(cancellation);
            List<StoredEvent> rows = [];
            while (await reader.ReadAsync(cancellation))
            {
                rows.Add(
                    new StoredEvent(CameraEvent.FromJson(reader.GetString(1)), reader.GetValue(2) as byte[], reader.GetInt64(0)));
            }

            return rows;
        },
        cancellation);
}
