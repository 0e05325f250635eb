using Pipeline.Engine.Video;

namespace Pipeline.Engine.Cameras;

/// <summary>How much video a camera keeps round its events.</summary>
/// <param name="Source">The stream to keep, if it is not the one that is tracked.</param>
internal sealed record ClipSettings(TimeSpan Before, TimeSpan After, VideoSource? Source = null)
{
    /// <summary>The most for <see cref="Before"/> and for <see cref="After"/>.</summary>
    public const int MaxSeconds = 120;

    /// <summary>A visit is kept for this long at most, so that a parked car does not cause continuous recording.</summary>
    public static readonly TimeSpan LongestVisit = TimeSpan.FromMinutes(5);
}
