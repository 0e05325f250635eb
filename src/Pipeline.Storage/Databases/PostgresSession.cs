using System.Data.Common;
using System.Text;

namespace Pipeline.Storage.Databases;

internal sealed class PostgresSession(DbConnection connection, CancellationToken cancellation)
    : SqlSession(connection, cancellation)
{
    /// <summary>The lock that every writer takes, in release 1 too.</summary>
    public const string TakeTurn = "pg_advisory_xact_lock(1128680532)";

    public override string Prefix => "cfltrack_";

    public override object IdValue(Guid id) => id;

    // The driver sends them in one piece, as one transaction.
    public override async Task ExecuteAtomicallyAsync(string statements)
    {
        await using DbCommand command = Connection.Command($"SELECT {TakeTurn}; {statements}");
        await command.ExecuteNonQueryAsync(Cancellation);
    }

    public override async Task<bool> TryApplyAsync(HistoryChange change)
    {
        SqlValues values = [];
        var sql = new StringBuilder($"""
            WITH turn AS (SELECT {TakeTurn}),
            claim AS (
                UPDATE cfltrack_history SET {change.Assignments} FROM turn
                WHERE revision = {values.Name(change.Before.Revision)} RETURNING 1)
            """);
        foreach (TableRows table in change.Tables.Where(table => table.Rows.Count > 0))
        {
            string arrays = values.Name(table.Columns.Select((column, i) => Column(table, i)));
            sql.Append(", added_").Append(table.Name).Append(" AS (INSERT INTO cfltrack_").Append(table.Target)
                .Append(" SELECT batch.* FROM claim, unnest(").Append(arrays).Append(") AS batch ").Append(table.OnConflict)
                .Append(')');
        }

        return await NumberAsync($"{sql} SELECT count(*) FROM claim", values) > 0;
    }

    private static Array Column(TableRows table, int index)
    {
        var column = Array.CreateInstance(table.Columns[index].Type, table.Rows.Count);
        for (int row = 0; row < column.Length; row++)
        {
            column.SetValue(table.Rows[row][index], row);
        }

        return column;
    }
}
