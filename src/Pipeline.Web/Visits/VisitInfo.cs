using System.Text.Json.Serialization;
using Pipeline.Abstractions;
using Pipeline.Storage.Visits;
using Pipeline.Web.Events;

namespace Pipeline.Web.Visits;

/// <summary>One track, from its first event to its last.</summary>
internal class VisitInfo(Visit visit, DateTimeOffset now)
{
    private readonly StoredVisit _stored = visit.Stored;

    /// <summary>That of its track_started event.</summary>
    public Guid Id => _stored.Id;

    public string Camera => _stored.Camera;

    public long TrackId => _stored.TrackId;

    /// <summary>That of its latest event.</summary>
    public string? Class => _stored.Class;

    /// <summary>The highest that the detector has given it. A manual target has none.</summary>
    public double? Score => _stored.Score is { } score ? Math.Round(score, 3) : null;

    /// <summary>In ISO 8601 and UTC.</summary>
    public string Start => ApiTimes.Utc(_stored.StartMs);

    /// <summary>Null while it lasts. If its worker was lost, this is the time of its last event.</summary>
    public string? End => visit.IsOpen ? null : ApiTimes.Utc(_stored.LastMs);

    /// <summary>How long it was in view, or has been so far.</summary>
    public double DurationSeconds => _stored.DurationSeconds
        ?? (Math.Max(_stored.LastMs, visit.IsOpen ? now.ToUnixTimeMilliseconds() : long.MinValue) - _stored.StartMs) / 1000.0;

    /// <summary>Each once, in the order in which it entered them.</summary>
    public IReadOnlyList<string> Zones => _stored.Zones;

    /// <summary>Each line and direction once, in the order in which it first crossed them.</summary>
    public IReadOnlyList<Crossing> Lines => _stored.Lines;

    public IReadOnlyList<string> Alerts => _stored.Alerts;

    public bool HasPicture => _stored.PictureAt > 0;
}

/// <summary>A visit with its path and its neighbors.</summary>
internal sealed class VisitWithPath(VisitDetail detail, DateTimeOffset now) : VisitInfo(detail.Visit, now)
{
    // The serializer would otherwise put these before the visit's own fields.
    private const int Last = 1;

    /// <summary>Of the source's picture. Null for a visit that release 1 stored.</summary>
    [JsonPropertyOrder(Last)]
    public int? Width => detail.Size?.Width;

    [JsonPropertyOrder(Last)]
    public int? Height => detail.Size?.Height;

    /// <summary>Oldest first. Between two points the box moves evenly.</summary>
    [JsonPropertyOrder(Last)]
    public IEnumerable<VisitPoint> Path =>
        from point in detail.Path
        let box = EventBox.From(point.Box)
        select new VisitPoint(ApiTimes.Utc(point.UnixMilliseconds), box.X, box.Y, box.W, box.H);

    /// <summary>The id of the next newer visit that the filters allow.</summary>
    [JsonPropertyOrder(Last)]
    public Guid? Newer => detail.Newer;

    [JsonPropertyOrder(Last)]
    public Guid? Older => detail.Older;
}

/// <summary>A box in the source's pixels, at a time in ISO 8601.</summary>
internal sealed record VisitPoint(string Time, double X, double Y, double W, double H);

/// <param name="Visits">Newest first, by their start.</param>
/// <param name="Next">Null on the last page.</param>
internal sealed record VisitList(IReadOnlyList<VisitInfo> Visits, string? Next);
