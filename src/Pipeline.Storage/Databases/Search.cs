using System.Globalization;
using Pipeline.Abstractions;

namespace Pipeline.Storage.Databases;

/// <summary>Where a row stands in the order of the pages.</summary>
internal readonly record struct RowPosition(long TimeMs, long Sequence)
{
    public string Cursor => string.Create(CultureInfo.InvariantCulture, $"{TimeMs}_{Sequence}");

    /// <exception cref="InputException">The text is not a cursor.</exception>
    public static RowPosition Parse(string cursor) =>
        cursor.Split('_') is [var first, var second]
        && long.TryParse(first, CultureInfo.InvariantCulture, out long time)
        && long.TryParse(second, CultureInfo.InvariantCulture, out long sequence)
            ? new(time, sequence)
            : throw new InputException("cursor: this is not a cursor. Pass on the one from the page before, or leave it out.");
}

/// <summary>Finds rows by time that meet some conditions, in tables that all have the columns seq and time_ms.</summary>
/// <remarks>
/// It walks the index of the rarest condition, so that a rare or absent value is quick whatever it is combined with.
/// The index of a column must be named TABLE_by_COLUMN.
/// </remarks>
internal sealed class Search(SqlSession db, string table, DateTimeOffset? from, DateTimeOffset? to)
{
    // Counting stops here. Among conditions that are all this common, the one that was added first is taken.
    private const int Common = 1000;

    private readonly List<Term> _terms = [];

    /// <summary>Adds a condition, unless the value is null.</summary>
    /// <param name="alias">Tells apart conditions on a table that has several rows for each seq.</param>
    public Search Where(string inTable, string column, object? value, string? alias = null) =>
        WhereAny(inTable, column, value is null ? null : [value], alias);

    public Search WhereAny(string inTable, string column, IEnumerable<object>? values, string? alias = null)
    {
        if (values is not null)
        {
            _terms.Add(new Term(inTable, alias ?? inTable, column, [.. values.Distinct()]));
        }

        return this;
    }

    /// <summary>The sequences on a page, newest first, and the cursor of the next one.</summary>
    public async Task<(long[] Sequences, string? Next)> PageAsync(RowPosition? after, int limit)
    {
        List<RowPosition> found = await FindAsync(after, limit + 1);
        return ([.. found.Take(limit).Select(row => row.Sequence)], found.Count > limit ? found[limit - 1].Cursor : null);
    }

    /// <summary>The nearest rows beyond a position, going back in time unless <paramref name="forward"/>.</summary>
    public async Task<List<RowPosition>> FindAsync(RowPosition? beyond, int limit, bool forward = false)
    {
        if (_terms.Exists(term => term.Values.Length == 0))
        {
            return [];
        }

        // One bound at each end, because SQLite seeks by only one of several.
        long earliest = from is { } start ? Ceiling(start) : long.MinValue;
        long latest = to is { } end ? Ceiling(end) - 1 : long.MaxValue;
        if (beyond is { TimeMs: var bound })
        {
            earliest = forward ? Math.Max(earliest, bound) : earliest;
            latest = forward ? latest : Math.Min(latest, bound);
        }

        Term lead =
            _terms.Count > 1 ? await RarestAsync(earliest, latest) : _terms.FirstOrDefault(new Term(table, table, "time", []));
        string at = lead.Alias;
        string order = forward ? "ASC" : "DESC";
        string past = forward ? ">" : "<";
        Term[] others = [.. _terms.Where(term => term != lead)];
        Term[] joined = [.. others.DistinctBy(term => term.Alias).Where(term => term.Alias != at)];
        List<RowPosition> found = [];

        // An index is in the order of time for one value only.
        foreach (object? value in lead.Values.DefaultIfEmpty())
        {
            SqlValues values = [];
            List<string> conditions =
            [
                Walk(lead, value, earliest, latest, values),
                .. joined.Select(term => $"{term.Alias}.seq = {at}.seq"),
                .. others.Select(term => $"{term.Alias}.{term.Column} IN ({values.Name(term.Values)})"),
            ];
            if (beyond is var (time, sequence))
            {
                conditions.Add($"({at}.time_ms {past} {values.Name(time)} OR {at}.seq {past} {values.Name(sequence)})");
            }

            found.AddRange(await db.ListAsync(
                $"""
                SELECT {at}.time_ms, {at}.seq FROM {Source(lead)}
                {string.Concat(joined.Select(term => $" CROSS JOIN {db.Prefix}{term.Table} {term.Alias}"))}
                WHERE {string.Join(" AND ", conditions)}
                ORDER BY {at}.time_ms {order}, {at}.seq {order} LIMIT {values.Name(limit)}
                """,
                row => new RowPosition(row.GetInt64(0), row.GetInt64(1)),
                values));
        }

        IEnumerable<RowPosition> oldestFirst = found.OrderBy(row => (row.TimeMs, row.Sequence));
        return [.. (forward ? oldestFirst : oldestFirst.Reverse()).Take(limit)];
    }

    private static long Ceiling(DateTimeOffset time) =>
        time.ToUnixTimeMilliseconds() + (time.Ticks % TimeSpan.TicksPerMillisecond == 0 ? 0 : 1);

    private static string Walk(Term term, object? value, long earliest, long latest, SqlValues values) =>
        $"{term.Alias}.time_ms BETWEEN {values.Name(earliest)} AND {values.Name(latest)}"
        + (value is null ? "" : $" AND {term.Alias}.{term.Column} = {values.Name(value)}");

    private string Source(Term term) => $"{db.Prefix}{term.Table} {term.Alias} {db.IndexedBy($"{term.Table}_by_{term.Column}")}";

    private async Task<Term> RarestAsync(long earliest, long latest)
    {
        SqlValues values = [];
        string Count(Term term) => string.Join(" + ", term.Values.Select(value => $"""
            (SELECT count(*) FROM (
                SELECT 1 FROM {Source(term)} WHERE {Walk(term, value, earliest, latest, values)} LIMIT {Common}) AS sample)
            """));
        return (await db.ListAsync(
            $"SELECT {string.Join(',', _terms.Select(Count))}",
            row => _terms.Index().MinBy(term => Math.Min(row.GetInt64(term.Index), Common)).Item,
            values))[0];
    }

    private sealed record Term(string Table, string Alias, string Column, object[] Values);
}
