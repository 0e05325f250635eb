using System.Data.Common;

namespace Pipeline.Storage.Databases;

/// <summary>Its tasks are complete when they are returned, because SQLite runs on the caller's thread.</summary>
internal sealed class SqliteSession(DbConnection connection, CancellationToken cancellation = default)
    : SqlSession(connection, cancellation)
{
    public override string Prefix => "";

    public override bool HasHistoryTables => Connection.Number("PRAGMA user_version") > 1;

    public override string IndexedBy(string index) => $"INDEXED BY {index}";

    public override object IdValue(Guid id) => id.ToString();

    public override Task ExecuteAtomicallyAsync(string statements)
    {
        using DbTransaction transaction = Connection.BeginTransaction();
        Connection.Execute(statements);
        transaction.Commit();
        return Task.CompletedTask;
    }

    /// <summary>The only writer calls it, in the transaction in which it read the history.</summary>
    public override Task<bool> TryApplyAsync(HistoryChange change)
    {
        foreach (TableRows table in change.Tables.Where(table => table.Rows.Count > 0))
        {
            string[] names = [.. table.Columns.Select(column => $"@{column.Name}")];
            using DbCommand insert = Connection.Command(
                $"INSERT INTO {table.Target} VALUES ({string.Join(',', names)}) {table.OnConflict}",
                names.Select(name => (name, (object?)null)));
            foreach (object?[] row in table.Rows)
            {
                for (int i = 0; i < row.Length; i++)
                {
                    insert.Parameters[i].Value = row[i] ?? DBNull.Value;
                }

                insert.ExecuteNonQuery();
            }
        }

        Connection.Execute($"UPDATE history SET {change.Assignments}");
        return Task.FromResult(true);
    }
}
