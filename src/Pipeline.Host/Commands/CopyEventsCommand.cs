using System.CommandLine;
using Pipeline.Storage.Databases;

namespace Pipeline.Host.Commands;

internal static class CopyEventsCommand
{
    private const int BatchSize = 128;

    public static Command Create()
    {
        var source = new Argument<string>("DATA") { Description = "A data directory or its events.db, in use or not." };
        var postgres = new Option<string>("--postgres")
        {
            Required = true,
            HelpName = "CONNECTION",
            Description = "As in store.postgres. Set PGPASSWORD to keep the password off the command line.",
        };
        var command = new Command("copy-events", "Copies a SQLite history into PostgreSQL. Safe to repeat.") { source, postgres };
        command.SetAction(async (parsed, cancellation) =>
        {
            string path = Path.GetFullPath(parsed.GetRequiredValue(source) is { Length: > 0 } given ? given : ".");
            using var from = new SqliteEventStore(Directory.Exists(path) ? Path.Combine(path, SqliteEventStore.FileName) : path);
            await from.VerifyAsync(cancellation);
            await using var to = new PostgresEventStore(parsed.GetRequiredValue(postgres));
            var (read, copied) = await CopyAsync(from, to, cancellation);
            await parsed.InvocationConfiguration.Output.WriteLineAsync(
                $"Copied {copied} events; {read - copied} were there already.");
        });
        return command;
    }

    private static async Task<(long Read, long Copied)> CopyAsync(
        SqliteEventStore from, PostgresEventStore to, CancellationToken cancellation)
    {
        // Even an empty history shows whether the server can be reached.
        await to.LastSequenceAsync(cancellation);
        long position = 0, read = 0, copied = 0, end = await from.LastSequenceAsync(cancellation);
        while (position < end
            && await from.ReadAfterAsync(position, BatchSize, withSnapshots: true, cancellation) is [.., var last] batch)
        {
            copied += await to.AppendAsync(batch, cancellation);
            position = last.Sequence;
            read = read + batch.Count;
        }

        return (read, copied);
    }
}
