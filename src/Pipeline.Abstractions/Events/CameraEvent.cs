using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Pipeline.Abstractions;

/// <summary>Something that happened on one camera. Properties that do not apply to its type are null.</summary>
public sealed record CameraEvent
{
    /// <summary>The version of the JSON form. It changes when a field changes its meaning, not when one is added.</summary>
    public const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>The version of the JSON form that the event was written in.</summary>
    public int Version { get; init; } = CurrentVersion;

    /// <summary>Unique across cameras and workers. An event that is delivered twice has the same id both times.</summary>
    public Guid Id { get; init; } = Guid.CreateVersion7();

    /// <summary>The worker's clock, in UTC and whole milliseconds.</summary>
    [JsonConverter(typeof(UtcTimeConverter))]
    public required DateTimeOffset Time
    {
        get;
        init => field = DateTimeOffset.FromUnixTimeMilliseconds(value.ToUnixTimeMilliseconds());
    }

    /// <summary>The camera's name in the config.</summary>
    public required string Camera { get; init; }

    /// <summary>One of <see cref="EventTypes"/>. Later versions may add types.</summary>
    public required string Type { get; init; }

    /// <summary>In a cluster, it rises each time a node takes the camera over. It is 0 on a single worker.</summary>
    public long Epoch { get; init; }

    /// <summary>The track concerned. It is below 2^53, so JavaScript reads it exactly.</summary>
    public long? TrackId { get; init; }

    /// <summary>What the track is, such as <c>person</c>.</summary>
    public string? Class { get; init; }

    /// <summary>The tracker's confidence, from 0 to 1.</summary>
    public double? Confidence { get; init; }

    /// <summary>The detector's score for the track's recent detections, from 0 to 1. A manual target has none.</summary>
    public double? Score { get; init; }

    /// <summary>Where the track was last seen.</summary>
    public EventBox? Box { get; init; }

    /// <summary>The zone's name in the config.</summary>
    public string? Zone { get; init; }

    /// <summary>The number of tracks in the zone after this event.</summary>
    public int? Occupancy { get; init; }

    /// <summary>The line's name in the config.</summary>
    public string? Line { get; init; }

    /// <summary>One of <see cref="CrossingDirections"/>.</summary>
    public string? Direction { get; init; }

    /// <summary>How long the track has been in the zone, or how long it lived, in video time.</summary>
    public double? DurationSeconds { get; init; }

    /// <summary>The alert's name in the config.</summary>
    public string? Alert { get; init; }

    /// <summary>Why the camera or its detector is down.</summary>
    public string? Reason { get; init; }

    /// <summary>Whether a JPEG was stored with the event.</summary>
    public bool HasSnapshot { get; init; }

    /// <summary>Reads the JSON form, ignoring fields that it does not know.</summary>
    /// <exception cref="JsonException">The text is not an event.</exception>
    public static CameraEvent FromJson(string json) =>
        JsonSerializer.Deserialize<CameraEvent>(json, Json) ?? throw new JsonException("An event cannot be null.");

    /// <summary>The JSON form, on one line and in ASCII.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, Json);

    // A fixed width, so that times sort as text.
    private sealed class UtcTimeConverter : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDateTimeOffset();

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture));
    }
}

/// <summary>A box as events carry it: in the source's pixels, from 0.</summary>
/// <param name="X">The left edge.</param>
/// <param name="Y">The top edge.</param>
/// <param name="W">The width.</param>
/// <param name="H">The height.</param>
public sealed record EventBox(double X, double Y, double W, double H)
{
    /// <summary>Rounds <paramref name="box"/> to two decimals.</summary>
    public static EventBox From(Box box) =>
        new(Math.Round(box.X, 2), Math.Round(box.Y, 2), Math.Round(box.Width, 2), Math.Round(box.Height, 2));
}
