using Pipeline.Storage.Counts;
using Pipeline.Storage.Visits;

namespace Pipeline.Storage.Databases;

/// <summary>Copies all that a data directory holds into PostgreSQL. It only reads the file, which may be of release 1.</summary>
/// <remarks>
/// Events go first, and PostgreSQL derives their visits and counts. Its tallies for that directory are then raised to the
/// directory's own, which brings in what has expired, and changes nothing the second time.
/// </remarks>
internal static class HistoryCopy
{
    private const int BatchSize = 256;

    public static async Task<(long Read, long Copied)> RunAsync(
        SqliteEventStore from, PostgresEventStore to, CancellationToken cancellation)
    {
        // Even an empty history shows whether the server can be reached.
        await to.LastSequenceAsync(cancellation);
        var (origin, derived, stored) = await from.ReadTalliesAsync(cancellation);
        var underived = new Tallies();
        long position = 0, read = 0, copied = 0, end = await from.LastSequenceAsync(cancellation);
        while (position < end
            && await from.ReadAfterAsync(position, BatchSize, withSnapshots: true, cancellation) is [.., var last] batch)
        {
            copied += await to.AppendAsync(batch, origin, isCopy: true, cancellation);
            position = last.Sequence;
            read += batch.Count;
            foreach (StoredEvent row in batch.Where(row => row.Sequence > derived))
            {
                underived.Add(row.Event, row.Trace is null ? null : TraceFormat.Read(row.Trace), origin: "");
            }
        }

        foreach (Tally tally in stored.Where(tally => underived.Cells.ContainsKey(tally.Key)))
        {
            tally.AddTo(underived.Cells[tally.Key]);
        }

        await to.CatchUpAsync(cancellation);
        IEnumerable<Tally> all = stored.Where(tally => !underived.Cells.ContainsKey(tally.Key))
            .Concat(underived.Cells.Select(tally => Tally.Of(tally.Key, tally.Value)));
        foreach (Tally[] tallies in all.OrderBy(tally => (tally.Key.Kind, tally.Key.StartMs)).Chunk(BatchSize))
        {
            await to.RaiseTalliesAsync(tallies, origin, cancellation);
        }

        return (read, copied);
    }
}
