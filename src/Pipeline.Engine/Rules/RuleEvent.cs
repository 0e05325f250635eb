using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Rules;

/// <summary>What the rules saw a track do. It knows no camera and no wall clock, so it is the same on every run.</summary>
/// <param name="Type">One of <see cref="EventTypes"/>.</param>
/// <param name="Track">The track as it was last seen.</param>
internal readonly record struct RuleEvent(string Type, TrackSnapshot Track)
{
    public string? Zone { get; init; }

    public int? Occupancy { get; init; }

    public string? Line { get; init; }

    public string? Direction { get; init; }

    public string? Alert { get; init; }

    public TimeSpan? Duration { get; init; }

    public CameraEvent ToEvent(string camera, DateTimeOffset time, long epoch = 0) => new()
    {
        Time = time,
        Camera = camera,
        Type = Type,
        Epoch = epoch,
        TrackId = Track.Id,
        Class = Track.Class,
        Confidence = float.IsFinite(Track.Confidence) ? Math.Round(Track.Confidence, 3) : null,
        Score = Track.Score is { } score ? Math.Round(score, 3) : null,
        Box = EventBox.From(Track.Box),
        Zone = Zone,
        Occupancy = Occupancy,
        Line = Line,
        Direction = Direction,
        Alert = Alert,
        DurationSeconds = Duration is { } duration ? Math.Round(duration.TotalSeconds, 3) : null,
    };
}
