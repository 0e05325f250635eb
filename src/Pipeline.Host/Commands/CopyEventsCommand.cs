using System.CommandLine;
using Pipeline.Storage.Databases;

namespace Pipeline.Host.Commands;

internal static class CopyEventsCommand
{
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
            var (read, copied) = await HistoryCopy.RunAsync(from, to, cancellation);
            await parsed.InvocationConfiguration.Output.WriteLineAsync(
                $"Copied {copied} events; {read - copied} were there already.");
        });
        return command;
    }
}
