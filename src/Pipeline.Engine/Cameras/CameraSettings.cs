using Pipeline.Abstractions;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Cameras;

/// <summary>Everything that one camera runs with. It is never changed: a reload makes a new one.</summary>
internal sealed record CameraSettings
{
    /// <summary>The most cameras in one config: far above real use.</summary>
    public const int MaxCameras = 4096;

    public required VideoSource Source { get; init; }

    public required SceneSettings Scene { get; init; }

    public RuleSettings Rules { get; init; } = new();

    /// <summary>Boxes to follow from the first frame, and again after each break, in the source's pixels.</summary>
    public IReadOnlyList<Box> Targets { get; init; } = [];

    public CameraLabels? GroundTruth { get; init; }

    /// <summary>Null if it keeps no video.</summary>
    public ClipSettings? Clips { get; init; }

    /// <summary>A tracker that takes longer than this over one frame is given up and started afresh.</summary>
    public int HangSeconds { get; init; } = 10;

    /// <summary>Whether a running camera can change to <paramref name="other"/> without starting FFmpeg again.</summary>
    public bool ReadsSameVideoAs(CameraSettings other) =>
        Source == other.Source && (Clips is null) == (other.Clips is null) && Clips?.Source == other.Clips?.Source;
}
