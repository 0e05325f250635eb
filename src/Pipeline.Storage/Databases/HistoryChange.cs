using System.Globalization;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Names;
using Pipeline.Storage.Visits;

namespace Pipeline.Storage.Databases;

/// <summary>Rows to add to a table.</summary>
internal sealed record TableRows(string Name, string OnConflict, params (string Name, Type Type)[] Columns)
{
    public List<object?[]> Rows { get; } = [];

    public string Target => $"{Name} ({string.Join(',', Columns.Select(column => column.Name))})";
}

/// <summary>What one step writes to the history tables.</summary>
/// <param name="before">The state that it was worked out from.</param>
internal sealed class HistoryChange(HistoryState before)
{
    private static readonly Type Number = typeof(long?);
    private static readonly Type Text = typeof(string);

    private readonly TableRows _keys = new(
        "event_keys", "", ("seq", Number), ("time_ms", Number), ("visit", Number), ("track_id", Number),
        ("zone", Text), ("line", Text), ("direction", Text), ("alert", Text));

    private readonly TableRows _visits = new(
        "visits", "ON CONFLICT (seq) DO UPDATE SET class = excluded.class, json = excluded.json",
        ("seq", Number), ("time_ms", Number), ("camera", Text), ("class", Text), ("track_id", Number), ("json", Text));

    private readonly TableRows _tags = new(
        "visit_tags", "ON CONFLICT DO NOTHING", ("seq", Number), ("tag", Text), ("time_ms", Number));

    private readonly TableRows _tallies = new(
        "tallies",
        "ON CONFLICT (kind, start_ms, camera, series, origin) DO UPDATE SET bytes = excluded.bytes, data = excluded.data",
        ("kind", Number), ("start_ms", Number), ("camera", Text), ("series", Text), ("origin", Text), ("bytes", Number),
        ("data", typeof(byte[])));

    private long _countBytes = before.CountBytes;
    private long _heatBytes = before.HeatBytes;

    public HistoryState Before => before;

    public long Derived { get; set; } = before.Derived;

    public IEnumerable<TableRows> Tables => [_keys, _visits, _tags, _tallies];

    /// <summary>For the one row of the table <c>history</c>.</summary>
    public string Assignments => string.Create(
        CultureInfo.InvariantCulture,
        $"revision = revision + 1, derived_seq = {Derived}, count_bytes = {_countBytes}, heat_bytes = {_heatBytes}");

    public void AddKeys(Arrival arrival, StoredVisit? visit)
    {
        var happened = arrival.Event;
        object?[] keys =
        [
            happened.TrackId, StoredName.Key(happened.Zone), StoredName.Key(happened.Line), StoredName.Key(happened.Direction),
            StoredName.Key(happened.Alert),
        ];
        if (keys.Any(key => key is not null))
        {
            _keys.Rows.Add([arrival.Sequence, happened.Time.ToUnixTimeMilliseconds(), visit?.Sequence, .. keys]);
        }
    }

    public void Save(StoredVisit visit)
    {
        _visits.Rows.Add(
        [
            visit.Sequence, visit.StartMs, StoredName.Key(visit.Camera), StoredName.Folded(visit.Class), visit.TrackId,
            visit.ToJson(),
        ]);
        _tags.Rows.AddRange(VisitTags.Of(visit).Select(tag => new object?[] { visit.Sequence, tag, visit.StartMs }));
    }

    /// <summary>Adds the cells to the stored ones, if any.</summary>
    public void AddTally(TallyKey key, int[] cells, Tally? stored)
    {
        stored?.AddTo(cells);
        var sum = Tally.Of(key, cells);
        (key.Kind == TallyKind.Counts ? ref _countBytes : ref _heatBytes) += sum.Bytes - (stored?.Bytes ?? 0);
        _tallies.Rows.Add([(long)key.Kind, key.StartMs, key.Camera, key.Series, key.Origin, sum.Bytes, sum.Data]);
    }
}
