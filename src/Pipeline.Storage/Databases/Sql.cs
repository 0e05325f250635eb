using System.Data.Common;
using System.Globalization;

namespace Pipeline.Storage.Databases;

/// <summary>Commands whose values always travel as parameters.</summary>
internal static class Sql
{
    public static DbCommand Command(this DbConnection connection, string sql, params IEnumerable<(string, object?)> values)
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return command.With(values);
    }

    /// <summary>Replaces the values, and keeps the statement compiled.</summary>
    public static DbCommand With(this DbCommand command, params IEnumerable<(string, object?)> values)
    {
        command.Parameters.Clear();
        foreach (var (name, value) in values)
        {
            DbParameter parameter = command.CreateParameter();
            parameter.ParameterName = name;
            parameter.Value = value ?? DBNull.Value;
            command.Parameters.Add(parameter);
        }

        return command;
    }

    public static int Execute(this DbConnection connection, string sql, params IEnumerable<(string, object?)> values)
    {
        using DbCommand command = connection.Command(sql, values);
        return command.ExecuteNonQuery();
    }

    /// <summary>The first value of the result, or 0 when there is none.</summary>
    public static long Number(this DbConnection connection, string sql, params IEnumerable<(string, object?)> values)
    {
        using DbCommand command = connection.Command(sql, values);
        return AsNumber(command.ExecuteScalar());
    }

    public static async Task<long> NumberAsync(
        this DbConnection connection, string sql, CancellationToken cancellation, params IEnumerable<(string, object?)> values)
    {
        await using DbCommand command = connection.Command(sql, values);
        return AsNumber(await command.ExecuteScalarAsync(cancellation));
    }

    private static long AsNumber(object? value) =>
        value is null or DBNull ? 0 : Convert.ToInt64(value, CultureInfo.InvariantCulture);
}
