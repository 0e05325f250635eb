using System.Text.Json;
using System.Text.Json.Serialization;
using Pipeline.Abstractions;

namespace Pipeline.Storage.Visits;

internal sealed record Crossing(string Line, string? Direction);

/// <summary>What a track's events add up to so far. Its JSON is a stored format, which the database's version covers.</summary>
internal sealed class StoredVisit
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    };

    /// <summary>The sequence of its track_started, with which it is deleted.</summary>
    public long Sequence { get; init; }

    public Guid Id { get; init; }

    public string Camera { get; init; } = "";

    public long TrackId { get; init; }

    public long Epoch { get; init; }

    /// <inheritdoc cref="Arrival.Origin"/>
    public string Origin { get; init; } = "";

    public long OriginSequence { get; init; }

    public long StartMs { get; init; }

    /// <summary>The time of its last event so far.</summary>
    public long LastMs { get; set; }

    /// <summary>Whether its track_ended has come.</summary>
    public bool HasEnded { get; set; }

    public double? DurationSeconds { get; set; }

    public string? Class { get; set; }

    public double? Score { get; set; }

    public List<string> Zones { get; init; } = [];

    public List<Crossing> Lines { get; init; } = [];

    public List<string> Alerts { get; init; } = [];

    /// <summary>The sequence of the event that holds its picture, or 0.</summary>
    public long PictureAt { get; set; }

    /// <summary>The sequence of the event that holds its trace, or 0.</summary>
    public long TraceAt { get; set; }

    public static StoredVisit Start(Arrival started) => new()
    {
        Sequence = started.Sequence,
        Id = started.Event.Id,
        Camera = started.Event.Camera,
        TrackId = started.Event.TrackId!.Value,
        Epoch = started.Event.Epoch,
        Origin = started.Origin,
        OriginSequence = started.OriginSequence,
        StartMs = started.Event.Time.ToUnixTimeMilliseconds(),
        LastMs = started.Event.Time.ToUnixTimeMilliseconds(),
    };

    public static StoredVisit FromJson(string json) => JsonSerializer.Deserialize<StoredVisit>(json, Json)!;

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    /// <summary>Track ids are unique only within a data directory or a cluster, so the id alone does not say.</summary>
    public bool CanContinueWith(Arrival next) =>
        !HasEnded && next.Event.TrackId == TrackId && next.Event.Camera == Camera && next.Event.Epoch == Epoch
        && (next.Origin == Origin || Origin.Length == 0);

    /// <summary>Whether a camera_up or camera_down shows that the track is gone: on its own node, or by a takeover.</summary>
    public bool IsCutOffBy(Arrival change) =>
        change.Origin == Origin ? change.OriginSequence > OriginSequence : Epoch > 0 && change.Event.Epoch > Epoch;

    public void Add(Arrival next)
    {
        CameraEvent happened = next.Event;
        LastMs = Math.Max(LastMs, happened.Time.ToUnixTimeMilliseconds());
        Class = happened.Class ?? Class;
        Score = new[] { Score, happened.Score, next.Trace?.Score }.Max();
        TraceAt = next.Trace is null ? TraceAt : next.Sequence;

        // Release 1 made no crops, so there the first whole frame stands in.
        PictureAt = next.HasCrop || (PictureAt == 0 && happened.HasSnapshot) ? next.Sequence : PictureAt;
        AddOnce(Zones, happened.Zone);
        AddOnce(Alerts, happened.Alert);
        AddOnce(Lines, happened.Line is { } line ? new Crossing(line, happened.Direction) : null);
        if (happened.Type == EventTypes.TrackEnded)
        {
            HasEnded = true;
            DurationSeconds = happened.DurationSeconds;
        }
    }

    private static void AddOnce<T>(List<T> list, T? item)
    {
        if (item is not null && !list.Contains(item))
        {
            list.Add(item);
        }
    }
}
