using System.Data.Common;
using System.Globalization;

namespace Pipeline.Storage.Databases;

/// <summary>An open connection, with the few things in which SQLite and PostgreSQL differ.</summary>
internal abstract class SqlSession(DbConnection connection, CancellationToken cancellation)
{
    public DbConnection Connection => connection;

    public CancellationToken Cancellation => cancellation;

    /// <summary>What the names of tables start with.</summary>
    public abstract string Prefix { get; }

    /// <summary>False for a release 1 file that could not be upgraded, or is only being read.</summary>
    public virtual bool HasHistoryTables => true;

    /// <summary>For IN. Only numbers are ever written into a statement.</summary>
    public static string List(IEnumerable<long> numbers) => string.Join(
        ',', numbers.Distinct().Select(number => number.ToString(CultureInfo.InvariantCulture)).DefaultIfEmpty("NULL"));

    /// <summary>Names the index to use, where the database would choose badly.</summary>
    public virtual string IndexedBy(string index) => "";

    public abstract object IdValue(Guid id);

    /// <summary>Runs a few short statements, all or none, with no other writer in between.</summary>
    public abstract Task ExecuteAtomicallyAsync(string statements);

    /// <summary>Writes all or none. False if the history has changed since it was read.</summary>
    public abstract Task<bool> TryApplyAsync(HistoryChange change);

    public Task<long> NumberAsync(string sql, params IEnumerable<(string, object?)> values) =>
        connection.NumberAsync(sql, cancellation, values);

    public async Task ForEachAsync(string sql, Action<DbDataReader> take, params IEnumerable<(string, object?)> values)
    {
        await using DbCommand command = connection.Command(sql, values);
        await using DbDataReader reader = await command.ExecuteReaderAsync(cancellation);
        while (await reader.ReadAsync(cancellation))
        {
            take(reader);
        }
    }

    public async Task<List<T>> ListAsync<T>(string sql, Func<DbDataReader, T> read, params IEnumerable<(string, object?)> values)
    {
        List<T> rows = [];
        await ForEachAsync(sql, row => rows.Add(read(row)), values);
        return rows;
    }
}

/// <summary>The parameters of a statement that is put together from parts.</summary>
internal sealed class SqlValues : List<(string, object?)>
{
    /// <summary>Adds values, and returns what stands for them in the statement.</summary>
    public string Name(params IEnumerable<object> values) => string.Join(',', values.Select(value =>
    {
        string name = string.Create(CultureInfo.InvariantCulture, $"p{Count}");
        Add((name, value));
        return $"@{name}";
    }));
}
