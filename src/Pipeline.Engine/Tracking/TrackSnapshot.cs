using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking;

/// <summary>One track on one frame, as everything outside the tracking stage sees it.</summary>
/// <param name="Box">In the source's pixels.</param>
/// <param name="IsManual">Started from a given box, not from a detection.</param>
internal readonly record struct TrackSnapshot(long Id, TrackState State, Box Box, float Confidence, string Class, bool IsManual)
{
    /// <summary>The mean score of its recent detections; null for a manual target.</summary>
    public float? Score { get; init; }

    /// <summary>Its detector is down and has not seen it for a while, so it may be gone.</summary>
    public bool IsUnverified { get; init; }
}

internal enum TrackState
{
    /// <summary>Detected, but not confirmed yet.</summary>
    Tentative,

    Active,

    /// <summary>Confirmed and out of sight; it keeps its id if it returns in time.</summary>
    Hidden,

    /// <summary>Reported once, on the frame where a confirmed track ends.</summary>
    Ended,
}
