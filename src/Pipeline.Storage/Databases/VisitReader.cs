using Pipeline.Abstractions;
using Pipeline.Engine.Visits;
using Pipeline.Storage.Names;
using Pipeline.Storage.Visits;

namespace Pipeline.Storage.Databases;

/// <summary>Reads visits. Whether one still lasts is decided here, as a worker that is killed cannot write it down.</summary>
/// <param name="running">For each origin whose worker runs, the sequence there after which this run's events begin.</param>
internal sealed class VisitReader(SqlSession db, IReadOnlyDictionary<string, long> running)
{
    private const int MostEventPoints = 256;
    private const int MostCameraChanges = 64;

    /// <summary>The filter's times apply to a visit's start, and its types are ignored.</summary>
    public async Task<VisitPage> QueryAsync(EventFilter filter, RowPosition? after, int limit)
    {
        var (sequences, next) = await SearchFor(filter).PageAsync(after, limit);
        return new VisitPage(await WithStateAsync(await ReadAsync(sequences)), next);
    }

    public async Task<VisitDetail?> FindAsync(Guid id, EventFilter neighbors)
    {
        if (await ReadAsync(id) is not { } visit)
        {
            return null;
        }

        VisitTrace? trace = (await db.ListAsync(
            $"SELECT trace FROM {db.Prefix}event_extras WHERE seq = @seq",
            row => TraceFormat.Read((byte[])row.GetValue(0)),
            ("seq", visit.TraceAt))).SingleOrDefault();
        IReadOnlyList<PathPoint> path = trace?.Path ?? [];
        if (path.Count == 0 || !visit.HasEnded || visit.TraceAt == visit.Sequence)
        {
            path = [.. path, .. await EventPointsAsync(visit, path is [.., var last] ? last.UnixMilliseconds : long.MinValue)];
        }

        return new VisitDetail(
            (await WithStateAsync([visit]))[0], trace is null ? null : (trace.Width, trace.Height), path,
            await NeighborAsync(newer: true), await NeighborAsync(newer: false));

        async Task<Guid?> NeighborAsync(bool newer) =>
            await SearchFor(neighbors).FindAsync(new RowPosition(visit.StartMs, visit.Sequence), 1, newer) is [var next]
                ? (await ReadAsync([next.Sequence])).SingleOrDefault()?.Id
                : null;
    }

    public async Task<byte[]?> PictureAsync(Guid id) => await ReadAsync(id) is not { } visit ? null : (await db.ListAsync(
        $"""
        SELECT coalesce(x.crop, e.snapshot) FROM {db.Prefix}events e LEFT JOIN {db.Prefix}event_extras x ON x.seq = e.seq
        WHERE e.seq = @seq
        """,
        row => row.GetValue(0) as byte[],
        ("seq", visit.PictureAt))).SingleOrDefault();

    private Search SearchFor(EventFilter filter) => new Search(db, "visits", filter.From, filter.To)
        .Where("visits", "track_id", filter.TrackId)
        .Where("visit_tags", "tag", VisitTags.Alert(filter.Alert), "alerts")
        .Where("visit_tags", "tag", VisitTags.Zone(filter.Zone), "zones")
        .Where("visit_tags", "tag", VisitTags.Crossing(filter.Line, filter.Direction), "lines")
        .Where("visits", "camera", StoredName.Key(filter.Camera))
        .Where("visits", "class", StoredName.Folded(filter.Class));

    private Task<List<StoredVisit>> ReadAsync(long[] sequences) => db.ListAsync(
        $"SELECT json FROM {db.Prefix}visits WHERE seq IN ({SqlSession.List(sequences)}) ORDER BY time_ms DESC, seq DESC",
        row => StoredVisit.FromJson(row.GetString(0)));

    private async Task<StoredVisit?> ReadAsync(Guid id) =>
        (await ReadAsync([await db.NumberAsync($"SELECT seq FROM {db.Prefix}events WHERE id = @id", ("id", db.IdValue(id)))]))
        .SingleOrDefault();

    private async Task<IEnumerable<PathPoint>> EventPointsAsync(StoredVisit visit, long afterMs) =>
        from happened in await db.ListAsync(
            $"""
            SELECT json FROM {db.Prefix}events WHERE seq IN (
                SELECT seq FROM {db.Prefix}event_keys WHERE track_id = @track AND visit = @visit AND time_ms > @after
                ORDER BY time_ms DESC LIMIT {MostEventPoints})
            ORDER BY time_ms, seq
            """,
            row => CameraEvent.FromJson(row.GetString(0)),
            ("track", visit.TrackId),
            ("visit", visit.Sequence),
            ("after", afterMs))
        where happened.Box is not null
        group happened.Box by happened.Time into moment
        let box = moment.Last()
        select new PathPoint(
            moment.Key.ToUnixTimeMilliseconds(), new Box((float)box.X, (float)box.Y, (float)box.W, (float)box.H));

    private async Task<List<Visit>> WithStateAsync(List<StoredVisit> visits)
    {
        HashSet<StoredVisit> open = [];
        foreach (var camera in visits
            .Where(visit => !visit.HasEnded && visit.OriginSequence > running.GetValueOrDefault(visit.Origin, long.MaxValue))
            .GroupBy(visit => visit.Camera))
        {
            List<Arrival?> changes = await db.ListAsync(
                $"""
                {HistoryBuilder.SelectArrivals(db, db.IndexedBy("events_by_type"))}
                WHERE e.type IN ('{EventTypes.CameraUp}', '{EventTypes.CameraDown}') AND e.camera = @camera AND e.time_ms >= @from
                ORDER BY e.time_ms DESC LIMIT {MostCameraChanges}
                """,
                HistoryBuilder.ReadArrival,
                ("camera", StoredName.Key(camera.Key) ?? ""),
                ("from", camera.Min(visit => visit.StartMs)));
            open.UnionWith(camera.Where(visit => !changes.OfType<Arrival>().Any(visit.IsCutOffBy)));
        }

        return [.. visits.Select(visit => new Visit(visit, open.Contains(visit)))];
    }
}
