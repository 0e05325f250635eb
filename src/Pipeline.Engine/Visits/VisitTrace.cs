using Pipeline.Abstractions;

namespace Pipeline.Engine.Visits;

/// <summary>Where a track has been so far. It comes with the track's first and last event.</summary>
/// <param name="Width">Of the source's picture.</param>
/// <param name="Height">Of the source's picture.</param>
/// <param name="Path">Oldest first. Between two points the box moves evenly, so the points are not evenly spaced.</param>
/// <param name="Score">The highest that the track has had; null for a manual target.</param>
internal sealed record VisitTrace(int Width, int Height, IReadOnlyList<PathPoint> Path, double? Score);

/// <param name="UnixMilliseconds">By the clock that events go by.</param>
/// <param name="Box">In the source's pixels.</param>
internal readonly record struct PathPoint(long UnixMilliseconds, Box Box);
