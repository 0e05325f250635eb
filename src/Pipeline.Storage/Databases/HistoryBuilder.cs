using System.Data.Common;
using System.Text.Json;
using Pipeline.Abstractions;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Visits;

namespace Pipeline.Storage.Databases;

/// <summary>Derives visits, tallies and search keys from events, in order of arrival and once each.</summary>
/// <remarks>New events and those of release 1 take the same way, so an upgrade is only a long backlog.</remarks>
internal static class HistoryBuilder
{
    /// <summary>Events at a time, so that an upgrade never holds up new ones for long.</summary>
    public const int Step = 4096;

    /// <summary>Derives the next events. False if another node changed the history meanwhile, and nothing was written.</summary>
    public static async Task<bool> TryStepAsync(SqlSession db, HistoryState state)
    {
        var change = new HistoryChange(state) { Derived = state.Last };
        var tallies = new Tallies();
        List<Arrival> arrivals = [];
        await db.ForEachAsync(
            $"{SelectArrivals(db)} AND x.seq > @after WHERE e.seq > @after AND e.seq <= @last ORDER BY e.seq LIMIT {Step}",
            row =>
            {
                change.Derived = row.GetInt64(0);
                if (ReadArrival(row) is { } arrival)
                {
                    arrivals.Add(arrival);

                    // Its id shows that an event is new only if it cannot have been stored, counted and deleted before.
                    if (!(row.GetValue(6) is true && arrival.Event.Time.ToUnixTimeMilliseconds() <= state.DeletedMs))
                    {
                        tallies.Add(arrival.Event, arrival.Trace, arrival.Origin);
                    }
                }
            },
            ("after", state.Derived),
            ("last", state.Last));

        await AddVisitsAsync(db, arrivals, change);
        Dictionary<TallyKey, Tally> stored = await TallyTable.ReadAroundAsync(db, tallies.Cells.Keys);
        foreach (var (key, cells) in tallies.Cells)
        {
            change.AddTally(key, cells, stored.GetValueOrDefault(key));
        }

        return await db.TryApplyAsync(change);
    }

    /// <summary>A statement for <see cref="ReadArrival"/>, up to the condition of its join.</summary>
    public static string SelectArrivals(SqlSession db, string indexedBy = "") => $"""
        SELECT e.seq, e.json, coalesce(x.origin, ''), coalesce(x.origin_seq, e.seq), x.trace, length(x.crop), x.may_repeat
        FROM {db.Prefix}events e {indexedBy} LEFT JOIN {db.Prefix}event_extras x ON x.seq = e.seq
        """;

    /// <summary>Null for a row that another program has spoiled, which must not hold up all that follow.</summary>
    public static Arrival? ReadArrival(DbDataReader row)
    {
        try
        {
            return new Arrival(
                row.GetInt64(0), CameraEvent.FromJson(row.GetString(1)), row.GetString(2), row.GetInt64(3),
                row.GetValue(4) is byte[] trace ? TraceFormat.Read(trace) : null, HasCrop: !row.IsDBNull(5));
        }
        catch (Exception e) when (e is JsonException or EndOfStreamException or FormatException)
        {
            return null;
        }
    }

    private static async Task AddVisitsAsync(SqlSession db, List<Arrival> arrivals, HistoryChange change)
    {
        long[] tracks =
            [.. arrivals.Where(a => a.Event.Type != EventTypes.TrackStarted).Select(a => a.Event.TrackId).OfType<long>()];
        List<StoredVisit> stored = tracks.Length == 0 ? [] : await db.ListAsync(
            $"SELECT json FROM {db.Prefix}visits WHERE track_id IN ({SqlSession.List(tracks)})",
            row => StoredVisit.FromJson(row.GetString(0)));
        var byTrack = stored.GroupBy(visit => visit.TrackId).ToDictionary(track => track.Key, track => track.ToList());
        HashSet<StoredVisit> changed = [];
        foreach (Arrival arrival in arrivals)
        {
            StoredVisit? visit = null;
            if (arrival.Event.TrackId is { } track)
            {
                List<StoredVisit> known = byTrack.GetValueOrDefault(track) ?? (byTrack[track] = []);
                if (arrival.Event.Type == EventTypes.TrackStarted)
                {
                    known.Add(StoredVisit.Start(arrival));
                }

                visit =
                    known.Where(one => one.CanContinueWith(arrival)).MaxBy(one => (one.Origin == arrival.Origin, one.Sequence));
            }

            if (visit is not null)
            {
                visit.Add(arrival);
                changed.Add(visit);
            }

            change.AddKeys(arrival, visit);
        }

        foreach (StoredVisit visit in changed)
        {
            change.Save(visit);
        }
    }
}
